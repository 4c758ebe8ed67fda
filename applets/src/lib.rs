//! The commands that limpet answers to through links, other than the shell.
//!
//! A [`Utility`] is a program, such as `cat`. Its name, options, help and code stand once, in its own file, and the
//! table below lists those files. It gets all that it needs from a [`Context`], so that it runs alike as a program and
//! inside the shell. Start at `files/cat.rs` and at the rules in `context`; CONTRIBUTING.md shows how to add one.
//!
//! An [`Applet`] is a builtin that can also be a program, such as `printf`. It asks its [`Host`] what only a shell can
//! answer, and its [`Program`] says how it differs without one. These stand in `shell`, and [`ALL`] lists them.
//!
//! `utility` reads options and makes the help, `support` has what several commands share, and [`init`] is the work of
//! process 1. Nothing here knows the shell.

// Without the utilities, what they share is left for the linker to drop.
#![cfg_attr(not(feature = "utilities"), allow(unused))]
#![cfg_attr(limpet_static, feature(optimize_attribute))]

mod context;
mod environment;
#[cfg(test)]
mod example;
#[cfg(all(fuzzing, feature = "utilities"))]
pub mod fuzz;
mod host;
pub mod init;
mod macros;
mod shell;
mod support;
mod utility;

pub use ::text::{Text, errno, escape, message, number, quote, scan, utf8};
pub use context::{Cause, Command, Context, Ending, Error, OwnProcess, Result, Surroundings};
pub use environment::Environment;
pub use host::{Host, Setting};
pub use shell::{echo::ECHO, kill::KILL, printf::PRINTF, program::Program, pwd::PWD, test, ulimit::ULIMIT};
pub use support::{options, signal, time};
pub use sys::{Convention, Status};
pub use test::{BRACKET, TEST};
pub use utility::Utility;

// Each line names a file, and the utilities in it.
utility::table! {
    /// Utilities that work on files and directories.
    files {
        basename: BASENAME;
        cat: CAT;
        chmod: CHMOD;
        chown: CHOWN, CHGRP;
        cmp: CMP;
        cp: CP;
        dd: DD;
        df: DF;
        dirname: DIRNAME;
        find: FIND;
        ln: LN;
        ls: LS;
        mkdir: MKDIR;
        mknod: MKNOD, MKFIFO;
        mktemp: MKTEMP;
        mv: MV;
        readlink: READLINK;
        realpath: REALPATH;
        rm: RM;
        rmdir: RMDIR;
        stat: STAT;
        sync: SYNC;
        touch: TOUCH;
    }
    /// Utilities that start programs, or tell of processes, users and the time.
    process {
        date: DATE;
        dumb_init: DUMB_INIT;
        env: ENV;
        flock: FLOCK;
        getconf: GETCONF;
        getent: GETENT;
        gosu: GOSU;
        hostname: HOSTNAME;
        id: ID;
        nohup: NOHUP;
        nproc: NPROC;
        printenv: PRINTENV;
        ps: PS;
        setpriv: SETPRIV;
        setsid: SETSID;
        sleep: SLEEP;
        su_exec: SU_EXEC;
        timeout: TIMEOUT;
        tini: TINI;
        uname: UNAME;
        which: WHICH;
        whoami: WHOAMI;
    }
    /// Utilities that bring a machine up and down.
    system {
        block: BLKID, FINDFS;
        chroot: CHROOT;
        dmesg: DMESG;
        modules: MODPROBE, INSMOD;
        mounts: MOUNT, UMOUNT, MOUNTPOINT;
        power: REBOOT, POWEROFF, HALT;
        switch_root: SWITCH_ROOT, RUN_INIT;
    }
    /// Utilities that filter text.
    text {
        awk: AWK;
        base64: BASE64;
        checksum: MD5SUM, SHA1SUM, SHA256SUM;
        comm: COMM;
        cut: CUT;
        envsubst: ENVSUBST;
        expr: EXPR;
        grep: GREP, EGREP, FGREP;
        head: HEAD;
        paste: PASTE;
        sed: SED;
        seq: SEQ;
        sort: SORT;
        tail: TAIL;
        tee: TEE;
        tr: TR;
        uniq: UNIQ;
        wc: WC;
        xargs: XARGS;
    }
}

/// A command that is written once, and runs as a builtin or as a program.
#[derive(Clone, Copy)]
pub struct Applet {
    pub name: &'static str,
    /// What follows the name in the usage line.
    pub synopsis: &'static str,
    /// A summary in one line, and then the details.
    pub help: &'static str,
    /// Runs it on the arguments after its name.
    pub run: fn(&mut dyn Host, &[Text]) -> Status,
}

impl Applet {
    /// The name and the synopsis.
    pub fn usage(&self) -> Vec<u8> {
        bytes!(self.name, if self.synopsis.is_empty() { "" } else { " " }, self.synopsis)
    }
}

pub const TRUE: Applet =
    Applet { name: "true", synopsis: "", help: "Do nothing, and succeed.", run: |_, _| Status::SUCCESS };

pub const FALSE: Applet =
    Applet { name: "false", synopsis: "", help: "Do nothing, and fail.", run: |_, _| Status::FAILURE };

/// Every applet, in order of name.
pub const ALL: &[Applet] = &[BRACKET, ECHO, FALSE, KILL, PRINTF, PWD, TEST, TRUE, ULIMIT];
