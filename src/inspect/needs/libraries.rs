//! Finding a program's loader and libraries in an image, where the loader of glibc or of musl would.

use super::elf::Elf;
use super::image::{Image, contains};
use super::paths::folder;
use crate::inspect::words::is_among;
use sys::file;
use text::scan::Scanner;
use text::{Text, append, bytes};

/// Each build of glibc has some of these compiled in.
const GLIBC_FOLDERS: &str = "/lib/*-linux-*:/usr/lib/*-linux-*:/lib64:/usr/lib64:/lib64/lp64d:/usr/lib64/lp64d:\
    /lib32:/usr/lib32:/lib:/usr/lib";
const MUSL_FOLDERS: &str = "/lib:/usr/local/lib:/usr/lib";

/// The libraries that musl's loader holds within itself.
const PARTS_OF_MUSL: &str = "libc libdl libm libpthread librt libutil libxnet";

/// The program, or a library that has been found.
struct Object {
    /// As it was asked for.
    name: Text,
    path: Vec<u8>,
    elf: Elf,
    /// The folders that the object which asked for it passes on.
    inherited: Vec<u8>,
}

/// Fails with what the program at `path` in the image lacks. `library_path` is `LD_LIBRARY_PATH`.
pub(super) fn check(image: &Image<'_>, path: &[u8], elf: Elf, library_path: &[u8]) -> Result<(), Vec<u8>> {
    let (Some(loader), cpu) = (elf.loader.clone(), elf.cpu) else { return Ok(()) };
    let load = |path: &[u8]| Elf::read(&image.resolve(path)?).filter(|elf| elf.cpu == cpu);
    let lacks = |what: &[u8]| bytes!("needs ", what, ", which the image lacks for ", cpu.name());
    let loader_elf = load(&loader).filter(|_| image.program(&loader, b"").is_some());
    let loader_elf = loader_elf.ok_or_else(|| lacks(&bytes!("the loader ", loader)))?;
    let musl = file::base_name(&loader).strip_prefix(b"ld-musl-").map(|rest| Scanner::new(rest).until(b'.'));
    let (cache, system) = match musl {
        Some(architecture) => (Vec::new(), musl_folders(image, &loader, architecture)),
        None => (image.read(b"/etc/ld.so.cache").unwrap_or_default(), glibc_folders(image, &loader)),
    };
    let mut objects = vec![
        Object { name: Text::default(), path: path.to_vec(), elf, inherited: Vec::new() },
        Object { name: file::base_name(&loader).into(), path: loader.to_vec(), elf: loader_elf, inherited: Vec::new() },
    ];
    let mut next = 0;
    while let Some(object) = objects.get(next) {
        next += 1;
        let [rpath, runpath] = [&object.elf.rpath, &object.elf.runpath].map(|list| with_origin(list, &object.path));
        // To glibc, RUNPATH is for the object's own libraries alone, and hides any RPATH from it.
        let (before_cache, inherited) = match musl {
            Some(_) => {
                let inherited = bytes!(runpath, ":", rpath, ":", object.inherited);
                (bytes!(library_path, ":", inherited), inherited)
            }
            None if object.elf.runpath.is_some() => (bytes!(library_path, ":", runpath), object.inherited.clone()),
            None => (bytes!(rpath, ":", object.inherited, ":", library_path), bytes!(rpath, ":", object.inherited)),
        };
        let (libraries, versions) = (object.elf.libraries.clone(), object.elf.versions.clone());
        for name in libraries {
            let is_in_loader = musl.is_some() && is_among(Scanner::new(&name).until(b'.'), PARTS_OF_MUSL);
            if is_in_loader || objects.iter().any(|object| object.name == name) {
                continue;
            }
            let mut paths = image.candidates(&name, &before_cache);
            // The cache holds each library's path as a string.
            let is_entry = |entry: &&[u8]| entry.starts_with(b"/") && file::base_name(entry) == &*name;
            paths.extend(cache.split(|&byte| byte == 0).filter(is_entry).map(<[u8]>::to_vec));
            paths.extend(image.candidates(&name, &system));
            let (elf, path) =
                paths.into_iter().find_map(|path| Some((load(&path)?, path))).ok_or_else(|| lacks(&name))?;
            objects.push(Object { name, path, elf, inherited: inherited.clone() });
        }
        for (name, version) in versions.iter().filter(|_| musl.is_none()) {
            if objects.iter().any(|object| object.name == *name && !object.elf.has_version(version)) {
                return Err(lacks(&bytes!(version, " of ", name)));
            }
        }
    }
    Ok(())
}

/// A list of folders, in which `$ORIGIN` has become the folder of `path`.
fn with_origin(list: &Option<Text>, path: &[u8]) -> Vec<u8> {
    let (mut scanner, mut expanded) = (Scanner::new(list.as_deref().unwrap_or_default()), Vec::new());
    while !scanner.is_done() {
        if scanner.eat_all(b"$ORIGIN") || scanner.eat_all(b"${ORIGIN}") {
            expanded.extend_from_slice(folder(path));
        } else {
            expanded.extend(scanner.byte());
        }
    }
    expanded
}

fn musl_folders(image: &Image<'_>, loader: &[u8], architecture: &[u8]) -> Vec<u8> {
    let list = image.read(&bytes!(folder(folder(loader)), "/etc/ld-musl-", architecture, ".path"));
    let list = list.unwrap_or_else(|| bytes!(MUSL_FOLDERS));
    list.iter().map(|&byte| if byte == b'\n' { b':' } else { byte }).collect()
}

/// The usual folders that this loader names. It never reads ld.so.conf, which only `ldconfig` does.
fn glibc_folders(image: &Image<'_>, loader: &[u8]) -> Vec<u8> {
    let (code, mut list) = (image.read(loader).unwrap_or_default(), Vec::new());
    for path in image.candidates(b"", GLIBC_FOLDERS.as_bytes()) {
        if contains(&code, &bytes!(path, 0_u8)) || !contains(&code, b"/etc/ld.so.cache") {
            append!(&mut list, path, ":");
        }
    }
    list
}
