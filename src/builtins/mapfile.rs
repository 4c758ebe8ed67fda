//! `mapfile` and `readarray`

use super::read;
use crate::exec::{Builtin, Origin, Shell};
use crate::expand::{self, ArrayValue, Key, Mode};
use crate::state::{Flow, Target, Unwind, Value, past_locals};
use applets::options::Options;
use sys::fd::{self, Fd};
use sys::{Errno, Status};
use text::scan::Scanner;
use text::{Text, bytes, number, quote};

pub const MAPFILE: Builtin = Builtin::regular(
    "mapfile",
    "[-d delim] [-n count] [-O origin] [-s count] [-t] [-u fd] [-C callback] [-c quantum] [array]",
    run,
)
.help(
    "Read lines into an indexed array, by default MAPFILE.\n\n\
     -d DELIM     end each line at this character, or at a NUL if it is empty\n\
     -n COUNT     read at most this many lines; 0 means all\n\
     -O ORIGIN    start at this index, and do not empty the array first\n\
     -s COUNT     skip this many lines first\n\
     -t           leave out the delimiters\n\
     -u FD        read this descriptor\n\
     -C CALLBACK  run this now and then, given the next index and line\n\
     -c QUANTUM   run it once in this many lines; the default is 5000",
);

pub const READARRAY: Builtin = MAPFILE.named("readarray");

struct Request<'a> {
    descriptor: Fd,
    delimiter: u8,
    limit: u32,
    origin: Option<u32>,
    skipped: u32,
    trims: bool,
    callback: Option<&'a [u8]>,
    quantum: u32,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let mut options = Options::new(args, "d:n:O:s:tu:C:c:");
    let request = Request::parse(shell, &mut options)?;
    let name = match options.operands().first() {
        Some(name) if name.is_empty() => {
            shell.report_error(b"empty array variable name");
            return Ok(Status::USAGE);
        }
        name => read::indexed_array(shell, name.map_or(b"MAPFILE", |name| name))?,
    };
    expand::assign_array(shell, &name, ArrayValue::default(), Mode::appending_if(request.origin.is_some()))?;
    let Target { name, is_global, .. } = shell.resolve(&name).unwrap_or_else(|| Target::from(&name));

    let mut lines = Lines { request: &request, buffer: Vec::new(), position: 0 };
    for _ in 0..request.skipped {
        if lines.next(shell)?.is_none() {
            break;
        }
    }
    let mut count = 0_u64;
    while (request.limit == 0 || count < request.limit.into())
        && let Some(line) = lines.next(shell)?
    {
        let index = i64::from(request.origin.unwrap_or(0)) + count as i64;
        count += 1;
        if let Some(callback) = request.callback.filter(|_| count.is_multiple_of(request.quantum.into())) {
            shell.finish_reading();
            match shell.run_text(bytes!(callback, " ", index, " ", quote::single(&line)), Origin::File, shell.line) {
                Ok(_) | Err(Unwind::Misused(_)) => {}
                Err(unwind) => return Err(unwind),
            }
        }
        past_locals(shell, &name, is_global, |shell| {
            expand::store(shell, &name, Some(Key::Number(index)), Value::Scalar(line), Mode::Replace)
        })?;
    }
    shell.finish_reading();
    Ok(Status::SUCCESS)
}

impl<'a> Request<'a> {
    fn parse(shell: &mut Shell, options: &mut Options<'a>) -> Flow<Self> {
        let mut request = Self {
            descriptor: fd::STDIN,
            delimiter: b'\n',
            limit: 0,
            origin: None,
            skipped: 0,
            trims: false,
            callback: None,
            quantum: 5000,
        };
        while let Some(flag) = shell.next_flag(options)? {
            let at_least = |lowest, what| {
                let count = number::parse(flag.value).and_then(|count| u32::try_from(count).ok());
                count.filter(|&count| count >= lowest).ok_or_else(|| read::invalid(shell, flag.value, what))
            };
            match flag.letter {
                b'd' => request.delimiter = flag.value.first().copied().unwrap_or(0),
                b'n' => request.limit = at_least(0, "line count")?,
                b'O' => request.origin = Some(at_least(0, "array origin")?),
                b's' => request.skipped = at_least(0, "line count")?,
                b'c' => request.quantum = at_least(1, "callback quantum")?,
                b'u' => request.descriptor = read::descriptor(shell, flag.value)?,
                b'C' => request.callback = Some(flag.value),
                _ => request.trims = true,
            }
        }
        Ok(request)
    }
}

struct Lines<'a> {
    request: &'a Request<'a>,
    buffer: Vec<u8>,
    /// Where the next line starts.
    position: usize,
}

impl Lines<'_> {
    fn next(&mut self, shell: &mut Shell) -> Flow<Option<Text>> {
        let Request { descriptor, delimiter, .. } = *self.request;
        // If all the input is wanted and nothing else runs meanwhile, reading need not stop at each line.
        let stop = Some(delimiter).filter(|_| self.request.limit != 0 || self.request.callback.is_some());
        let mut searched = self.position;
        let end = loop {
            if let Some(offset) = memchr::memchr(delimiter, &self.buffer[searched..]) {
                break searched + offset + 1;
            }
            self.buffer.drain(..std::mem::take(&mut self.position));
            searched = self.buffer.len();
            match shell
                .await_input(descriptor)?
                .and_then(|()| shell.read_ahead.read(descriptor, stop, usize::MAX, &mut self.buffer))
            {
                Ok(0) => break searched,
                Ok(_) => shell.note_progress()?,
                Err(Errno::INTR) => shell.handle_signals()?,
                Err(errno) => {
                    // To Bash this is the end of input, and no failure.
                    shell.report_error(&bytes!("read error: ", descriptor, ": ", errno));
                    break searched;
                }
            }
        };
        let line = &self.buffer[std::mem::replace(&mut self.position, end)..end];
        let kept = line.strip_suffix(&[delimiter]).filter(|_| self.request.trims).unwrap_or(line);
        Ok((!line.is_empty()).then(|| Text::new(Scanner::new(kept).until(0))))
    }
}
