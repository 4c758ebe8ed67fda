//! `modprobe`

use super::config::{self, Config, Kind};
use super::index::{self, Index};
use super::kernel::{self, Refusal};
use super::{normalised, push_words, split_at, words};
use crate::Environment;
use crate::context::{Command, Context, OwnProcess, Result, failure};
use crate::support::{command_line, variables};
use crate::utility::{Args, Utility, options};
use sys::{Errno, Status, file};
use text::{Text, bytes};

pub const MODPROBE: Utility =
    Utility::new("modprobe", "[OPTION]... NAME [PARAMETER]...\n-a|-r [OPTION]... NAME...", run)
        .about("Load a kernel module, by its name or an alias, after those that it needs.")
        .options(OPTIONS)
        .leaves_out("-c -s -w --showconfig --syslog --wait")
        .rewrite(add_inherited_options);

options! {
    enum Opt {
        All = "-a --all": "load each operand",
        Remove = "-r --remove": "remove each, and what only it needed",
        Blacklist = "-b --use-blacklist": "apply the blacklist to names too, as to aliases",
        IgnoreCommands = "-i --ignore-install --ignore-remove": "skip its commands and soft dependencies",
        FirstTime = "--first-time": "fail if there is nothing to do",
        Force = "-f --force": "load one that was built for another kernel",
        DryRun = "-n --dry-run --show": "change nothing",
        ShowDepends = "-D --show-depends": "only print all that it takes",
        Resolve = "-R --resolve-alias": "only print the modules that it stands for",
        Quiet = "-q --quiet": "print no errors",
        Verbose = "-v --verbose": "print each step",
        Config = "-C --config=PATH": "read this in place of modprobe.d",
        Root = "-d --dirname=ROOT": "look in ROOT/lib/modules",
        Version = "-S --set-version=VERSION": "use the modules of this kernel",
    }
}

const OPTIONS_VARIABLE: &str = "MODPROBE_OPTIONS";

/// This utility is always a process of its own, so that has its environment.
fn add_inherited_options(arguments: &mut Vec<Text>) {
    let inherited = OwnProcess.exported(OPTIONS_VARIABLE.as_bytes()).unwrap_or_default();
    for (place, word) in words(&inherited).iter().enumerate() {
        arguments.insert(place, Text::new(word));
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [first, rest @ ..] = args.operands() else { return Err(failure!("ERROR: missing parameters.")) };
    let (names, parameters) = if args.has(Opt::All) || args.has(Opt::Remove) {
        (args.operands(), Vec::new())
    } else {
        (std::slice::from_ref(first), joined_parameters(rest))
    };
    let system = rustix::system::uname();
    let version = args.value(Opt::Version).unwrap_or(system.release().to_bytes());
    let index = Index::read(bytes!(args.value(Opt::Root).unwrap_or_default(), "/lib/modules/", version));
    let config = read_config(context, args, &index)?;
    let mut probe = Probe { context, args, index: &index, config: &config, pending: Vec::new(), done: Vec::new() };
    names.iter().try_for_each(|name| probe.handle(name, &parameters))
}

/// The kernel splits the parameters at each space that is not between double quotes.
fn joined_parameters(parameters: &[Text]) -> Vec<u8> {
    let mut joined = Vec::new();
    for parameter in parameters {
        match split_at(parameter, b'=') {
            (name, value) if value.contains(&b' ') && !value.starts_with(b"\"") => {
                push_words(&mut joined, &bytes!(name, "=\"", value, "\""));
            }
            _ => push_words(&mut joined, parameter),
        }
    }
    joined
}

fn read_config(context: &mut Context, args: &Args, index: &Index) -> Result<Config> {
    let mut places: Vec<_> = args.options().filter(|given| Opt::Config == given.0).map(|given| given.1).collect();
    if places.is_empty() {
        places = words(config::DIRECTORIES);
    }
    let mut files = config::files_in(&places);
    files.push(file::join(&index.directory, b"modules.softdep"));
    let mut config = Config::default();
    for path in files {
        for complaint in config.add_file(&file::read(&path).unwrap_or_default()) {
            if !args.has(Opt::Quiet) {
                context.warn(&bytes!("ERROR: ", path, " ", complaint))?;
            }
        }
    }
    config.add_command_line(&file::read(b"/proc/cmdline").unwrap_or_default());
    Ok(config)
}

/// Nothing, or why a module could not be loaded or removed.
type Outcome = std::result::Result<(), Vec<u8>>;

/// Why a module is being loaded or removed.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// An operand stands for it.
    Named { name: &'a [u8], parameters: &'a [u8] },
    /// Another module needs it, or has it as a soft dependency.
    Needed,
}

/// One run of `modprobe`.
struct Probe<'a, 'context> {
    context: &'a mut Context<'context>,
    args: &'a Args,
    index: &'a Index,
    config: &'a Config,
    /// The modules that are being worked on, each for the one before it. Soft dependencies may form a circle.
    pending: Vec<Text>,
    /// Those that have been dealt with for the present operand.
    done: Vec<Text>,
}

impl<'a> Probe<'a, '_> {
    fn handle(&mut self, operand: &[u8], parameters: &[u8]) -> Result<()> {
        let (name, removes) = (normalised(operand), self.args.has(Opt::Remove));
        let (modules, is_alias) = self.resolve(&name);
        if modules.is_empty() {
            let level = if self.args.has(Opt::All) { "WARNING" } else { "FATAL" };
            let place = if removes { bytes!(".") } else { bytes!(" in directory ", self.index.directory) };
            return self.fail(&bytes!(level, ": Module ", operand, " not found", place));
        }
        self.done.clear();
        for module in &modules {
            if self.args.has(Opt::Resolve) {
                self.context.write_line(module)?;
            } else if (removes || !self.is_barred(module, is_alias))
                && let Err(reason) = self.visit(module, Role::Named { name: &name, parameters })?
            {
                self.fail(&if removes {
                    bytes!("FATAL: Module ", module, " ", reason, ".")
                } else {
                    bytes!("ERROR: could not insert '", module, "': ", reason)
                })?;
            }
        }
        Ok(())
    }

    /// The modules that a name stands for, and whether it is an alias.
    fn resolve(&self, name: &[u8]) -> (Vec<Text>, bool) {
        let itself = || (vec![Text::new(name)], false);
        let has_command = |kind| self.config.first(kind, name).is_some();
        let mut modules = Vec::new();
        for rule in self.config.all(Kind::Alias, name) {
            index::add(&mut modules, words(rule).first().copied().unwrap_or_default());
        }
        if modules.is_empty() {
            if self.index.entry(name).is_some() || has_command(Kind::Install) || has_command(Kind::Remove) {
                return itself();
            }
            modules = self.index.serving(name);
        }
        if modules.is_empty() {
            if self.index.is_built_in(name) {
                return itself();
            }
            modules = self.index.built_in_serving(name);
        }
        (modules, true)
    }

    fn is_barred(&self, module: &[u8], is_by_alias: bool) -> bool {
        (is_by_alias || self.args.has(Opt::Blacklist)) && self.config.is_blacklisted(module)
    }

    /// Loads or removes a module with all that goes with it, unless that is done or under way.
    fn visit(&mut self, module: &[u8], role: Role) -> Result<Outcome> {
        let name = Text::new(module);
        if self.pending.contains(&name) || self.done.contains(&name) {
            return Ok(Ok(()));
        }
        if sys::stack::is_exhausted() {
            return Err(failure!("dependencies are nested too deeply"));
        }
        self.pending.push(name.clone());
        let outcome = if self.args.has(Opt::Remove) { self.remove(module, role) } else { self.insert(module, role) }?;
        self.pending.pop();
        if outcome.is_ok() {
            self.done.push(name);
        }
        Ok(outcome)
    }

    fn insert(&mut self, module: &[u8], role: Role) -> Result<Outcome> {
        let (entry, lists_all) = (self.index.entry(module), self.args.has(Opt::ShowDepends));
        let is_built_in = entry.is_none() && self.index.is_built_in(module);
        let found_loaded = self.idle_outcome(role, "Module already in kernel");
        if lists_all && is_built_in {
            return self.context.write_line(&bytes!("builtin ", module)).map(Ok);
        }
        if !lists_all && (is_built_in || kernel::is_loaded(module)) {
            return Ok(found_loaded);
        }
        for file in entry.iter().flat_map(|(_, needed)| needed).rev() {
            if let Err(reason) = self.visit(&index::module_in(file), Role::Needed)? {
                return Ok(Err(reason));
            }
        }
        self.visit_soft_dependencies(module, role, "pre:")?;
        let options = self.options(module, role);
        let outcome = match (self.command(module, role, Kind::Install), entry) {
            (Some(command), _) => {
                self.run_command(module, &bytes!("install ", command, " ", options), command, &options)?
            }
            (None, None) => Err(bytes!("Module not found")),
            (None, Some((path, _))) if self.announce(&bytes!("insmod ", path, " ", options))? => {
                match kernel::load(&path, &options, self.args.has(Opt::Force)) {
                    Ok(()) => Ok(()),
                    Err(Refusal::Kernel(Errno::EXIST)) => found_loaded,
                    Err(Refusal::Kernel(Errno::NOENT)) => {
                        Err(bytes!("Unknown symbol in module, or unknown parameter (see dmesg)"))
                    }
                    Err(refusal) => Err(refusal.reason()),
                }
            }
            _ => Ok(()),
        };
        if outcome.is_ok() {
            self.visit_soft_dependencies(module, role, "post:")?;
        }
        Ok(outcome)
    }

    fn remove(&mut self, module: &[u8], role: Role) -> Result<Outcome> {
        let (entry, command) = (self.index.entry(module), self.command(module, role, Kind::Remove));
        if command.is_none() {
            if entry.is_none() && self.index.is_built_in(module) {
                return Ok(Err(bytes!("is builtin")));
            }
            if !kernel::is_loaded(module) && file::is_directory(b"/sys/module") {
                return Ok(self.idle_outcome(role, "is not in kernel"));
            }
        }
        self.visit_soft_dependencies(module, role, "post:")?;
        let outcome = match command {
            Some(command) => {
                let outcome = self.run_command(module, &bytes!("remove ", command), command, b"")?;
                outcome.map_err(|reason| bytes!("was not removed: ", reason))
            }
            None if kernel::is_in_use(module) => Err(bytes!("is in use")),
            None if self.announce(&bytes!("rmmod ", module))? => match kernel::unload(module) {
                Err(Errno::NOENT) => self.idle_outcome(role, "is not in kernel"),
                unloaded => unloaded.map_err(|errno| bytes!("was not removed: ", errno)),
            },
            None => Ok(()),
        };
        if outcome.is_ok() {
            // What others still use stays.
            for file in entry.iter().flat_map(|(_, needed)| needed) {
                let _ = self.visit(&index::module_in(file), Role::Needed)?;
            }
            self.visit_soft_dependencies(module, role, "pre:")?;
        }
        Ok(outcome)
    }

    /// A module works without its soft dependencies, so their failure is none.
    fn visit_soft_dependencies(&mut self, module: &[u8], role: Role, marker: &str) -> Result<()> {
        let mut names = if self.heeds_rules(role) { self.config.soft_dependencies(module, marker) } else { Vec::new() };
        if self.args.has(Opt::Remove) {
            names.reverse();
        }
        for name in names {
            for other in &self.resolve(&normalised(name)).0 {
                if !self.is_barred(other, false) {
                    let _ = self.visit(other, Role::Needed)?;
                }
            }
        }
        Ok(())
    }

    fn options(&self, module: &[u8], role: Role) -> Vec<u8> {
        let Role::Named { name, parameters } = role else { return self.config.options(module, module) };
        let mut options = self.config.options(module, name);
        push_words(&mut options, parameters);
        options
    }

    /// The command that stands in for loading or removing a module. Soft dependencies take the place of one.
    fn command(&self, module: &[u8], role: Role, kind: Kind) -> Option<&'a [u8]> {
        let applies = self.heeds_rules(role) && self.config.first(Kind::SoftDependency, module).is_none();
        self.config.first(kind, module).filter(|_| applies)
    }

    fn heeds_rules(&self, role: Role) -> bool {
        matches!(role, Role::Needed) || !self.args.has(Opt::IgnoreCommands)
    }

    /// The outcome for a module that is already as it should be.
    fn idle_outcome(&self, role: Role, reason: &str) -> Outcome {
        if matches!(role, Role::Named { .. }) && self.args.has(Opt::FirstTime) { Err(bytes!(reason)) } else { Ok(()) }
    }

    /// Prints a step if that is asked for, and tells whether to take it.
    fn announce(&mut self, step: &[u8]) -> Result<bool> {
        let only_lists = self.args.has(Opt::ShowDepends);
        if only_lists || self.args.has(Opt::Verbose) {
            self.context.write_line(step)?;
            self.context.flush()?;
        }
        Ok(!only_lists && !self.args.has(Opt::DryRun))
    }

    fn run_command(&mut self, module: &[u8], step: &[u8], command: &[u8], options: &[u8]) -> Result<Outcome> {
        if !self.announce(step)? {
            return Ok(Ok(()));
        }
        let mut environment = self.context.environment();
        variables::assign(&mut environment, &bytes!(OPTIONS_VARIABLE, "=", self.options_for_commands()));
        variables::assign(&mut environment, &bytes!("MODPROBE_MODULE=", module));
        let line = command_line::substitute(command, b"$CMDLINE_OPTS", options);
        Ok(match self.context.run(&Command::shell(&line).environment(&environment))?.status() {
            Status::SUCCESS => Ok(()),
            Status(code) => Err(bytes!("the command '", line, "' ended with ", usize::from(code))),
        })
    }

    /// A command mostly runs `modprobe` again, which is to read the same rules and to say as much.
    fn options_for_commands(&self) -> Vec<u8> {
        let mut options = self.context.exported(OPTIONS_VARIABLE.as_bytes()).unwrap_or_default().to_vec();
        for (option, value) in self.args.options() {
            match option {
                Opt::Config => push_words(&mut options, &bytes!("-C ", value)),
                Opt::Quiet => push_words(&mut options, b"-q"),
                Opt::Verbose => push_words(&mut options, b"-v"),
                _ => {}
            }
        }
        options
    }

    fn fail(&mut self, message: &[u8]) -> Result<()> {
        self.context.set_status(Status::FAILURE);
        if self.args.has(Opt::Quiet) { Ok(()) } else { self.context.warn(message) }
    }
}
