//! `limpet --needs`: the programs that scripts can call.
//!
//! A `Search` visits each script and those that it sources, and notes a `Use` for each call. Nothing is run, so every
//! branch counts. Names that turn out to be functions are dropped at the end, since a function may be defined after its
//! use.
//!
//! Start at `calls`, which decides what a simple command calls. `wrappers` knows the programs that start another,
//! `values` what variables and arguments can hold, `paths` the paths that scripts build from their own, and `sourced`
//! finds the file that `source` would read.
//!
//! With `--root`, `verdict` judges each use. `image` looks for files under that root, `elf` reads what a program needs,
//! and `libraries` looks for that.
//!
//! The examples in `docs/needs.md` are run as tests.

mod calls;
mod elf;
mod image;
mod libraries;
mod paths;
mod sourced;
mod values;
mod verdict;
mod wrappers;

use super::script::Script;
use super::{IsBuiltin, answer, visible};
use crate::name::Name;
use sys::{Status, fd, file};
use text::{Text, append, bytes};
use values::Values;
use verdict::Judge;

pub struct NeedsOptions<'a> {
    pub scripts: &'a [Text],
    /// List only what the image in this directory lacks.
    pub root: Option<&'a [u8]>,
    /// List each use, with its place.
    pub json: bool,
}

/// Fails with 1 if the image cannot run a program, and with 2 if a script cannot be read or parsed.
pub fn needs(options: &NeedsOptions<'_>, is_builtin: IsBuiltin<'_>) -> Status {
    if let Some(root) = options.root.filter(|root| !file::is_directory(root)) {
        fd::write_error(&bytes!("limpet: ", root, ": not a directory\n"));
        return Status::USAGE;
    }
    let mut search =
        Search { root: options.root, is_builtin, values: Values::default(), budget: 0, found: Found::default() };
    for path in options.scripts {
        match Script::read_or_report(path) {
            Some(script) => search.main_script(&script),
            None => search.found.has_failed = true,
        }
    }
    let Found { mut uses, functions, warnings, has_failed, .. } = search.found;
    warnings.iter().for_each(|warning| report(&warning.file, warning.line, &warning.message));
    uses.retain(|call| !(call.may_be_function && functions.iter().any(|name| *name.text() == call.program)));
    let mut programs: Vec<_> = uses.iter().map(|call| call.program.clone()).collect();
    programs.sort_unstable();
    programs.dedup();
    if let Some(root) = options.root {
        let judge = Judge::new(root);
        uses = failing_uses(&judge, &programs, &uses);
        programs.retain(|program| uses.iter().any(|call| call.program == *program));
    }
    let status = if has_failed { Status::USAGE } else { Status::from(options.root.is_none() || programs.is_empty()) };
    let mut text = Vec::new();
    if options.json {
        append_json(&mut text, &programs, &uses);
    } else {
        programs.iter().for_each(|program| append!(&mut text, program, "\n"));
    }
    answer(&text, status)
}

/// The uses that would fail in the image. It reports each reason, once for a program and each time for an option.
fn failing_uses(judge: &Judge<'_>, programs: &[Text], uses: &[Use]) -> Vec<Use> {
    let mut failing = Vec::new();
    for program in programs {
        let mut judged: Option<(&Use, bool)> = None;
        for call in uses.iter().filter(|call| call.program == *program) {
            let tell = |reason: &[u8]| report(&call.file, call.line, &bytes!(program, ": ", reason));
            let cannot_start = match judged {
                Some((earlier, cannot_start)) if earlier.is_found_as(call) => cannot_start,
                _ => {
                    let is_told = judged.is_some_and(|(_, cannot_start)| cannot_start);
                    judge
                        .check(call)
                        .inspect_err(|reason| {
                            if !is_told {
                                tell(reason)
                            }
                        })
                        .is_err()
                }
            };
            judged = Some((call, cannot_start));
            let refusal = judge.refusal(call).inspect(|refusal| tell(&bytes!("limpet's would refuse this: ", refusal)));
            if cannot_start || refusal.is_some() {
                failing.push(call.clone());
            }
        }
    }
    failing
}

fn report(file: &[u8], line: usize, message: &[u8]) {
    fd::write_error(&bytes!(visible(&bytes!(file, ":", line, ": ", message)), "\n"));
}

/// A search through some scripts, and those that they source.
struct Search<'a> {
    root: Option<&'a [u8]>,
    is_builtin: IsBuiltin<'a>,
    values: Values,
    /// How many more commands may be put together from values, each of which can lead to several more.
    budget: usize,
    found: Found,
}

#[derive(Clone, Default)]
struct Found {
    uses: Vec<Use>,
    /// Aliases too.
    functions: Vec<Name>,
    /// The device and inode of each file that has been searched.
    files: Vec<(u64, u64)>,
    warnings: Vec<Warning>,
    has_failed: bool,
}

#[derive(Clone)]
struct Warning {
    file: Text,
    line: usize,
    message: Vec<u8>,
}

#[derive(Clone, PartialEq)]
struct Use {
    program: Text,
    file: Text,
    line: usize,
    /// Only at the end is it known which names the scripts define themselves.
    may_be_function: bool,
    /// The program, such as `busybox`, of which it is an applet.
    multicall: Option<Text>,
    /// The folders that `PATH` and `LD_LIBRARY_PATH` may list at that point.
    path: Text,
    library_path: Text,
    /// What limpet's utility of this name would say to the options.
    refusal: Option<Vec<u8>>,
}

impl Use {
    fn is_found_as(&self, other: &Self) -> bool {
        self.path == other.path && self.library_path == other.library_path && self.multicall == other.multicall
    }
}

fn append_json(text: &mut Vec<u8>, programs: &[Text], uses: &[Use]) {
    text.push(b'[');
    let mut separator = "\n";
    for program in programs {
        let mut places: Vec<_> = uses.iter().filter(|call| call.program == *program).collect();
        places.dedup_by(|one, other| one.line == other.line && one.file == other.file);
        for call in places {
            let (program, file) = (json_string(program), json_string(&call.file));
            append!(text, separator, "  {\"program\": ", program, ", \"file\": ", file, ", \"line\": ", call.line, "}");
            separator = ",\n";
        }
    }
    append!(text, if programs.is_empty() { "]\n" } else { "\n]\n" });
}

/// JSON has no room for bytes that are not UTF-8, so each run of them becomes U+FFFD.
fn json_string(text: &[u8]) -> Vec<u8> {
    let mut quoted = bytes!("\"");
    for chunk in text.utf8_chunks() {
        for byte in chunk.valid().bytes() {
            match byte {
                b'"' | b'\\' => append!(&mut quoted, "\\", byte),
                ..b' ' => append!(&mut quoted, "\\u00", b'0' + byte / 16, b"0123456789abcdef"[usize::from(byte % 16)]),
                _ => quoted.push(byte),
            }
        }
        append!(&mut quoted, if chunk.invalid().is_empty() { "" } else { "\\ufffd" });
    }
    quoted.push(b'"');
    quoted
}
