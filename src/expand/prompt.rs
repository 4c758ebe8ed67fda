//! Prompts: their backslash escapes, and then the usual expansions.

use super::sink::push_escaped;
use super::{Host, tilde};
use crate::state::{Flow, Opt, State};
use sys::{fd, file, process, time, user};
use text::scan::{ByteSet, Scanner};
use text::{Text, bytes, number};

/// The editor does not count what stands between these as taking room.
const BEGIN_INVISIBLE: u8 = 1;
const END_INVISIBLE: u8 = 2;
const SPECIAL_IN_QUOTES: ByteSet = ByteSet::of(b"$`\"\\");

/// Expands a prompt string. `$?` stays as it was.
pub fn expand(host: &mut impl Host, prompt: &[u8]) -> Flow<Text> {
    let is_expanded = host.is_on(Opt::Promptvars) || host.is_posix();
    let decoded = decode(host, prompt, host.job_count(), is_expanded);
    if !is_expanded || SPECIAL_IN_QUOTES.find(&decoded).is_none() {
        return Ok(decoded.into());
    }
    let status = host.status;
    let result = super::double_quoted(host, &decoded);
    host.status = status;
    // A broken prompt has been reported, and must not stop every command.
    Ok(result.unwrap_or_else(|_| decoded.into()))
}

fn decode(state: &State, prompt: &[u8], job_count: usize, is_expanded: bool) -> Vec<u8> {
    let mut output = Vec::new();
    let mut scanner = Scanner::new(prompt);
    while let Some(byte) = scanner.byte() {
        match byte {
            b'!' if state.is_posix() && !scanner.eat(b'!') => {
                text::append!(&mut output, state.history_number().max(1))
            }
            b'\\' => match data(state, &mut scanner, job_count) {
                // A directory's name must not run commands.
                Some(data) if is_expanded => push_escaped(&mut output, &data, &SPECIAL_IN_QUOTES),
                Some(data) => output.extend_from_slice(&data),
                None => output.extend(character(state, &mut scanner)),
            },
            _ => output.push(byte),
        }
    }
    output
}

/// An escape that stands for one byte or none. An unknown one keeps its backslash.
fn character(state: &State, scanner: &mut Scanner<'_>) -> Option<u8> {
    let octal = scanner.rest().iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
    if octal == 3 || octal > 0 && octal == scanner.rest().len() {
        let byte = scanner.take(octal).iter().fold(0u8, |value, digit| value << 3 | (digit - b'0'));
        return (byte != 0).then_some(byte);
    }
    let is_edited = state.is_on(Opt::Emacs) || state.is_on(Opt::Vi);
    let byte = match scanner.peek() {
        Some(b'a') => Some(7),
        Some(b'e') => Some(0x1b),
        Some(b'n') => Some(b'\n'),
        Some(b'r') => Some(b'\r'),
        Some(b'\\') => Some(b'\\'),
        Some(b'[') => is_edited.then_some(BEGIN_INVISIBLE),
        Some(b']') => is_edited.then_some(END_INVISIBLE),
        _ => return Some(b'\\'),
    };
    scanner.byte();
    byte
}

/// An escape that stands for a fact about the shell or the machine.
fn data(state: &State, scanner: &mut Scanner<'_>, job_count: usize) -> Option<Vec<u8>> {
    let clock = |format: &[u8]| applets::time::format(format, time::now().as_secs() as i64, state);
    let mut ahead = *scanner;
    let data = match ahead.byte()? {
        b'd' => clock(b"%a %b %d"),
        b't' => clock(b"%H:%M:%S"),
        b'T' => clock(b"%I:%M:%S"),
        b'@' => clock(b"%I:%M %p"),
        b'A' => clock(b"%H:%M"),
        b'D' if ahead.eat(b'{') => {
            let format = ahead.until(b'}');
            ahead.byte();
            clock(if format.is_empty() { b"%X" } else { format })
        }
        b'h' => Scanner::new(&process::host_name()).until(b'.').to_vec(),
        b'H' => process::host_name(),
        b'j' => bytes!(job_count),
        b'l' => terminal_name().unwrap_or_else(|| bytes!("tty")),
        b's' => visible(file::base_name(&state.shell_name)),
        b'u' => user::own_account().map_or_else(|| bytes!("I have no name!"), |account| account.name),
        b'v' => bytes!(state.bash_version().as_bytes()[..3]),
        b'V' => Scanner::new(state.bash_version().as_bytes()).until(b'(').to_vec(),
        letter @ (b'w' | b'W') => visible(&directory(state, letter == b'W')),
        b'!' => bytes!(state.history_number().max(1)),
        b'#' => bytes!(state.command_number),
        b'$' => bytes!(if user::user_ids().effective == 0 { "#" } else { "$" }),
        _ => return None,
    };
    *scanner = ahead;
    Some(data)
}

fn terminal_name() -> Option<Vec<u8>> {
    let path = file::read_link(b"/proc/self/fd/0").ok().filter(|_| fd::is_terminal(fd::STDIN))?;
    Some(file::base_name(&path).to_vec())
}

fn directory(state: &State, only_last: bool) -> Vec<u8> {
    let path = tilde::abbreviate(state, &state.directories().swap_remove(0));
    if only_last {
        return if matches!(&*path, b"/" | b"//") { path.to_vec() } else { file::base_name(&path).to_vec() };
    }
    let kept = state.text_of("PROMPT_DIRTRIM").and_then(|text| number::parse(&text)).filter(|&kept| kept > 0);
    let start = usize::from(path.starts_with(b"~/")) * 2;
    let mut slashes = (start..path.len()).rev().filter(|&position| path[position] == b'/');
    match kept.and_then(|kept| slashes.nth(kept as usize - 1)) {
        Some(cut) if cut - start > 3 => bytes!(path[..start], "...", path[cut..]),
        _ => path.to_vec(),
    }
}

/// Shows control characters as `^C`, so that a name cannot drive the terminal.
fn visible(text: &[u8]) -> Vec<u8> {
    let mut shown = Vec::new();
    for &byte in text {
        if byte.is_ascii_control() && byte != b'\t' { shown.extend([b'^', byte ^ 0x40]) } else { shown.push(byte) }
    }
    shown
}
