//! The options that Bash takes when it is started.

use super::listing::Listing;
use super::usage;
use crate::exec::Shell;
use crate::feature::Feature;
use crate::state::{Family, Opt, SET_OPTIONS, Switch};
use crate::{builtins, interactive};
use sys::{Status, fd, file};
use text::{Text, bytes};

/// Where the commands come from.
#[derive(Default)]
pub enum Commands {
    #[default]
    StandardInput,
    String(Text),
    File(Text),
}

/// What the command line asks for, beyond the options that it has set in the shell.
#[derive(Default)]
pub struct Invocation {
    pub commands: Commands,
    /// `$0`, if it is not the shell's own name.
    pub script_name: Option<Text>,
    pub arguments: Vec<Text>,
    /// Called `sh`: POSIX mode begins after the startup files.
    pub is_sh: bool,
    /// The restrictions begin after the startup files too.
    pub is_restricted: bool,
    /// Called `su`, as `su -` does it: as a login shell, it skips `BASH_ENV`.
    pub is_su: bool,
    /// `-l` or `--login`, which unlike a name with a dash reads the profile even for a script.
    pub asks_for_login: bool,
    pub skips_profile: bool,
    pub skips_rc: bool,
    pub skips_editing: bool,
    /// `--profile`, with the file for folded stacks if one is named.
    pub profile: Option<Option<Text>>,
    pub rc_file: Option<Text>,
    pub listing: Option<Listing>,
    /// The options given with `+`, which an interactive shell does not turn on by itself.
    pub turned_off: Vec<Opt>,
}

impl Invocation {
    /// Of several listings, the one that Bash prefers stands.
    fn list(&mut self, listing: Listing) {
        self.listing = self.listing.max(Some(listing));
    }
}

type Arguments = std::iter::Peekable<std::vec::IntoIter<Text>>;

/// Fails with the status to exit with, which `--help` and `--version` do too.
pub fn parse(shell: &mut Shell, args: Vec<Text>) -> Result<Invocation, Status> {
    let name = file::base_name(&shell.shell_name);
    let name = name.strip_prefix(b"-").unwrap_or(name);
    let mut invocation = Invocation {
        is_sh: name == b"sh",
        is_su: name == b"su",
        is_restricted: name == b"rbash",
        ..Invocation::default()
    };
    shell.options.put(Opt::RestrictedShell, invocation.is_restricted);
    let mut args = args.into_iter().peekable();
    while long_option(shell, &mut invocation, &mut args)? {}
    while let Some(cluster) = args.next_if(|arg| matches!(arg.first(), Some(b'-' | b'+'))) {
        if cluster == "-" || cluster == "--" {
            break;
        }
        // Under `#!/bin/sh -e` in a file with CRLF line ends, the option has the carriage return.
        for &letter in cluster[1..].strip_suffix(b"\r").unwrap_or(&cluster[1..]) {
            short_option(shell, &mut invocation, [cluster[0], letter], &mut args)?;
        }
    }
    if invocation.profile.is_some() {
        Feature::Inspect.require(b"--profile").map_err(|message| report_misuse(shell, &message))?;
    }
    if shell.is_on(Opt::CommandString) {
        let text = args.next().ok_or_else(|| report_misuse(shell, b"-c: option requires an argument"))?;
        (invocation.commands, invocation.script_name) = (Commands::String(text), args.next());
    } else if let Some(script) = args.next_if(|_| !shell.is_on(Opt::StandardInput)) {
        (invocation.commands, invocation.script_name) = (Commands::File(script.clone()), Some(script));
    } else {
        shell.options.put(Opt::StandardInput, true);
        if fd::is_terminal(fd::STDIN) && fd::is_terminal(fd::STDERR) {
            shell.options.put(Opt::Interactive, true);
        }
    }
    if shell.is_on(Opt::Interactive) && invocation.listing.take() == Some(Listing::Commands) {
        shell.warn(b"pretty-printing mode ignored in interactive shells");
    }
    // With nothing run, no startup file can print into the strings either.
    if invocation.listing > Some(Listing::Commands) {
        shell.set_option(Opt::Noexec, true);
    }
    let is_login = invocation.asks_for_login || shell.shell_name.starts_with(b"-");
    shell.options.put(Opt::LoginShell, is_login);
    invocation.arguments = args.collect();
    Ok(invocation)
}

/// Takes one long option, if one comes next. Bash knows them with a single dash too.
fn long_option(shell: &mut Shell, invocation: &mut Invocation, args: &mut Arguments) -> Result<bool, Status> {
    let Some(arg) = args.peek().filter(|arg| arg.starts_with(b"-") && arg.len() > 2).cloned() else { return Ok(false) };
    let name = arg.strip_prefix(b"--").unwrap_or(&arg[1..]);
    match name {
        b"help" => return Err(print(shell, &usage::help())),
        b"version" => return Err(print(shell, &interactive::version())),
        // Bash takes this and does nothing with it.
        b"debug" => {}
        b"debugger" => shell.set_option(Opt::Extdebug, true),
        b"dump-po-strings" => invocation.list(Listing::Template),
        b"dump-strings" => invocation.list(Listing::Strings),
        b"pretty-print" => invocation.list(Listing::Commands),
        b"init-file" | b"rcfile" => {
            args.next();
            let missing = || report_misuse(shell, &bytes!(name, ": option requires an argument"));
            invocation.rc_file = Some(args.peek().cloned().ok_or_else(missing)?);
        }
        b"login" => invocation.asks_for_login = true,
        b"noediting" => invocation.skips_editing = true,
        b"noprofile" => invocation.skips_profile = true,
        b"norc" => invocation.skips_rc = true,
        b"posix" => shell.set_option(Opt::Posix, true),
        b"profile" => invocation.profile = Some(None),
        option if option.starts_with(b"profile=") => {
            invocation.profile = Some(option.strip_prefix(b"profile=").map(Text::new))
        }
        b"restricted" => invocation.is_restricted = true,
        b"verbose" => shell.set_option(Opt::Verbose, true),
        _ if arg.starts_with(b"--") => return Err(invalid(shell, &arg)),
        _ => return Ok(false),
    }
    args.next();
    Ok(true)
}

fn short_option(
    shell: &mut Shell,
    invocation: &mut Invocation,
    [sign, letter]: [u8; 2],
    args: &mut Arguments,
) -> Result<(), Status> {
    let is_on = sign == b'-';
    match letter {
        b'c' => shell.options.put(Opt::CommandString, true),
        b's' => shell.options.put(Opt::StandardInput, true),
        b'D' => invocation.list(Listing::Strings),
        b'l' => invocation.asks_for_login = true,
        b'r' if invocation.is_restricted && !is_on => return Err(invalid(shell, b"+r")),
        b'r' => invocation.is_restricted = is_on,
        b'o' | b'O' => {
            let (family, kind) = if letter == b'o' { (Family::Set, "") } else { (Family::Shopt, "shell ") };
            let Some(name) = args.next() else {
                let listing = match family {
                    Family::Set => builtins::list_options(shell, SET_OPTIONS, !is_on),
                    Family::Shopt => builtins::list_switches(shell, &shell.switches(family), !is_on),
                };
                print(shell, &listing);
                return Ok(());
            };
            let blamed = if letter == b'o' { bytes!(shell.shell_name, ": ") } else { Vec::new() };
            let unknown = || report_misuse(shell, &bytes!("line 0: ", blamed, name, ": invalid ", kind, "option name"));
            match family.named(&name).ok_or_else(unknown)?.1 {
                Switch::Plain(option) => set_option(shell, invocation, option, is_on)?,
                switch => shell.set_switch(switch, is_on),
            }
        }
        _ => {
            let option = Opt::with_letter(letter).ok_or_else(|| invalid(shell, &[sign, letter]))?;
            set_option(shell, invocation, option, is_on)?;
        }
    }
    Ok(())
}

fn set_option(shell: &mut Shell, invocation: &mut Invocation, option: Opt, is_on: bool) -> Result<(), Status> {
    option.require(is_on).map_err(|message| report_misuse(shell, &message))?;
    match option {
        // An interactive shell ignores `set -n`, but not this.
        Opt::Noexec => shell.options.put(option, is_on),
        _ => shell.set_option(option, is_on),
    }
    invocation.turned_off.extend((!is_on).then_some(option));
    Ok(())
}

fn print(shell: &mut Shell, text: &[u8]) -> Status {
    shell.print(text).unwrap_or_else(|unwind| unwind.status())
}

fn invalid(shell: &Shell, option: &[u8]) -> Status {
    report_misuse(shell, &bytes!(option, ": invalid option"));
    fd::write_error(&usage::summary(&shell.shell_name));
    Status::USAGE
}

fn report_misuse(shell: &Shell, message: &[u8]) -> Status {
    shell.error(message);
    Status::USAGE
}
