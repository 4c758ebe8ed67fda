//! `limpet --needs`: the programs that scripts can call.
//!
//! A `Search` visits each script and those that it sources, and notes a `Use` for each call. Nothing is run, so every
//! branch counts. Names that turn out to be functions are dropped at the end, since a function may be defined after its
//! use.
//!
//! Start at `calls`, which decides what a simple command calls. `wrappers` knows the programs that start another,
//! `paths` works out the paths that scripts build from their own, `sourced` finds the file that `source` would read,
//! and `image` looks for programs under another root.
//!
//! The examples in `docs/needs.md` are run as tests.

mod calls;
mod image;
mod paths;
mod sourced;
mod wrappers;

use super::script::Script;
use super::{IsBuiltin, answer};
use crate::name::Name;
use paths::Knowledge;
use sys::{Status, fd, file};
use text::{Text, append, bytes};

pub struct NeedsOptions<'a> {
    pub scripts: &'a [Text],
    /// List only what the image in this directory lacks.
    pub root: Option<&'a [u8]>,
    /// List each use, with its place.
    pub json: bool,
}

/// Fails with 1 if the image lacks a program, and with 2 if a script cannot be read or parsed.
pub fn needs(options: &NeedsOptions<'_>, is_builtin: IsBuiltin<'_>) -> Status {
    if let Some(root) = options.root.filter(|root| !file::is_directory(root)) {
        fd::write_error(&bytes!("limpet: ", root, ": not a directory\n"));
        return Status::USAGE;
    }
    let mut search =
        Search { root: options.root, is_builtin, knowledge: Knowledge::default(), found: Found::default() };
    for path in options.scripts {
        match Script::read_or_report(path) {
            Some(script) => search.main_script(&script),
            None => search.found.has_failed = true,
        }
    }
    let Found { mut uses, functions, has_failed, .. } = search.found;
    uses.retain(|call| !(call.may_be_function && functions.iter().any(|name| *name.text() == call.program)));
    let mut programs: Vec<_> = uses.iter().map(|call| call.program.clone()).collect();
    programs.sort_unstable();
    programs.dedup();
    if let Some(root) = options.root {
        programs.retain(|program| !image::has_program(root, program));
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

/// A search through some scripts, and those that they source.
struct Search<'a> {
    root: Option<&'a [u8]>,
    is_builtin: IsBuiltin<'a>,
    knowledge: Knowledge,
    found: Found,
}

#[derive(Default)]
struct Found {
    uses: Vec<Use>,
    /// Aliases too.
    functions: Vec<Name>,
    /// The device and inode of each file that has been searched.
    files: Vec<(u64, u64)>,
    has_failed: bool,
}

#[derive(PartialEq)]
struct Use {
    program: Text,
    file: Text,
    line: usize,
    /// Only at the end is it known which names the scripts define themselves.
    may_be_function: bool,
}

fn append_json(text: &mut Vec<u8>, programs: &[Text], uses: &[Use]) {
    text.push(b'[');
    let mut separator = "\n";
    for program in programs {
        for call in uses.iter().filter(|call| call.program == *program) {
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
