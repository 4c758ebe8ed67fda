//! The actions of `complete -A`: every kind of name that the shell or the system has a list of.

use super::files::Wanted;
use super::{Search, pieces};
use crate::editor::settings::keymap::Binding;
use crate::exec::topics;
use crate::exec::traps::Trap;
use crate::expand::tilde;
use crate::name::Name;
use crate::state::{Attributes, Family};
use crate::syntax::RESERVED_WORDS;
use sys::file;
use text::scan::Scanner;
use text::{Text, bytes};

const BLANKS: &[u8] = b" \t\r";
/// How many files one `HOSTFILE` may lead to, so that one which includes itself comes to an end.
const MOST_HOST_FILES: usize = 64;

macro_rules! actions {
    ($($variant:ident $name:literal $letter:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Action { $($variant),* }

        /// Each action with its name, and its own option or a blank, in the order that their matches come.
        pub const ACTIONS: &[(Action, &str, u8)] = &[$((Action::$variant, $name, $letter)),*];
    };
}

actions! {
    Alias "alias" b'a', ArrayVariable "arrayvar" b' ', Binding "binding" b' ', Builtin "builtin" b'b',
    Disabled "disabled" b' ', Enabled "enabled" b' ', Export "export" b'e', Function "function" b' ',
    HelpTopic "helptopic" b' ', Hostname "hostname" b' ', Job "job" b'j', Keyword "keyword" b'k',
    Running "running" b' ', SetOption "setopt" b' ', Shopt "shopt" b' ', Signal "signal" b' ', Stopped "stopped" b' ',
    Variable "variable" b'v', Command "command" b'c', File "file" b'f', User "user" b'u', Group "group" b'g',
    Service "service" b's', Directory "directory" b'd',
}

impl Action {
    /// Its place in `Compspec::actions`.
    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl Search<'_> {
    #[inline(never)]
    pub(super) fn add_action(&mut self, action: Action) {
        match action {
            Action::Alias => self.offer_sorted(self.shell.aliases.iter().map(|(name, _)| name.clone()).collect()),
            Action::ArrayVariable | Action::Export | Action::Variable => self.offer_variables(action),
            Action::Binding => Binding::names(self.shell.readline_release()).iter().for_each(|name| self.offer(name)),
            Action::Builtin | Action::Disabled | Action::Enabled => self.offer_builtins(action),
            Action::Function => self.offer_sorted(self.shell.functions.names()),
            Action::HelpTopic => self.offer_topics(),
            Action::Hostname => self.offer_hosts(),
            Action::Job | Action::Running | Action::Stopped => self.offer_jobs(action),
            Action::Keyword => RESERVED_WORDS.iter().for_each(|word| self.offer(word.as_bytes())),
            Action::SetOption => self.offer_options(Family::Set),
            Action::Shopt => self.offer_options(Family::Shopt),
            Action::Signal => self.offer_signals(),
            Action::Command if self.path.contains(&b'/') => self.add_files(Wanted::DirectoriesAndPrograms),
            Action::Command => {
                for kind in [Action::Alias, Action::Keyword, Action::Function, Action::Enabled] {
                    self.add_action(kind);
                }
                self.add_programs();
            }
            Action::File => self.add_files(Wanted::Any),
            Action::User if self.prefix.starts_with(b"~") => {
                self.found.are_files = true;
                self.offer_accounts(b"/etc/passwd", b"~");
            }
            Action::User => self.offer_accounts(b"/etc/passwd", b""),
            Action::Group => self.offer_accounts(b"/etc/group", b""),
            Action::Service => self.offer_services(),
            Action::Directory => {
                self.found.marks_linked_directories = true;
                self.add_files(Wanted::Directories);
            }
        }
    }

    #[inline(never)]
    fn offer_sorted(&mut self, mut names: Vec<Text>) {
        names.sort_unstable();
        names.iter().for_each(|name| self.offer(name));
    }

    #[inline(never)]
    fn offer_options(&mut self, family: Family) {
        self.shell.switches(family).iter().for_each(|entry| self.offer(entry.0.as_bytes()));
    }

    fn offer_variables(&mut self, action: Action) {
        for name in &self.shell.listed_names() {
            if name.starts_with(&self.prefix)
                && let Some(variable) = self.shell.lookup(&Name::new(name))
                && variable.is_assigned()
                && (action != Action::ArrayVariable || variable.value.is_array())
                && (action != Action::Export || variable.is(Attributes::EXPORTED))
            {
                self.add(name);
            }
        }
    }

    fn offer_builtins(&mut self, action: Action) {
        for builtin in self.shell.all_builtins() {
            if action == Action::Builtin || self.shell.is_enabled(builtin) == (action == Action::Enabled) {
                self.offer(builtin.name.as_bytes());
            }
        }
    }

    fn offer_topics(&mut self) {
        let mut names = Vec::new();
        topics::LANGUAGE.iter().for_each(|[name, ..]| names.push(Text::from(*name)));
        self.shell.all_builtins().iter().for_each(|builtin| names.push(builtin.name.into()));
        self.offer_sorted(names);
    }

    fn offer_signals(&mut self) {
        for trap in Trap::all() {
            // The C library keeps two signals for itself, and Bash lists them under this name.
            let name = trap.name(false);
            self.offer(&if name[0].is_ascii_digit() { bytes!("SIGJUNK(", name, ")") } else { name });
        }
    }

    /// A job goes by the first word of its command.
    fn offer_jobs(&mut self, action: Action) {
        for job in self.shell.jobs.listed().rev() {
            let Some(process) = job.processes.first() else { continue };
            let name = Scanner::new(&process.text).until_either(b' ', b'\n');
            let is_wanted =
                action == Action::Job || if action == Action::Running { job.is_running() } else { job.is_stopped() };
            if is_wanted && name.starts_with(&self.prefix) {
                self.found.matches.push(name.to_vec());
            }
        }
    }

    #[inline(never)]
    fn offer_accounts(&mut self, path: &[u8], sign: &[u8]) {
        for_each_record(path, b":", &mut |fields| self.offer(&bytes!(sign, fields[0])));
    }

    /// A service goes by its name, or else by the first of its aliases that matches.
    fn offer_services(&mut self) {
        for_each_record(b"/etc/services", BLANKS, &mut |fields| {
            let is_match = |&index: &usize| index != 1 && fields[index].starts_with(&self.prefix);
            if let Some(index) = (0..fields.len()).find(is_match) {
                self.add(fields[index]);
            }
        });
    }

    fn offer_hosts(&mut self) {
        let host_file = self.shell.text_of("HOSTFILE");
        let mut hosts = std::mem::take(&mut self.shell.completion.hosts);
        if host_file.is_none() || host_file != self.shell.completion.host_file {
            if host_file.is_none() {
                hosts.clear();
            }
            let path = host_file.as_deref().filter(|path| !path.is_empty()).unwrap_or(b"/etc/hosts");
            read_hosts(&tilde::expand_path(self.shell, path), &mut hosts, &mut 0);
        }
        hosts.iter().for_each(|name| self.offer(name));
        if host_file.is_some() {
            self.shell.completion.hosts = hosts;
        }
        self.shell.completion.host_file = host_file;
    }
}

fn read_hosts(path: &[u8], hosts: &mut Vec<Vec<u8>>, files_read: &mut usize) {
    *files_read += 1;
    for_each_record(path, BLANKS, &mut |fields| match fields {
        [b"$include", _] if *files_read >= MOST_HOST_FILES => {}
        [b"$include", path] => read_hosts(path, hosts, files_read),
        _ => {
            let has_address = fields[0][0].is_ascii_digit();
            fields[has_address.into()..].iter().for_each(|name| hosts.push(name.to_vec()));
        }
    });
}

/// Visits the fields of each line that has any before its comment. A file that cannot be read has none.
#[inline(never)]
fn for_each_record(path: &[u8], separators: &[u8], visit: &mut dyn FnMut(&[&[u8]])) {
    for line in pieces(&file::read(path).unwrap_or_default(), b"\n") {
        let fields = pieces(Scanner::new(line).until(b'#'), separators);
        if !fields.is_empty() {
            visit(&fields);
        }
    }
}
