//! What `limpet --help` says. `scripts/build-manual` makes each heading a section of the manual page.

use crate::feature::Feature;
use text::{append, bytes};

const SYNOPSIS: &str = "\
Usage: limpet [OPTION]... [SCRIPT [ARGUMENT]...]
       limpet [OPTION]... -c COMMANDS [NAME [ARGUMENT]...]
";

const DETAILS: &str = "
Run commands in the language of Bash 5.2, from a script, a string or standard input.
Called sh, limpet is in POSIX mode, and called rbash it is restricted.

Options:
  -c                  run COMMANDS, with NAME as $0
  -s                  read standard input, even if there are arguments
  -i                  be interactive
  -l, --login         be a login shell
  -r, --restricted    be a restricted shell
  -o NAME, -abefhkmnptuvxBCEHPT
                      turn on an option of `set'; with + turn it off
  -O NAME             turn on an option of `shopt'; with + turn it off
  --posix, --verbose  the same as -o posix and -o verbose
  --noprofile         do not read /etc/profile or the user's profile
  --norc              do not read ~/.bashrc
  --rcfile FILE, --init-file FILE
                      read FILE in place of ~/.bashrc
  --noediting         do not edit lines
  --debugger          load the debugger bashdb first
  --pretty-print      print the script laid out afresh, and run nothing
  -D, --dump-strings  print the script's $\"...\" strings, and run nothing
  --dump-po-strings   the same, as a gettext template
  --help, --version   print this text, or the version
  Long options come before the others.

Tools:
  --needs [--root DIRECTORY] [--json] SCRIPT...
                      list the programs that scripts can call
  --check [--posix] SCRIPT...
                      find mistakes in scripts without running them
  --profile[=FILE] SCRIPT [ARGUMENT]...
                      run a script, and then show its costliest lines and
                      functions, or write folded stacks to FILE
  --init [-g] [-s] [-p SIGNAL] [-e STATUS] [--] COMMAND...
                      run a command, reap orphans, pass signals on to it, and
                      exit with its status; `--init --help' has the options
  --list [--all]      list the names that limpet answers to; --all adds the
                      utilities, such as cat and sed
  --help --all        print this text, and the help of every utility
  --applet NAME [ARGUMENT]...
                      run as if called NAME
  --install DIRECTORY [--all | NAME...] [--force] [--relative] [--crlf]
                      make a link for each name of --list, or for each NAME;
                      --all adds the utilities, --force replaces what is there,
                      --relative makes links that can be copied with limpet,
                      and --crlf adds links for #! lines that end in CRLF

Environment:
  LIMPET_EXACT=1      neither convert CRLF and UTF-16 scripts, nor pass signals
                      on as process 1
  LIMPET_SHORTCUTS=off
                      take no faster paths, to rule them out as a fault's cause

`limpet -c help' lists the builtins.
";

pub fn help() -> Vec<u8> {
    bytes!(SYNOPSIS, DETAILS, Feature::list_left_out())
}

/// What follows the message about an invalid option, in Bash's layout.
#[cold]
pub fn summary(name: &[u8]) -> Vec<u8> {
    const LONG_OPTIONS: &str = "debug debugger dump-po-strings dump-strings help init-file login noediting noprofile \
                                norc posix pretty-print rcfile restricted verbose version";
    let call = bytes!("\t", name, " [GNU long option] [option] ");
    let mut text = bytes!("Usage:", call, "...\n", call, "script-file ...\nGNU long options:\n");
    LONG_OPTIONS.split(' ').for_each(|option| append!(&mut text, "\t--", option, "\n"));
    append!(&mut text, "Shell options:\n\t-ilrsD or -c command or -O shopt_option\t\t(invocation only)\n");
    bytes!(text, "\t-abefhkmnptuvxBCEHPT or -o option\n")
}
