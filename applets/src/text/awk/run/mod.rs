//! The interpreter, which walks the tree.
//!
//! An expression is asked for a number, a truth, a string or a subscript, whichever its place needs, and only makes a
//! [`Value`] where its type must be kept. Jumps and errors leave by [`Stop`], which is empty so that results fit in
//! registers.

mod builtin;
mod call;
mod compare;
mod evaluate;
mod execute;
mod input;
mod matching;
mod printf;
mod settings;
mod sort;
mod streams;
mod strings;
mod variables;

use super::data::reader::Terminator;
use super::data::record::Record;
use super::data::value::Value;
use super::syntax::Source;
use super::syntax::names::Special;
use super::syntax::tree::{Block, Function, Jump, Program};
use crate::context::{self, Cause, Context, Error, failure};
use sys::Status;
use text::{Text, bytes};

/// Work is cut short, for an error if the interpreter holds one, and else for its last jump.
struct Stop;

type Result<T> = std::result::Result<T, Stop>;

/// Stops with a message made of pieces, as `bytes!` takes them.
macro_rules! fatal {
    ($interpreter:expr, $($piece:expr),+ $(,)?) => {
        $interpreter.fatal(::text::bytes!($($piece),+))
    };
}
use fatal;

struct Interpreter<'a, 'c> {
    context: &'a mut Context<'c>,
    program: &'a Program,
    source: &'a Source,
    /// The globals, and then the arguments of each call that is under way.
    variables: Vec<Value>,
    /// The function that is running, and where its parameters start.
    function: Option<&'a Function>,
    frame: usize,
    /// A stack of strings that are being built. Each user takes its own off again.
    scratch: Vec<u8>,
    record: Record,
    /// Whether each range pattern has started.
    ranges: Vec<bool>,
    input: input::Main,
    streams: Vec<streams::Stream>,
    regexes: matching::Cache,
    random: builtin::Random,
    /// What `RS`, `ORS`, `CONVFMT`, `OFMT` and `IGNORECASE` say. A format is `None` while it is `%.6g`.
    terminator: Terminator,
    output_terminator: Text,
    conversion_format: Option<Text>,
    output_format: Option<Text>,
    ignores_case: bool,
    /// Which of `FS`, `FPAT` and `FIELDWIDTHS` was set last.
    splits_by: Special,
    /// Where the statement that is running is in the source, once the program runs.
    offset: Option<usize>,
    jump: Jump,
    returned: Value,
    error: Option<Error>,
}

pub fn run(
    context: &mut Context,
    program: &Program,
    source: &Source,
    assignments: &[(&[u8], &[u8])],
    operands: &[Text],
) -> context::Result<()> {
    if program.mentions(Special::Procinfo) {
        // Its `pid` and `ppid` must not be the shell's.
        context.need_process()?;
    }
    let mut interpreter = Interpreter {
        context,
        program,
        source,
        variables: Vec::new(),
        function: None,
        frame: 0,
        scratch: Vec::with_capacity(128),
        record: Record::new(),
        ranges: vec![false; program.ranges],
        input: input::Main::default(),
        streams: Vec::new(),
        regexes: matching::Cache::default(),
        random: builtin::Random::new(1.0),
        terminator: Terminator::Byte(b'\n'),
        output_terminator: Text::of_byte(b'\n'),
        conversion_format: None,
        output_format: None,
        ignores_case: false,
        splits_by: Special::Fs,
        offset: None,
        jump: Jump::Exit,
        returned: Value::Unset,
        error: None,
    };
    interpreter.make_globals(operands);
    // What stops it is an `exit`, or an error that it keeps.
    let _ = interpreter.run(assignments);
    interpreter.close_all()
}

impl Interpreter<'_, '_> {
    fn run(&mut self, assignments: &[(&[u8], &[u8])]) -> Result<()> {
        for (name, value) in assignments {
            self.assign_argument(name, value)?;
        }
        let mut outcome = self.special_rule(&self.program.begin, "BEGIN");
        if outcome.is_ok() && self.program.reads_input {
            outcome = self.rules();
        }
        outcome.or_else(|Stop| self.land(Jump::Exit))?;
        self.special_rule(&self.program.end, "END")
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn rules(&mut self) -> Result<()> {
        while self.read_main(true)? {
            if self.execute(&self.program.main).is_err() {
                if self.land(Jump::NextFile).is_ok() {
                    self.end_file()?;
                } else {
                    self.land(Jump::Next)?;
                }
                self.scratch.clear();
                self.variables.truncate(Special::COUNT + self.program.globals.len());
            }
        }
        Ok(())
    }

    /// Runs the rules of a kind that has no record to skip. The parser cannot see a `next` that is in a function.
    fn special_rule(&mut self, block: &Block, kind: &str) -> Result<()> {
        self.execute(block).map_err(|Stop| match (&self.error, self.jump) {
            (None, Jump::NextFile) if kind == "BEGINFILE" => Stop,
            (None, Jump::Next) => fatal!(self, "`next' cannot be called from a `", kind, "' rule"),
            (None, Jump::NextFile) => fatal!(self, "`nextfile' cannot be called from a `", kind, "' rule"),
            _ => Stop,
        })
    }

    /// After a stop, goes on if that was for this jump.
    #[inline(always)]
    fn land(&self, jump: Jump) -> Result<()> {
        if self.jump == jump && self.error.is_none() { Ok(()) } else { Err(Stop) }
    }

    #[inline(always)]
    fn checkpoint(&mut self) -> Result<()> {
        let heeded = self.context.checkpoint();
        self.check(heeded)
    }

    /// Due before making `count` things of `size` bytes, when the program chose the count.
    fn expect_memory(&mut self, count: usize, size: usize) -> Result<()> {
        let total = count.saturating_mul(size);
        if total > i32::MAX as usize {
            return Err(fatal!(self, "out of memory"));
        }
        let granted = self.context.expect_memory(total);
        self.check(granted)
    }

    #[inline(always)]
    fn check<T>(&mut self, result: context::Result<T>) -> Result<T> {
        result.map_err(|error| self.fail(error))
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, error: Error) -> Stop {
        let error = match error.cause() {
            Cause::System(errno) => return fatal!(self, errno),
            Cause::Failure(message) => failure!(self.place(), "fatal: ", message),
            _ => error,
        };
        self.error = Some(error);
        Stop
    }

    #[cold]
    #[inline(never)]
    fn fatal(&mut self, message: Vec<u8>) -> Stop {
        self.fail(failure!(message))
    }

    #[cold]
    fn warn(&mut self, message: &[u8]) -> Result<()> {
        let warned = self.context.warn(&bytes!(self.place(), "warning: ", message));
        self.check(warned)
    }

    /// Where the program and its input have got to, as the start of a message.
    fn place(&self) -> Vec<u8> {
        let line = self.offset.map(|offset| self.source.place(offset)).unwrap_or_default();
        let file = self.special(Special::Filename).text().cloned().unwrap_or_default();
        match self.special(Special::Fnr).number() as i64 {
            0 => line,
            record => bytes!(line, "(FILENAME=", file, " FNR=", record, ") "),
        }
    }

    /// Commands end before the rest of standard output is written, as in GNU awk.
    fn close_all(&mut self) -> context::Result<()> {
        if let Some(error) = self.error.take_if(|error| !error.is_fatal()) {
            self.context.set_status(Status(2));
            self.context.warn(&error.into_reason()?)?;
        }
        self.offset = None;
        while let (None, Some(last)) = (&self.error, self.streams.len().checked_sub(1)) {
            if self.close_stream(last).is_err() {
                let error = self.error.take();
                error.map_or(Ok(()), |error| self.context.report_error(error))?;
            }
        }
        self.error.take().map_or(Ok(()), Err)
    }
}
