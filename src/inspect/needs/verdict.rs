//! Whether a program can run in an image, and if not, why not and what would help.

use super::elf::{self, Cpu, Elf};
use super::image::{Image, STANDARD_PATH, contains};
use super::paths::folder;
use super::wrappers::interpreters;
use super::{Use, libraries};
use crate::inspect::words::is_among;
use applets::Utility;
use sys::{executable, file, start};
use text::{bytes, quote};

/// What limpet answers to, besides its applets and utilities.
const SHELL_NAMES: &str = "bash rbash sh alias bg cd command fc fg getopts hash jobs read type umask unalias wait";

/// As in Linux: how many scripts may each be the interpreter of the next, and how much of a `#!` line counts.
const MOST_INTERPRETERS: usize = 5;
const LONGEST_LINE: usize = 256;

pub(super) struct Judge<'a> {
    image: Image<'a>,
    /// The image is the root of this process, as in a step of a container's build.
    is_inside: bool,
    /// That of the image's shell, or else of this process.
    cpu: Option<Cpu>,
    /// Where the image's limpet is on this machine.
    limpet: Option<Vec<u8>>,
}

impl<'a> Judge<'a> {
    pub fn new(root: &'a [u8]) -> Self {
        let (image, is_inside) = (Image::new(root), file::is_same_file(root, b"/"));
        let own = file::read_link(b"/proc/self/exe").ok().or_else(|| start::executable().map(<[u8]>::to_vec));
        let names = ["sh", "bash", "limpet", "/limpet", "env"];
        let mut known: Vec<_> =
            names.iter().filter_map(|name| image.program(name.as_bytes(), STANDARD_PATH.as_bytes())).collect();
        let limpet = known.iter().find(|path| file::base_name(path) == b"limpet").cloned();
        let limpet = limpet.or(own.clone().filter(|_| is_inside));
        known.truncate(if is_inside { 0 } else { known.len() });
        let cpu = known.iter().chain(&own).find_map(|path| Elf::read(path)).map(|elf| elf.cpu);
        Self { image, is_inside, cpu, limpet }
    }

    /// Fails with the reason why the program cannot start.
    pub fn check(&self, call: &Use) -> Result<(), Vec<u8>> {
        let multicall = call.multicall.as_ref().and_then(|name| Some((name, self.find(name, call)?)));
        if let Some((name, path)) = multicall {
            // Such a program lists its applets as strings. What does not even name itself is a stand-in.
            let code = file::read(&path).unwrap_or_default();
            if code.starts_with(elf::MAGIC) && contains(&code, file::base_name(name)) {
                let has_applet = contains(&code, &bytes!(0_u8, call.program, 0_u8));
                return if has_applet { Ok(()) } else { Err(bytes!("no applet of the image's ", name)) };
            }
        }
        self.check_program(&call.program, call, 0)
    }

    /// What limpet would say to the options, if the program is limpet's or would be once it is linked.
    pub fn refusal(&self, call: &Use) -> Option<Vec<u8>> {
        let is_limpet = || self.find(&call.program, call).is_none_or(|path| self.is_limpet(&path));
        call.refusal.clone().filter(|_| call.multicall.is_none() && is_limpet())
    }

    fn find(&self, name: &[u8], call: &Use) -> Option<Vec<u8>> {
        // Inside the image, the environment is the image's too.
        let own = start::environment_variable(b"PATH").filter(|_| self.is_inside);
        let own = own.filter(|_| contains(&call.path, STANDARD_PATH.as_bytes())).unwrap_or_default();
        self.image.program(name, &bytes!(call.path, ":", own))
    }

    fn check_program(&self, name: &[u8], call: &Use, depth: usize) -> Result<(), Vec<u8>> {
        let path = self.find(name, call).ok_or_else(|| self.explain_absence(name, call))?;
        // A file may be executable and not readable, and one with no header is a script for the shell.
        let header = file::read_start(&path, LONGEST_LINE).unwrap_or_default();
        if header.starts_with(elf::MAGIC) {
            let elf = Elf::read(&path).ok_or_else(|| bytes!("a damaged ELF file, or no program"))?;
            if let Some(cpu) = self.cpu.filter(|cpu| !cpu.runs(elf.cpu)) {
                return Err(bytes!("built for ", elf.cpu.name(), ", but the image is for ", cpu.name()));
            }
            let own = start::environment_variable(b"LD_LIBRARY_PATH").filter(|_| self.is_inside).unwrap_or_default();
            libraries::check(&self.image, &path[self.image.root.len()..], elf, &bytes!(call.library_path, ":", own))?;
        } else if crate::exec::is_binary(&header) {
            return Err(bytes!("a binary file that Linux cannot run"));
        }
        let name = file::base_name(name).trim_ascii_end();
        if self.is_limpet(&path) && !is_in_limpet(name) && !is_among(name, "limpet ash dash") {
            return Err(bytes!("a link to limpet, which does not have it"));
        }
        for interpreter in interpreters(&header) {
            if depth == MOST_INTERPRETERS {
                return Err(bytes!("too many levels of interpreters"));
            }
            self.check_program(&interpreter, call, depth + 1)
                .map_err(|reason| bytes!("needs the interpreter ", interpreter, ": ", reason))?;
        }
        Ok(())
    }

    fn is_limpet(&self, path: &[u8]) -> bool {
        file::base_name(path) == b"limpet"
            || executable::is_running(path)
            || self.limpet.as_ref().is_some_and(|limpet| file::is_same_file(limpet, path))
    }

    fn explain_absence(&self, name: &[u8], call: &Use) -> Vec<u8> {
        let is_there = self.image.candidates(name, &call.path).iter().any(|path| self.image.resolve(path).is_some());
        let problem = if is_there { "not executable" } else { "not in the image" };
        match file::base_name(name) {
            [.., b'\r'] => bytes!(problem, "; the line ends in a carriage return"),
            base if is_in_limpet(base) => bytes!(problem, "; limpet has it", self.way_to_link(name, call)),
            _ => bytes!(problem, "; limpet does not have it"),
        }
    }

    /// The command that links a program to the image's limpet, after the words that lead up to it.
    fn way_to_link(&self, name: &[u8], call: &Use) -> Vec<u8> {
        let Image { root } = self.image;
        let standard = self.image.candidates(name, b"/usr/bin:/bin");
        let mut places = self.image.candidates(name, &call.path);
        places.splice(..0, standard.into_iter().filter(|path| places.contains(path)).collect::<Vec<_>>());
        let existing = places.iter().find_map(|path| self.image.resolve(folder(path)));
        let first = places.first().map_or(&b"/usr/bin"[..], |path| folder(path));
        let directory =
            existing.clone().unwrap_or_else(|| bytes!(root, "/", first.strip_prefix(b"/").unwrap_or(first)));
        let (name, link) = (file::base_name(name), file::join(&directory, file::base_name(name)));
        let shown = quote::if_needed(if directory.is_empty() { b"/" } else { &directory });
        let (lead, limpet) = match &self.limpet {
            Some(path) => (": ", quote::if_needed(path.strip_prefix(root).unwrap_or(path))),
            None => (", once it is the image's /usr/bin/limpet: ", bytes!("/usr/bin/limpet")),
        };
        // Inside, there may be no `mkdir` or `ln`. Outside, the image's limpet may be for another CPU.
        let mkdir = if self.is_inside { bytes!(limpet, " --applet mkdir") } else { bytes!("mkdir") };
        let preparation = if existing.is_none() { bytes!(mkdir, " -p ", shown, " && ") } else { Vec::new() };
        let is_taken = file::link_metadata(&link).is_ok();
        let command = match self.is_inside {
            true => bytes!(limpet, " --install ", shown, if is_taken { " --force " } else { " " }, name),
            false => bytes!(if is_taken { "ln -sf " } else { "ln -s " }, limpet, " ", quote::if_needed(&link)),
        };
        bytes!(lead, preparation, command)
    }
}

fn is_in_limpet(name: &[u8]) -> bool {
    is_among(name, SHELL_NAMES)
        || applets::ALL.iter().any(|applet| applet.name.as_bytes() == name)
        || Utility::named(name).is_some()
}
