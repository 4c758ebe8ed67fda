//! The state of a shell that has just started.

use super::environment::{FUNCTION_PREFIX, FUNCTION_SUFFIX};
use super::special::KNOWN;
use super::{Associative, Attributes, Family, Hashed, Known, Opt, Options, State, Value};
use crate::name::Name;
use crate::syntax::{self, CommandKind};
use sys::{Status, fd, file, process, start, time, user};
use text::{Text, bytes, number, scan};

/// The Bash that limpet behaves as, which scripts test for.
pub const BASH_RELEASE: &str = "5.2.15";
pub const BASH_VERSION: &str = "5.2.15(1)-release";
/// The Bash that it says it is when it starts with `BASH_COMPAT=53`.
const NEXT_BASH_VERSION: &str = "5.3.15(1)-release";

const HOST_TYPE: &str = if cfg!(target_arch = "x86") { "i686" } else { std::env::consts::ARCH };
pub const MACHINE_TYPE: &str = match HOST_TYPE.as_bytes() {
    b"x86_64" => "x86_64-pc-linux-gnu",
    b"i686" => "i686-pc-linux-gnu",
    b"aarch64" => "aarch64-unknown-linux-gnu",
    b"arm" => "arm-unknown-linux-gnueabihf",
    b"riscv64" => "riscv64-unknown-linux-gnu",
    _ => "unknown-unknown-linux-gnu",
};

const DEFAULT_PATH: &str = "/usr/local/bin:/usr/local/sbin:/usr/bin:/usr/sbin:/bin:/sbin:.";
const ALIAS_BUCKETS: u32 = 64;
const HIGHEST_SHELL_LEVEL: i64 = 999;

/// How far the environment is trusted.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Ordinary,
    /// Privileged, set-uid or restricted: it may define no functions and set no options.
    Guarded,
}

impl State {
    /// A state with no variables yet.
    pub fn new(shell_name: Text) -> Self {
        let started = time::now();
        let mut state = Self {
            options: Options::new(),
            variables: Default::default(),
            positionals: Default::default(),
            functions: Default::default(),
            aliases: Associative::with_buckets(ALIAS_BUCKETS),
            hashed: Associative::with_buckets(Hashed::BUCKETS),
            patterns: Default::default(),
            completion: Default::default(),
            calls: Vec::new(),
            directory: None,
            directory_stack: Vec::new(),
            status: Status::SUCCESS,
            pipe_status: Vec::new(),
            script_name: shell_name.clone(),
            shell_pid: process::id(),
            last_background: None,
            last_argument: shell_name.clone(),
            line: 0,
            command_text: Text::EMPTY,
            subshell_level: 0,
            history: None,
            ownership: Default::default(),
            deferred: Vec::new(),
            command_number: 0,
            getopts_cursors: Vec::new(),
            shell_name,
            builtin_name: None,
            written_elements: Vec::new(),
            is_subshell: false,
            is_at_prompt: false,
            own_arguments: None,
            has_loaded_history: false,
            function_limit: 0,
            trace_descriptor: fd::STDERR,
            arithmetic_depth: 0,
            started,
            seconds_origin: started.as_secs() as i64,
            random: Default::default(),
            foreign_environment: Vec::new(),
            environment: None,
            environment_changes: 0,
        };
        state.variables.reserve(128);
        KNOWN.iter().for_each(|&(name, known)| state.variables.register(Name::new(name), known));
        state
    }

    /// Takes variables and functions from the entries of an environment, and adds the shell's own variables.
    pub fn populate(&mut self, environment: &[&'static [u8]], role: Role) {
        for entry in environment {
            self.import(entry, role);
        }
        self.add_dynamic_variables(role);
        self.define(super::dynamic::MONOTONIC_SECONDS.as_bytes(), Value::Unset, Attributes::DYNAMIC);
        self.add_constants();
        self.find_directory();
        self.change_level(1);
        self.follow_locale();
        for known in [Known::PosixlyCorrect, Known::BashCompat, Known::Funcnest, Known::Ignoreeof, Known::BashXtracefd]
        {
            let name = self.name_of(known).clone();
            self.variable_changed(&name);
        }
        self.add_version();
        if self.variables.get(&Name::new("POSIX_PEDANTIC")).is_some() {
            self.set_option(Opt::Posix, true);
        }
        self.options.put(Opt::Shortcuts, self.text_of("LIMPET_SHORTCUTS").is_none_or(|text| text != "off"));
        self.options.put(Opt::Exact, self.text_of("LIMPET_EXACT").is_some_and(|text| text == "1"));
    }

    fn import(&mut self, entry: &'static [u8], role: Role) {
        let Some(equals) = entry.iter().position(|&byte| byte == b'=').filter(|&equals| equals > 0) else { return };
        let (name, text) = (&entry[..equals], &entry[equals + 1..]);
        let function = name.strip_prefix(FUNCTION_PREFIX).and_then(|name| name.strip_suffix(FUNCTION_SUFFIX));
        match function {
            Some(function) if role == Role::Ordinary && text.starts_with(b"() {") => {
                if !self.import_function(function, text) {
                    self.error(&bytes!("error importing function definition for `", function, "'"));
                    self.foreign_environment.push(entry);
                }
            }
            _ if scan::is_name(name) => self.define(name, Value::Scalar(text.into()), Attributes::EXPORTED),
            _ => self.foreign_environment.push(entry),
        }
    }

    /// Only text that is exactly one definition of this name is taken, and nothing in it runs.
    fn import_function(&mut self, name: &[u8], text: &[u8]) -> bool {
        let mut parser = syntax::Parser::with_text(bytes!(name, " ", text), 0);
        let command = parser.next_command(&mut syntax::NoSource, syntax::Dialect { extglob: true, ..self.dialect() });
        let is_allowed = !name.contains(&b'/') && (!self.is_posix() || scan::is_name(name));
        match command.ok().flatten().map(|command| command.kind) {
            Some(CommandKind::Function(function)) if is_allowed && *function.name == *name && parser.is_at_end() => {
                self.functions.define(function, "environment".into()).attributes = Attributes::EXPORTED;
                true
            }
            _ => false,
        }
    }

    fn define(&mut self, name: &[u8], value: Value, attributes: Attributes) {
        let variable = self.variables.ensure(&Name::new(name));
        variable.value = value;
        variable.add(attributes);
    }

    fn add_dynamic_variables(&mut self, role: Role) {
        for &(_, known) in KNOWN.iter().filter(|entry| entry.1.is_dynamic()) {
            let name = self.name_of(known).clone();
            let inherited = self.variables.get(&name).and_then(|variable| variable.value.text());
            let attributes = match (known, inherited) {
                (
                    Known::Hostname | Known::Shell | Known::Uid | Known::Euid | Known::Funcname | Known::Groups,
                    Some(_),
                ) => continue,
                (Known::Shellopts | Known::Bashopts, list) => {
                    if let Some(list) = list.filter(|_| role == Role::Ordinary) {
                        self.import_options(known, &list);
                    }
                    Attributes::READONLY
                }
                (Known::Underscore, Some(text)) => {
                    self.last_argument = text;
                    self.variables.remove(&name);
                    Attributes::NONE
                }
                (Known::Seconds, Some(text)) => {
                    self.seconds_origin = self.seconds_origin.wrapping_sub(number::parse(&text).unwrap_or(0));
                    Attributes::NONE
                }
                (Known::BashArgv0, Some(text)) => {
                    self.script_name = text;
                    Attributes::NONE
                }
                (Known::Uid | Known::Euid, _) => Attributes::READONLY.with(Attributes::INTEGER),
                (Known::Random | Known::Srandom | Known::BashPid | Known::Histcmd, _) => Attributes::INTEGER,
                (Known::Funcname | Known::Groups | Known::BashSource | Known::BashLineno, _) => {
                    Attributes::UNASSIGNABLE
                }
                (Known::BashArgc | Known::BashArgv, _) => Attributes::UNASSIGNABLE,
                _ => Attributes::NONE,
            };
            let variable = self.variables.ensure(&name);
            variable.add(attributes.with(Attributes::DYNAMIC));
            variable.value = known.unread_value();
        }
    }

    fn import_options(&mut self, known: Known, list: &[u8]) {
        let family = if known == Known::Shellopts { Family::Set } else { Family::Shopt };
        for name in list.split(|&byte| byte == b':').filter(|name| !name.is_empty()) {
            match family.named(name) {
                Some((_, switch)) => self.set_switch(switch, true),
                None if known == Known::Shellopts => {
                    fd::write_error(&bytes!(self.shell_name, ": line 0: ", name, ": invalid option name\n"))
                }
                None => {}
            }
        }
    }

    fn add_constants(&mut self) {
        let scalar = |text: &str| Value::Scalar(text.into());
        let defaults = [
            ("PATH", DEFAULT_PATH),
            ("TERM", "dumb"),
            ("PS4", "+ "),
            ("OSTYPE", "linux-gnu"),
            ("HOSTTYPE", HOST_TYPE),
            ("MACHTYPE", MACHINE_TYPE),
        ];
        // `PS4` is expanded, so root does not take it from the environment.
        if self.text_of("PS4").is_some() && user::user_ids().effective == 0 {
            self.define(b"PS4", scalar("+ "), Attributes::NONE);
        }
        for (name, text) in defaults {
            let variable = self.variables.ensure(&Name::new(name));
            if !variable.is_assigned() {
                variable.value = scalar(text);
            }
        }
        let constants = [
            ("IFS", " \t\n"),
            ("OPTERR", "1"),
            ("LIMPET_VERSION", env!("CARGO_PKG_VERSION")),
            ("COMP_WORDBREAKS", " \t\n\"'@><=;|&(:"),
        ];
        for (name, text) in constants {
            self.define(name.as_bytes(), scalar(text), Attributes::NONE);
        }
        self.define(b"OPTIND", Value::Integer(1), Attributes::INTEGER);
        self.define(
            b"PPID",
            Value::Integer(process::parent_id().into()),
            Attributes::READONLY.with(Attributes::INTEGER),
        );
    }

    /// Settles which release the shell is, once `BASH_COMPAT` has been taken from the environment.
    fn add_version(&mut self) {
        self.options.own_release = self.options.own_release.max(self.options.compatibility);
        self.define(b"BASH_VERSION", Value::Scalar(self.bash_version().into()), Attributes::NONE);
        let minor = if self.follows_bash_5_3() { "3" } else { "2" };
        let version = ["5", minor, "15", "1", "release", MACHINE_TYPE].map(Text::from);
        self.define(b"BASH_VERSINFO", Vec::from(version).into(), Attributes::READONLY);
    }

    /// The version that the shell says it is.
    pub(crate) fn bash_version(&self) -> &'static str {
        if self.options.own_release == Options::NEXT_RELEASE { NEXT_BASH_VERSION } else { BASH_VERSION }
    }

    /// Keeps an inherited `PWD` if it does lead here, since it may go through symbolic links.
    fn find_directory(&mut self) {
        let inherited = self.text_of("PWD").filter(|path| path.starts_with(b"/") && file::is_same_file(path, b"."));
        // The variable stays as it is, but `pwd` prints no `.` or `..`.
        let simplified = inherited.as_ref().map(|path| match path.windows(2).any(|pair| pair == b"/.") {
            true => sys::path::simplify(path).map_or_else(|_| path.clone(), Text::from),
            false => path.clone(),
        });
        match simplified.map_or_else(|| file::current_directory().map(Text::from), Ok) {
            Ok(directory) => self.directory = Some(directory),
            Err(errno) => {
                let problem =
                    "shell-init: error retrieving current directory: getcwd: cannot access parent directories: ";
                fd::write_error(&bytes!(problem, errno, "\n"));
            }
        }
        if let Some(directory) = inherited.or_else(|| self.directory.clone()) {
            self.define(b"PWD", Value::Scalar(directory), Attributes::EXPORTED);
        }
        if !self.text_of("OLDPWD").is_some_and(|path| file::is_directory(&path)) {
            self.define(b"OLDPWD", Value::Unset, Attributes::EXPORTED);
        }
    }

    /// Adds to `SHLVL`.
    pub fn change_level(&mut self, change: i64) {
        let before = self.text_of("SHLVL").and_then(|text| number::parse(&text)).unwrap_or(0);
        let mut level = before.saturating_add(change).max(0);
        if level > HIGHEST_SHELL_LEVEL {
            self.warn(&bytes!("shell level (", level, ") too high, resetting to 1"));
            level = 1;
        }
        self.define(b"SHLVL", Value::Integer(level), Attributes::EXPORTED);
        self.environment_changed();
    }

    /// `BASH`: the full path of this program.
    pub(super) fn own_path(&self) -> Text {
        let is_own = |path: &&[u8]| file::base_name(path) == file::base_name(&self.shell_name);
        // Under a `#!` line the kernel names the script, but then the shell's name is a path already.
        let path = start::executable().filter(is_own).unwrap_or(&self.shell_name);
        if path.contains(&b'/') { self.absolute_path(path) } else { start::executable().unwrap_or(path).into() }
    }

    /// Goes back to the real user and group, or ends the shell rather than go on with more rights than it should.
    pub fn drop_privileges(&mut self) {
        if let Err(errno) = user::drop_privileges() {
            self.error(&bytes!("cannot give up the effective ids: ", errno));
            process::exit(Status::FAILURE);
        }
    }
}
