//! `rm`

use crate::context::{Context, Result, failure, misuse};
use crate::support::choice::choose;
use crate::support::remove::{Asks, Removal};
use crate::support::{prompt, quoting};
use crate::utility::{Args, Utility, options};
use text::{Text, bytes};

pub const RM: Utility = Utility::new("rm", "[OPTION]... [FILE]...", run)
    .about("Remove files, and with -r whole directories.")
    .options(OPTIONS)
    .rewrite(|words| mark_abbreviation(words))
    .in_shell()
    .loadable();

options! {
    enum Opt {
        Force = "-f --force": "never ask, and pass over what does not exist",
        AskAlways = "-i": "ask about each file",
        AskOnce = "-I": "ask once, for -r or more than three files",
        Ask = "--interactive[=WHEN]": "ask never, once or always",
        Recursive = "-r -R --recursive": "remove directories and all that is in them",
        Empty = "-d --dir": "remove empty directories",
        OneFileSystem = "--one-file-system": "skip directories on other file systems",
        SpareRoot = "--preserve-root[=all]": "refuse /, as is the default; with 'all', any mount point",
        TakeRoot = "--no-preserve-root": "do not refuse /",
        Verbose = "-v --verbose": "name each file that is removed",
        AsAtTerminal = "---presume-input-tty": "ask about write-protected files even if the input is not a terminal",
    }
}

/// When to ask, as the options say.
#[derive(Clone, Copy, PartialEq)]
enum When {
    Unsaid,
    Never,
    Once,
    Always,
}

/// What an abbreviation of `--no-preserve-root` is turned into. No argument can hold a NUL.
const ABBREVIATED: &str = "\0";

/// That option must be spelt out, and the table of options takes any abbreviation.
fn mark_abbreviation(words: &mut [Text]) {
    for word in words.iter_mut().take_while(|word| **word != "--") {
        if word.starts_with(b"--n") && b"--no-preserve-roo".starts_with(word) {
            *word = ABBREVIATED.into();
        }
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let operands = args.operands();
    if operands.iter().any(|operand| operand == ABBREVIATED) {
        return Err(failure!("you may not abbreviate the --no-preserve-root option"));
    }
    let (mut removal, when) = read_options(args)?;
    if operands.is_empty() {
        return if removal.ignores_missing { Ok(()) } else { Err(misuse!("missing operand")) };
    }
    removal.asks = match when {
        When::Always => Asks::Always,
        When::Unsaid | When::Once if args.has(Opt::AsAtTerminal) || context.standard_input().is_terminal() => {
            Asks::IfWriteProtected
        }
        _ => Asks::Never,
    };
    if when == When::Once && (removal.is_recursive || operands.len() > 3) {
        let plural = if operands.len() == 1 { "" } else { "s" };
        let manner = if removal.is_recursive { " recursively" } else { "" };
        if !prompt::confirm(context, &bytes!("remove ", operands.len(), " argument", plural, manner))? {
            return Ok(());
        }
    }
    for operand in operands {
        let removed = removal.remove(context, operand);
        context.report(removed)?;
    }
    Ok(())
}

fn read_options(args: &Args) -> Result<(Removal, When)> {
    let (mut removal, mut when) = (Removal { spares_root: true, ..Removal::default() }, When::Unsaid);
    for option in args.options_as_given() {
        match option {
            (Opt::Force, _) => (when, removal.ignores_missing) = (When::Never, true),
            (Opt::AskAlways, _) | (Opt::Ask, None) => when = When::Always,
            (Opt::AskOnce, _) => when = When::Once,
            (Opt::Ask, Some(word)) => {
                let meanings = [When::Never, When::Once, When::Always];
                when = choose("--interactive", word, "never|no|none once always|yes", &meanings)?;
            }
            (Opt::Recursive, _) => removal.is_recursive = true,
            (Opt::Empty, _) => removal.takes_empty_directories = true,
            (Opt::OneFileSystem, _) => removal.stays_on_file_system = true,
            (Opt::SpareRoot, None) => removal.spares_root = true,
            (Opt::SpareRoot, Some(b"all")) => (removal.spares_root, removal.spares_mount_points) = (true, true),
            (Opt::SpareRoot, Some(word)) => {
                return Err(failure!("unrecognized --preserve-root argument: ", quoting::name(word)));
            }
            (Opt::TakeRoot, _) => removal.spares_root = false,
            (Opt::Verbose, _) => removal.is_verbose = true,
            (Opt::AsAtTerminal, _) => {}
        }
        removal.ignores_missing &= when == When::Never;
    }
    Ok((removal, when))
}
