//! A shell on a pseudo-terminal. Nothing here sleeps: each step waits for the screen that it expects.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, Winsize};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);

/// Puts three commands in the history.
pub const HISTORY: &str = "history -s 'echo one two'; history -s 'ls foo bar'; history -s 'echo three four'\n";

pub fn is_bash() -> bool {
    std::env::var_os("LIMPET_TEST_BASH").is_some()
}

/// How a shell is to be started. Its prompt is `$ `, and its home is its working directory.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    /// What its startup file ends with.
    pub rc: &'a str,
    pub arguments: &'a [&'a str],
    pub environment: &'a [(&'a str, &'a str)],
    /// Names and contents. A name that ends in a slash is a directory's.
    pub files: &'a [(&'a str, &'a str)],
    pub rows: u16,
    pub columns: u16,
    /// The kernel is not told the size, as with a serial console.
    pub hides_size: bool,
    /// The terminal is the controlling one, which the console of `init=/bin/sh` is not.
    pub is_controlling: bool,
}

pub fn setup(rc: &str) -> Setup<'_> {
    Setup {
        rc,
        arguments: &[],
        environment: &[],
        files: &[],
        rows: 24,
        columns: 60,
        hides_size: false,
        is_controlling: true,
    }
}

/// A shell at its first prompt.
pub fn start(rc: &str) -> Terminal {
    setup(rc).start()
}

impl Setup<'_> {
    pub fn start(self) -> Terminal {
        let mut terminal = self.spawn();
        terminal.ends_with("$ ‸");
        terminal
    }

    /// Types each case's keys into a new shell, and expects its screen.
    #[track_caller]
    pub fn check(self, cases: &[(&str, &str)]) {
        for (keys, screen) in cases {
            self.start().press(keys).shows(screen);
        }
    }

    pub fn spawn(self) -> Terminal {
        let root = self.make_files();
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&master).unwrap();
        let slave =
            pty::ioctl_tiocgptpeer(&master, OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        if !self.hides_size {
            set_size(&master, self.rows, self.columns);
        }
        // Tests that were started in the background have SIGINT ignored, and the shell would pass that on.
        let mut command = Command::new("env");
        command.args(["--default-signal", "setsid"]);
        command.args(self.is_controlling.then_some("-c"));
        command.args(["bash", "--rcfile", "../rc"]).args(self.arguments).current_dir(root.join("home"));
        command.env_clear().envs([("TERM", "xterm"), ("LANG", "C.UTF-8"), ("INPUTRC", "/dev/null")]);
        command.env("HOME", root.join("home")).env("PATH", format!("{}/bin:/usr/bin:/bin", root.display()));
        command.envs(self.environment.iter().copied());
        let child = command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave).spawn();
        let emulator = vt100::Parser::new(self.rows.try_into().unwrap(), self.columns.try_into().unwrap(), 0);
        Terminal { master: master.into(), child: child.unwrap(), emulator, root, typed: String::new() }
    }

    fn make_files(self) -> PathBuf {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("limpet-terminal-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let root = std::env::temp_dir().join(name);
        for (name, contents) in [("./", ""), ("../bin/", "")].iter().chain(self.files) {
            let path = root.join("home").join(name);
            let is_directory = name.ends_with('/');
            fs::create_dir_all(root.join("home")).unwrap();
            fs::create_dir_all(if is_directory { &path } else { path.parent().unwrap() }).unwrap();
            if !is_directory {
                fs::write(path, contents).unwrap();
            }
        }
        // The first lines undo what the machine's own startup file may have done.
        let rc = format!("unset -f command_not_found_handle; unset PROMPT_COMMAND HISTFILE; PS1='$ '\n{}", self.rc);
        fs::write(root.join("rc"), rc).unwrap();
        let shell = ["LIMPET_TEST_BASH", "LIMPET_TEST_SHELL"].into_iter().find_map(std::env::var_os);
        let shell = shell.unwrap_or(env!("CARGO_BIN_EXE_limpet").into());
        std::os::unix::fs::symlink(shell, root.join("bin/bash")).unwrap();
        root
    }
}

fn set_size(master: impl std::os::fd::AsFd, rows: u16, columns: u16) {
    termios::tcsetwinsize(master, Winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
}

/// Replaces the names of keys: `<C-a>`, `<M-f>`, `<M-C-y>`, `<Esc>`, `<Del>`, `<Up>` and so on.
fn encode(keys: &str) -> String {
    let mut keys = keys.replace("<M-C-", "\x1b<C-").replace("<M-Del>", "\x1b\x7f");
    let names = ["<Esc>", "<Del>", "<Up>", "<Down>", "<Right>", "<Left>", "<Paste>", "</Paste>"];
    let codes = ["\x1b", "\x7f", "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[200~", "\x1b[201~"];
    for (name, code) in names.iter().zip(codes) {
        keys = keys.replace(name, code);
    }
    for key in ' '..='~' {
        keys = keys.replace(&format!("<M-{key}>"), &format!("\x1b{key}"));
        keys = keys.replace(&format!("<C-{key}>"), &char::from(key as u8 & 0x1f).to_string());
    }
    keys
}

pub struct Terminal {
    master: File,
    child: Child,
    emulator: vt100::Parser,
    root: PathBuf,
    typed: String,
}

impl Terminal {
    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.typed += keys;
        self.master.write_all(encode(keys).as_bytes()).unwrap();
        self
    }

    /// Enters a line, and waits for the next prompt, whether that is the first or the second.
    #[track_caller]
    pub fn enter(&mut self, line: &str) -> &mut Self {
        let before = self.text();
        self.press(line).press("\r");
        self.wait("a new prompt", |terminal| {
            let text = terminal.text();
            text != before && (text.ends_with("\n$ ‸") || text.ends_with("\n> ‸"))
        })
    }

    /// Waits for exactly this screen, in which `‸` is the cursor.
    #[track_caller]
    pub fn shows(&mut self, screen: &str) -> &mut Self {
        self.wait(screen, |terminal| terminal.text() == screen)
    }

    #[track_caller]
    pub fn ends_with(&mut self, end: &str) -> &mut Self {
        self.wait(end, |terminal| terminal.text().ends_with(end))
    }

    /// Waits for the shell to end with this status.
    #[track_caller]
    pub fn exits_with(&mut self, status: i32) -> &mut Self {
        self.wait("an exit", |terminal| terminal.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().code(), Some(status), "{}", self.text());
        self
    }

    #[track_caller]
    pub fn wait(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(self) {
            assert!(Instant::now() < deadline, "after {:?}, wanted\n{what}\nbut saw\n{}", self.typed, self.text());
            let mut request = [PollFd::new(&self.master, PollFlags::IN)];
            if poll(&mut request, Some(&Timespec { tv_sec: 0, tv_nsec: 20_000_000 })) == Ok(1) {
                let mut output = [0; 4096];
                let count = self.master.read(&mut output).unwrap_or(0);
                self.emulator.process(&output[..count]);
            }
        }
        self
    }

    pub fn resize(&mut self, rows: u16, columns: u16) -> &mut Self {
        self.emulator.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        set_size(&self.master, rows, columns);
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        self
    }

    /// Makes an empty file in the shell's home.
    pub fn create(&mut self, name: &str) -> &mut Self {
        fs::write(self.root.join("home").join(name), "").unwrap();
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    /// Whether the terminal echoes and reads whole lines, as it did at the start.
    pub fn is_cooked(&self) -> bool {
        let cooked = termios::LocalModes::ECHO | termios::LocalModes::ICANON;
        termios::tcgetattr(&self.master).unwrap().local_modes.contains(cooked)
    }

    /// The contents of a file in the shell's home.
    pub fn file(&self, name: &str) -> String {
        fs::read_to_string(self.root.join("home").join(name)).unwrap_or_default()
    }

    /// The rows of the screen without their trailing blanks, and with `‸` at the cursor.
    pub fn text(&self) -> String {
        let (screen, mut text) = (self.screen(), String::new());
        for row in 0..screen.size().0.get() {
            for column in 0..screen.size().1.get() {
                let cell = screen.cell(row, column).unwrap();
                text += if screen.cursor_position() == (row, column) { "‸" } else { "" };
                text += if cell.has_contents() || cell.is_wide_continuation() { cell.contents() } else { " " };
            }
            text = text.trim_end_matches(' ').to_owned() + "\n";
        }
        text.trim_end().to_owned()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
        _ = fs::remove_dir_all(&self.root);
    }
}
