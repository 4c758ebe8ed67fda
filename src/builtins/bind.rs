//! `bind`: showing and changing the editor's keys and variables.

use crate::editor::settings::keymap::{Action, Binding, Keymap};
use crate::editor::settings::reports::Style;
use crate::editor::settings::{inputrc, notation};
use crate::editor::{Host, Release};
use crate::exec::{Builtin, Shell};
use crate::interactive::with_editor;
use crate::state::{Flow, Opt};
use applets::options::{Flag, Options};
use sys::Status;
use text::scan::{Scanner, is_blank};
use text::{Text, append, bytes};

pub const BIND: Builtin = Builtin::regular(
    "bind",
    "[-lpsvPSVX] [-m keymap] [-f filename] [-q name] [-u name] [-r keyseq] [-x keyseq:shell-command] \
     [keyseq:readline-function or readline-command]",
    run,
)
.help(
    "Show or change the line editor's keys and variables.\n\n\
     Each operand is a line of an inputrc: '\"\\C-xr\": redraw-current-line'.\n\n\
     -m     use KEYMAP: emacs, emacs-meta, emacs-ctlx, vi-insert or vi-command\n\
     -l     list the names of commands\n\
     -p -P  list commands and their keys, as an inputrc or in words; only\n       \
     those commands, if the operands name any\n\
     -s -S  the same for macros\n\
     -v -V  the same for variables\n\
     -X     list the keys that run shell commands\n\
     -f     read an inputrc\n\
     -q     show the keys of a command\n\
     -u     unbind all the keys of a command\n\
     -r     unbind a key sequence\n\
     -x     make keys run a shell command, which sees and may change\n       \
     READLINE_LINE and READLINE_POINT",
);

/// The options that act, in the order in which they do.
const ORDER: &[u8] = b"lpPsSvVfqurxX";

#[derive(Default)]
struct Report {
    output: Vec<u8>,
    errors: Vec<Vec<u8>>,
    has_failed: bool,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    if !shell.is_on(Opt::Emacs) && !shell.is_on(Opt::Vi) {
        shell.builtin_error(b"warning: line editing not enabled");
    }
    let mut options = Options::new(args, "lvpVPsSXf:q:u:m:r:x:");
    let (mut flags, mut keymap) = (Vec::new(), None);
    while let Some(flag) = shell.next_flag(&mut options)? {
        if flag.letter == b'm' {
            let unknown = || shell.fail_builtin(&bytes!("`", flag.value, "': invalid keymap name"));
            keymap = Some(Keymap::named(flag.value).ok_or_else(unknown)?);
        }
        flags.push(flag);
    }
    let report = with_editor(shell, |host| obey(host, keymap, &flags, options.operands()))?;
    report.errors.iter().for_each(|message| shell.builtin_error(message));
    shell.print(&report.output)?;
    Ok(Status::from(!report.has_failed && report.errors.is_empty()))
}

fn obey(host: &mut dyn Host, keymap: Option<Keymap>, flags: &[Flag<'_>], operands: &[Text]) -> Report {
    let mut report = Report::default();
    // To readline 8.2 every operand is a line of an inputrc, but no such line is a single word.
    let is_word = |operand: &Text| !operand.iter().any(|&byte| byte == b':' || is_blank(byte));
    let are_names = flags.iter().any(|flag| matches!(flag.letter, b'p' | b'P'))
        && (host.editor().release == Release::Readline83 || operands.iter().all(is_word));
    let (names, lines) = operands.split_at(if are_names { operands.len() } else { 0 });
    let usual_keymap = host.editor().variables.keymap();
    host.editor().variables.set_keymap(keymap.unwrap_or(usual_keymap));
    for &letter in ORDER {
        for flag in flags.iter().filter(|flag| flag.letter == letter) {
            if let Err(message) = obey_flag(host, flag, names, &mut report) {
                report.errors.push(message);
            }
        }
    }
    lines.iter().for_each(|line| inputrc::obey(host, line));
    if keymap.is_some() {
        host.editor().variables.set_keymap(usual_keymap);
    }
    report
}

fn obey_flag(
    host: &mut dyn Host,
    &Flag { letter, value, .. }: &Flag<'_>,
    names: &[Text],
    report: &mut Report,
) -> Result<(), Vec<u8>> {
    let history_size = host.history().limit();
    let editor = host.editor();
    let keymap = editor.variables.keymap();
    let style = if letter.is_ascii_lowercase() { Style::Reusable } else { Style::Prose };
    let command = || Binding::named(value).ok_or_else(|| bytes!("`", value, "': unknown function name"));
    let output = &mut report.output;
    match letter {
        b'l' => append!(output, editor.list_names()),
        b'p' | b'P' if names.is_empty() => append!(output, editor.list_commands(keymap, style)),
        b'p' | b'P' => names.iter().for_each(|name| append!(output, editor.list_command(keymap, style, name))),
        b's' | b'S' => append!(output, editor.list_macros(keymap, style)),
        b'v' | b'V' => append!(output, editor.list_variables(style, history_size)),
        b'X' => append!(output, editor.list_shell_commands(keymap)),
        b'f' => inputrc::read_file(host, value).map_err(|errno| bytes!(value, ": cannot read: ", errno))?,
        b'q' => {
            let keys = editor.describe_keys(keymap, &command()?);
            report.has_failed |= keys.is_empty();
            append!(
                output,
                value,
                if keys.is_empty() { " is not bound to any keys.\n" } else { " can be invoked via " },
                keys
            );
        }
        b'u' => editor.bindings.unbind_all(keymap, &command()?),
        b'r' => editor.bindings.unbind(keymap, &notation::parse_sequence(value)),
        _ => {
            let (keys, command) = parse_shell_binding(value, editor.release)?;
            editor.bindings.bind(keymap, &notation::parse_sequence(keys), Action::Shell(command.into()));
        }
    }
    Ok(())
}

/// Splits `"keys": command`, where the command may be in quotes of either kind, or `"keys" "command"`, where it has the
/// escapes of an inputrc.
fn parse_shell_binding<'a>(text: &'a [u8], release: Release) -> Result<(&'a [u8], Vec<u8>), Vec<u8>> {
    let take_quoted = |scanner: &mut Scanner<'a>, quote: u8| {
        inputrc::take_quoted(scanner).ok_or_else(|| bytes!("no closing `", quote, "' in ", text))
    };
    let unquoted = || bytes!(text, ": first non-whitespace character is not `\"'");
    let mut scanner = Scanner::new(text.trim_ascii_start());
    if scanner.peek() != Some(b'"') {
        return Err(unquoted());
    }
    let keys = take_quoted(&mut scanner, b'"')?;
    scanner.take_while(|byte| byte != b':' && !is_blank(byte));
    let has_blank = !scanner.take_while(is_blank).is_empty();
    match (scanner.peek(), release) {
        (Some(b'"'), _) => return Ok((keys, notation::parse_sequence(take_quoted(&mut scanner, b'"')?))),
        (_, Release::Readline83) if has_blank => return Err(unquoted()),
        (None, Release::Readline83) => return Err(bytes!(text, ": missing separator")),
        _ => scanner.until(b':'),
    };
    scanner.byte().ok_or_else(|| bytes!(text, ": missing colon separator"))?;
    scanner.take_while(is_blank);
    match scanner.peek() {
        Some(quote @ (b'"' | b'\'')) => Ok((keys, take_quoted(&mut scanner, quote)?.to_vec())),
        _ => Ok((keys, scanner.rest().to_vec())),
    }
}
