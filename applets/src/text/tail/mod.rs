//! `tail`

mod follow;
mod old_form;

use crate::context::{Context, Explain, Input, Result, failure};
use crate::support::choice::choose;
use crate::support::excerpt::{self, Amount, Headers, Passed, Unit};
use crate::support::filter::{input_name, line_end};
use crate::support::size::{self, Problem};
use crate::support::{duration, quoting};
use crate::utility::{Args, Utility, options};
use follow::{Followed, Following, Identity};
use rustix::fs::{FileType, SeekFrom, seek};
use rustix::process::Pid;
use std::time::Duration;

pub const TAIL: Utility = Utility::new("tail", "[OPTION]... [FILE]...", run)
    .about("Print the end of files: 10 lines, unless told otherwise.\nA COUNT may end in b, K, kB, M, MB and so on.")
    .options(OPTIONS)
    .rewrite(old_form::rewrite)
    .restartable();

options! {
    enum Opt {
        Bytes = "-c --bytes=COUNT": "so many bytes; +COUNT starts at that byte",
        Lines = "-n --lines=COUNT": "so many lines; +COUNT starts at that line",
        Follow = "-f --follow[=HOW]": "print what is added, keeping to the `descriptor` or the `name`",
        FollowName = "-F": "--follow=name --retry",
        Retry = "--retry": "wait for a file that cannot be opened",
        Pid = "--pid=PID": "stop following when this process has ended",
        Interval = "-s --sleep-interval=SECONDS": "look at least this often (1)",
        Patience = "--max-unchanged-stats=N": "look the name up again after N idle rounds (5)",
        Quiet = "-q --quiet --silent": "never name the files",
        Verbose = "-v --verbose": "always name the files",
        Zero = "-z --zero-terminated": "lines end in NUL",
        NoInotify = "---disable-inotify": "only look at intervals",
        NoSeeking = "---presume-input-pipe": "read files from start to end",
        Digits = "-NUM": "-n NUM, as the only option and with one file at most",
    }
}

/// Which part of each file is printed at first.
#[derive(Clone, Copy)]
struct Part {
    amount: Amount,
    /// Whether the amount is what is left out at the start.
    is_from_start: bool,
    may_seek: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (part, following) = read_options(context, args)?;
    if following.is_none() && !part.is_from_start && part.amount.count == 0 {
        return Ok(());
    }
    if following.is_some() {
        context.need_process()?;
    }
    let naming = args.last_of(&[Opt::Quiet, Opt::Verbose]);
    let mut headers = Headers::new(naming.map_or(args.operands().len() > 1, |option| option == Opt::Verbose));
    let mut files = Vec::new();
    for path in args.operands_or("-") {
        let opened = excerpt::open(context, path);
        let mut input = context.report(opened)?;
        if let Some(input) = &mut input {
            headers.print(context, path)?;
            let printed = part.print(context, input).when("error reading", input_name(path));
            context.report(printed)?;
        }
        // POSIX has `-f` do nothing for a pipe on standard input.
        let is_pipe = |input: &Input| input.stat().is_ok_and(|stat| stat.kind == FileType::Fifo);
        if let Some(following) = &following
            && !(path == b"-" && input.as_ref().is_some_and(is_pipe))
        {
            files.push(Followed::new(context, following, path, input)?);
        }
    }
    match following {
        Some(following) if !files.is_empty() => following.run(context, &mut files, &mut headers),
        _ => Ok(()),
    }
}

fn read_options(context: &mut Context, args: &Args) -> Result<(Part, Option<Following>)> {
    let lines = Unit::Lines(line_end(args.has(Opt::Zero)));
    let (mut amount, mut is_from_start) = (Amount { count: 10, unit: lines }, false);
    let (mut identity, mut writer, mut interval, mut patience) = (None, None, Duration::from_secs(1), 5);
    for (option, value) in args.options_as_given() {
        let text = value.unwrap_or_default();
        match option {
            Opt::Bytes | Opt::Lines => {
                is_from_start |= text.starts_with(b"+");
                let unit = if option == Opt::Bytes { Unit::Bytes } else { lines };
                amount = Amount::parse(text.strip_prefix(b"-").unwrap_or(text), unit)?;
            }
            Opt::Follow => {
                let (how, meanings) = (value.unwrap_or(b"descriptor"), [Identity::Descriptor, Identity::Name]);
                identity = Some(choose("--follow", how, "descriptor name", &meanings)?);
            }
            Opt::FollowName => identity = Some(Identity::Name),
            Opt::Pid => {
                let id = size::parse(text, "").and_then(|id| i32::try_from(id).map_err(|_| Problem::TooLarge));
                writer = Pid::from_raw(id.map_err(|problem| problem.to_error("invalid PID", text))?);
            }
            Opt::Interval => {
                let seconds = duration::parse_seconds(text);
                interval = seconds.ok_or_else(|| failure!("invalid number of seconds: ", quoting::value(text)))?;
            }
            Opt::Patience => {
                let what = "invalid maximum number of unchanged stats between opens";
                patience = size::parse(text, "").map_err(|problem| problem.to_error(what, text))?;
            }
            Opt::Digits => return Err(failure!("option used in invalid context -- ", text[..1])),
            _ => {}
        }
    }
    let retries = args.has(Opt::Retry) || args.has(Opt::FollowName);
    match identity {
        None if retries => context.warn(b"warning: --retry ignored; --retry is useful only when following")?,
        Some(Identity::Descriptor) if retries => {
            context.warn(b"warning: --retry only effective for the initial open")?
        }
        Some(Identity::Name) if args.operands_or("-").any(|path| path == b"-") => {
            return Err(failure!("cannot follow '-' by name"));
        }
        _ => {}
    }
    if identity.is_none() && writer.is_some() {
        context.warn(b"warning: PID ignored; --pid=PID is useful only when following")?;
    }
    amount.count = amount.count.saturating_sub(is_from_start.into());
    let uses_inotify = !args.has(Opt::NoInotify);
    let following = identity.map(|identity| Following { identity, retries, writer, interval, patience, uses_inotify });
    Ok((Part { amount, is_from_start, may_seek: !args.has(Opt::NoSeeking) }, following))
}

impl Part {
    fn print(self, context: &mut Context, input: &mut Input) -> Result<()> {
        if let Some(distance) = self.distance(context, input)? {
            seek(input.descriptor(context)?, SeekFrom::Current(distance as i64))?;
        } else if self.is_from_start {
            self.amount.pass_first(context, input, Passed::Dropped)?;
        } else {
            self.amount.pass_all_but_last(context, input, Passed::Dropped)?;
            return context.write(input.take(input.buffered().len()));
        }
        context.copy_out(input)
    }

    /// How far to seek, if the start can be found without reading all that comes before it.
    fn distance(self, context: &mut Context, input: &mut Input) -> Result<Option<u64>> {
        match (self.may_seek, self.is_from_start, self.amount.unit) {
            (true, false, _) => self.amount.distance_to_last(context, input),
            (true, true, Unit::Bytes) if input.is_regular() && self.amount.count <= input.stat()?.size => {
                Ok(Some(self.amount.count))
            }
            _ => Ok(None),
        }
    }
}
