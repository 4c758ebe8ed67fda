//! `limpet --install`, which makes a link for each name.
//!
//! Nothing that is in the way is replaced without `--force`, and the utilities are linked only on request.

use super::tools::{Outcome, all_names, names, no_such_applet, report_error};
use crate::feature::Feature;
use lexopt::Arg::{Long, Value};
use std::os::unix::ffi::OsStringExt;
use sys::{Errno, Status, file, start};
use text::{Text, bytes};

const USAGE: &str = "usage: limpet --install DIRECTORY [--all | NAME...] [--force] [--relative] [--crlf]";

/// With a carriage return, for the `#!` line of a script that was saved with CRLF line ends.
const CRLF_SHELLS: [&str; 2] = ["bash\r", "sh\r"];

struct Request {
    directory: Vec<u8>,
    names: Vec<Text>,
    replaces: bool,
    is_relative: bool,
}

pub fn run(parser: &mut lexopt::Parser) -> Outcome {
    let request = Request::read(parser)?;
    let own = own_path().ok_or_else(|| bytes!("cannot find its own file"))?;
    let target = match request.target(&own) {
        Ok(target) => target,
        Err(errno) => return Ok(report_error(&bytes!(request.directory, ": ", errno))),
    };
    let mut status = Status::SUCCESS;
    for path in request.names.iter().map(|name| file::join(&request.directory, name)) {
        let linked = match file::is_same_file(&path, &own) {
            false => link(&target, &path, request.replaces),
            true if request.is_relative && is_absolute_link(&path) => link(&target, &path, true),
            true => Ok(()),
        };
        match linked {
            Ok(()) => {}
            Err(Errno::EXIST) => status = report_error(&bytes!(path, ": ", Errno::EXIST, " (--force replaces it)")),
            Err(errno) => status = report_error(&bytes!(path, ": ", errno)),
        }
    }
    Ok(status)
}

impl Request {
    fn read(parser: &mut lexopt::Parser) -> Result<Self, Vec<u8>> {
        let (mut directory, mut chosen) = (None, Vec::new());
        let (mut takes_all, mut takes_crlf, mut replaces, mut is_relative) = (false, false, false, false);
        while let Some(arg) = parser.next().map_err(|_| USAGE)? {
            match arg {
                Long("install") if directory.is_none() => directory = parser.optional_value(),
                Long("install") => {}
                Long("all") => takes_all = true,
                Long("crlf") => takes_crlf = true,
                Long("force") => replaces = true,
                Long("relative") => is_relative = true,
                Value(path) if directory.is_none() => directory = Some(path),
                Value(name) => chosen.push(Text::from(name.into_vec())),
                _ => return Err(USAGE.into()),
            }
        }
        let known = all_names();
        if let Some(unknown) = chosen.iter().find(|name| !known.contains(name)) {
            return Err(no_such_applet(unknown));
        }
        let mut names = match (takes_all, chosen.is_empty()) {
            (false, true) => names(),
            (false, false) => chosen,
            (true, true) => Feature::Utilities.require(b"--all").map(|()| known)?,
            (true, false) => return Err(USAGE.into()),
        };
        if takes_crlf {
            names.extend(CRLF_SHELLS.map(Text::from));
        }
        Ok(Self { directory: directory.ok_or(USAGE)?.into_vec(), names, replaces, is_relative })
    }

    /// What each link holds.
    fn target(&self, own: &[u8]) -> Result<Vec<u8>, Errno> {
        if !file::is_directory(&self.directory) {
            return Err(file::metadata(&self.directory).err().unwrap_or(Errno::NOTDIR));
        }
        let name = file::base_name(own);
        if self.is_relative {
            let home = physical_path(&own[..own.len() - name.len()])?;
            return Ok(bytes!(way_between(&physical_path(&self.directory)?, &home), name));
        }
        // Links beside the executable stay right wherever the directory is mounted.
        let is_beside = file::is_same_file(&file::join(&self.directory, name), own);
        Ok(if is_beside { name } else { own }.to_vec())
    }
}

/// The path of a directory without symbolic links, since those change where `..` leads.
fn physical_path(directory: &[u8]) -> Result<Vec<u8>, Errno> {
    let start = file::current_directory()?;
    file::change_directory(directory)?;
    let path = file::current_directory();
    file::change_directory(&start).and(path)
}

/// The steps from one directory to another, each with a slash after it.
fn way_between(from: &[u8], to: &[u8]) -> Vec<u8> {
    fn steps(path: &[u8]) -> impl Iterator<Item = &[u8]> {
        path.split(|&byte| byte == b'/').filter(|step| !step.is_empty())
    }
    let shared = steps(from).zip(steps(to)).take_while(|(one, other)| one == other).count();
    let mut way = b"../".repeat(steps(from).count() - shared);
    steps(to).skip(shared).for_each(|step| text::append!(&mut way, step, "/"));
    way
}

fn is_absolute_link(path: &[u8]) -> bool {
    file::read_link(path).is_ok_and(|target| target.starts_with(b"/"))
}

/// Replacing takes one step, so that there is no moment without a `/bin/sh`.
fn link(target: &[u8], path: &[u8], replaces: bool) -> Result<(), Errno> {
    if !replaces {
        return file::make_link(target, path);
    }
    let passing = bytes!(path, ".limpet-", sys::process::id());
    file::make_link(target, &passing)?;
    file::rename(&passing, path).inspect_err(|_| _ = file::remove(&passing))
}

fn own_path() -> Option<Vec<u8>> {
    let started_by = || match start::executable()? {
        path if path.starts_with(b"/") => Some(path.to_vec()),
        path => Some(file::join(&file::current_directory().ok()?, path.strip_prefix(b"./").unwrap_or(path))),
    };
    file::read_link(b"/proc/self/exe").ok().or_else(started_by)
}
