//! `read`: its options, and giving the fields of a line to variables.
//!
//! The options become a `Request`. `line` then takes one line from the descriptor, with its backslashes, its limits of
//! length and time, and the modes of a terminal. `fields` splits it at `IFS`, and this file assigns the fields.
//!
//! `read` must leave all that follows its delimiter to the next reader, which may be another process. So it takes its
//! bytes through [`read_ahead`](crate::exec::read_ahead), which keeps that rule without a system call for each byte.
//! With `-e` the line comes from the editor instead, through [`interactive`](crate::interactive).

mod fields;
mod line;

use crate::editor::completer::Source;
use crate::exec::{Builtin, Shell};
use crate::expand::{self, ArrayValue, Ifs, Mode, Subscripts};
use crate::feature::Feature;
use crate::name::Name;
use crate::state::{Attributes, Flow, Known, Unwind, Value, Variable};
use applets::options::Options;
use fields::Fields;
use line::Line;
use std::time::Duration;
use sys::fd::{self, Fd};
use text::{Text, bytes, number, scan};

pub const READ: Builtin = Builtin::regular(
    "read",
    "[-ers] [-a array] [-d delim] [-i text] [-n nchars] [-N nchars] [-p prompt] [-t timeout] [-u fd] [name ...]",
    run,
)
.help(
    "Read a line, and give its fields to variables.\n\n\
     The line is split by IFS, and the last NAME gets all that is left. With no\n\
     NAME, REPLY gets the whole line.\n\n\
     -a ARRAY    make the fields the elements of an array\n\
     -d DELIM    end at this character, or at a NUL if it is empty\n\
     -e          let a terminal's user edit the line\n\
     -E          the same, with Tab completing as it does at the prompt\n\
     -i TEXT     with -e or -E, start from this text\n\
     -n NCHARS   end after this many characters at most\n\
     -N NCHARS   read exactly this many characters, and do not split them\n\
     -p PROMPT   show a prompt, if the input is a terminal\n\
     -r          take backslashes as they are\n\
     -s          do not echo what is typed\n\
     -t TIMEOUT  give up after so many seconds (by default TMOUT); 0 only asks\n\
     \x20           whether there is input\n\
     -u FD       read this descriptor\n\n\
     The status is 1 at the end of input, and above 128 if time ran out.",
);

/// What the options ask for.
#[derive(Default)]
struct Request<'a> {
    descriptor: Fd,
    /// `None` for `-N`.
    delimiter: Option<u8>,
    /// The most characters to read.
    limit: Option<usize>,
    timeout: Option<Duration>,
    array: Option<&'a [u8]>,
    prompt: &'a [u8],
    initial_text: &'a [u8],
    is_raw: bool,
    is_silent: bool,
    /// What Tab offers, if the line is to be edited.
    completions: Option<Source>,
}

#[cfg_attr(limpet_static, optimize(speed))]
fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let mut options = Options::new(args, "rEesa:d:i:n:N:p:t:u:");
    let request = Request::parse(shell, &mut options)?;
    if request.timeout.is_some_and(|timeout| timeout.is_zero()) {
        shell.read_ahead.release();
        return Ok((fd::wait_readable(request.descriptor, request.timeout) == Ok(true)).into());
    }
    let names = options.operands();
    if let Some(first) = names.first().filter(|first| !scan::is_name(first)) {
        Subscripts::for_builtin(shell)
            .parse_target(shell, first)
            .ok_or_else(|| Unwind::Failed(shell.invalid_name(first)))?;
    }

    let mut line = Line::default();
    let status = line.read(shell, &request)?;
    let ifs = if request.delimiter.is_some() { Ifs::of(shell) } else { Ifs::new(b"") };
    let mut fields = Fields::new(&line, &ifs);
    match (request.array, names.split_last()) {
        (Some(name), _) => fill_array(shell, name, fields)?,
        (None, None) => {
            let reply = shell.name_of(Known::Reply).clone();
            expand::assign(shell, &reply, Value::Scalar(Text::new(&line.text)), Mode::Replace)?;
        }
        (None, Some((last, others))) => {
            for name in others {
                assign(shell, name, fields.next().unwrap_or_default())?;
            }
            assign(shell, last, fields.rest())?;
        }
    }
    Ok(status)
}

impl<'a> Request<'a> {
    #[inline]
    fn parse(shell: &mut Shell, options: &mut Options<'a>) -> Flow<Self> {
        let mut request = Self { descriptor: fd::STDIN, delimiter: Some(b'\n'), ..Self::default() };
        while let Some(flag) = shell.next_flag(options)? {
            match flag.letter {
                b'r' => request.is_raw = true,
                b's' => request.is_silent = true,
                b'e' | b'E' => {
                    Feature::Interactive
                        .require(&[b'-', flag.letter])
                        .map_err(|message| shell.fail_for_feature(&message))?;
                    request.completions = if flag.letter == b'E' {
                        Some(Source::Context)
                    } else {
                        request.completions.or(Some(Source::Files))
                    };
                }
                b'a' => request.array = Some(flag.value),
                b'p' => request.prompt = flag.value,
                b'i' => request.initial_text = flag.value,
                b'd' => request.delimiter = request.delimiter.map(|_| flag.value.first().copied().unwrap_or(0)),
                b'u' => request.descriptor = descriptor(shell, flag.value)?,
                b't' => {
                    let timeout = number::parse_seconds(flag.value);
                    request.timeout = Some(timeout.ok_or_else(|| invalid(shell, flag.value, "timeout specification"))?);
                }
                letter => {
                    let limit = count(flag.value).ok_or_else(|| shell.fail_builtin(&number::complaint(flag.value)))?;
                    request.limit = Some(limit as usize);
                    request.delimiter = request.delimiter.filter(|_| letter == b'n');
                }
            }
        }
        Ok(request)
    }
}

/// The value of `-u`.
pub(super) fn descriptor(shell: &Shell, text: &[u8]) -> Flow<Fd> {
    let descriptor = count(text).ok_or_else(|| invalid(shell, text, "file descriptor specification"))?;
    if shell.read_ahead.has_input(descriptor) || fd::is_open(descriptor) {
        return Ok(descriptor);
    }
    Err(shell.fail_builtin(&bytes!(descriptor, ": invalid file descriptor: ", sys::Errno::BADF)))
}

fn count(text: &[u8]) -> Option<i32> {
    i32::try_from(number::parse(text)?).ok().filter(|&count| count >= 0)
}

#[cold]
pub(super) fn invalid(shell: &Shell, text: &[u8], what: &str) -> Unwind {
    shell.fail_builtin(&bytes!(text, ": invalid ", what))
}

#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
fn assign(shell: &mut Shell, name: &[u8], field: &[u8]) -> Flow<()> {
    // `_` is the usual name for a field to skip, and the shell sets it anew as soon as `read` ends.
    let is_overwritten = |variable: &Variable| variable.is(Attributes::DYNAMIC) && !variable.is(Attributes::READONLY);
    if name == b"_" && shell.variables.get(shell.name_of(Known::Underscore)).is_some_and(is_overwritten) {
        return Ok(());
    }
    shell.assign_named(name, Text::new(field))
}

fn fill_array(shell: &mut Shell, name: &[u8], fields: Fields<'_>) -> Flow<()> {
    let name = indexed_array(shell, name)?;
    expand::assign_array(shell, &name, ArrayValue::from(fields.map(Text::new).collect::<Vec<_>>()), Mode::Replace)
}

/// The name of a variable that is, or can become, an indexed array.
pub(super) fn indexed_array(shell: &mut Shell, text: &[u8]) -> Flow<Name> {
    if !scan::is_name(text) {
        return Err(Unwind::Failed(shell.invalid_name(text)));
    }
    let name = Name::new(text);
    if shell.resolved(&name).is_some_and(|variable| matches!(variable.value, Value::Associative(_))) {
        return Err(shell.fail_builtin(&bytes!(text, ": not an indexed array")));
    }
    Ok(name)
}
