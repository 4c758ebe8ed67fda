//! `limpet --needs --root`: whether the programs of an image can start.

use crate::{Project, answer};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

const X86_64: u16 = 62;
const AARCH64: u16 = 183;
const GLIBC: &str = "/lib64/ld-linux.so.2";
const MUSL: &str = "/lib/ld-musl-x86_64.so.1";

const NEEDED: u64 = 1;
const RPATH: u64 = 15;
const RUNPATH: u64 = 29;
/// Stands for a table of versions, with `LIBRARY VERSION` as its text.
const VERSION: u64 = 0x6fff_fffe;
/// Its text only gets into the table of strings.
const SONAME: u64 = 14;

/// An ELF file with no code.
struct Elf<'a> {
    machine: u16,
    word: usize,
    is_big_endian: bool,
    loader: &'a str,
    entries: &'a [(u64, &'a str)],
}

const STATIC: Elf = Elf { machine: X86_64, word: 8, is_big_endian: false, loader: "", entries: &[] };

impl Elf<'_> {
    fn bytes(&self) -> Vec<u8> {
        const STRINGS: u64 = 256;
        const VERSIONS: u64 = 512;
        const DYNAMIC: u64 = 544;
        const SIZE: u64 = 768;
        let (mut file, word) = (vec![0; SIZE as usize], self.word);
        let mut put = |offset: usize, size: usize, value: u64| {
            file[offset..][..size].copy_from_slice(&value.to_le_bytes()[..size]);
            if self.is_big_endian {
                file[offset..][..size].reverse();
            }
        };
        let mut strings = format!("{}\0", self.loader);
        let mut add = |text: &str| {
            strings += &format!("{text}\0");
            (strings.len() - text.len() - 1) as u64
        };
        let mut entries = vec![(5, STRINGS), (10, VERSIONS - STRINGS)];
        for &(tag, text) in self.entries {
            let Some((library, version)) = text.split_once(' ').filter(|_| tag == VERSION) else {
                entries.push((tag, add(text)));
                continue;
            };
            for (offset, value) in [(4, add(library)), (8, 16), (24, add(version))] {
                put(VERSIONS as usize + offset, 4, value);
            }
            entries.push((tag, VERSIONS));
        }
        for (index, value) in entries.into_iter().flat_map(|(tag, value)| [tag, value]).enumerate() {
            put(DYNAMIC as usize + index * word, word, value);
        }
        let segments = [(1, 0, SIZE), (2, DYNAMIC, SIZE - DYNAMIC), (3, STRINGS, self.loader.len() as u64 + 1)];
        for (index, (kind, offset, size)) in segments.into_iter().enumerate() {
            let entry = 64 + index * (8 + 6 * word);
            put(entry, 4, kind);
            [(1, offset), (2, offset), (4, size)]
                .into_iter()
                .for_each(|(at, value)| put(entry + at * word, word, value));
        }
        put(16, 2, 3);
        put(18, 2, self.machine.into());
        put(24 + word, word, 64);
        put(32 + 3 * word, 2, if self.loader.is_empty() { 2 } else { 3 });
        file[..6].copy_from_slice(&[0x7f, b'E', b'L', b'F', word as u8 / 4, 1 + u8::from(self.is_big_endian)]);
        file[STRINGS as usize..][..strings.len()].copy_from_slice(strings.as_bytes());
        file
    }
}

fn dynamic(loader: &str, entries: &[(u64, &str)]) -> Vec<u8> {
    Elf { loader, entries, ..STATIC }.bytes()
}

/// The script `s`, and an image whose shell is for x86-64.
struct Image(Project);

impl Image {
    fn new(script: &str) -> Self {
        let image = Self(Project::new(&[("s", script)]));
        image.add("bin/sh", STATIC.bytes());
        image
    }

    fn add(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path("image").join(path.trim_start_matches('/'));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }

    fn link(&self, path: &str, target: &str) {
        symlink(target, self.0.path("image").join(path)).unwrap();
    }

    #[track_caller]
    fn passes(&self) {
        assert_eq!(self.0.run("--needs --root image s"), answer(0, "", ""));
    }

    #[track_caller]
    fn fails(&self, program: &str, reason: &str) {
        let expected = answer(1, &format!("{program}\n"), &format!("s:1: {program}: {reason}\n"));
        assert_eq!(self.0.run("--needs --root image s"), expected);
    }

    /// The program `a` lacks this.
    #[track_caller]
    fn lacks(&self, what: &str) {
        self.fails("a", &format!("needs {what}, which the image lacks for 64-bit x86"));
    }
}

const ABSENT: &str = "not in the image; limpet does not have it";

#[test]
fn the_interpreter_of_the_script_is_needed() {
    for (line, program) in [
        ("/bin/zsh -e", "/bin/zsh"),
        (" /bin/env  zsh ", "zsh"),
        ("/bin/env sh -e", "sh -e"),
        ("/bin/env -S zsh -e", "zsh"),
        ("/bin/env -vS -u sh A=sh 'zsh' -e", "zsh"),
        ("/bin/env --split-string=zsh -e", "zsh"),
        ("/bin/dumb-init /bin/zsh", "/bin/zsh"),
    ] {
        let image = Image::new(&format!("#!{line}\n"));
        ["bin/env", "bin/dumb-init"].iter().for_each(|path| image.add(path, ""));
        image.fails(program, ABSENT);
        assert_eq!(image.0.run("--needs s"), answer(0, "", ""));
        image.add(&format!("bin/{}", program.trim_start_matches("/bin/")), "");
        image.passes();
    }
    assert_eq!(Image::new("#!/bin/sh\r\n:\r\n").0.run("--needs --root image s").stdout, "/bin/sh\r\n");
}

#[test]
fn the_interpreters_of_called_scripts_are_needed() {
    let image = Image::new("a");
    image.add("bin/a", "#!/bin/env perl\n");
    image.add("bin/env", "");
    image.fails("a", &format!("needs the interpreter perl: {ABSENT}"));
    image.add("bin/perl", "#!/bin/a\n");
    assert!(image.0.run("--needs --root image s").stderr.ends_with("too many levels of interpreters\n"));
    image.add("bin/perl", STATIC.bytes());
    image.passes();
}

#[test]
fn a_program_needs_its_loader_and_all_its_libraries() {
    let image = Image::new("a");
    image.add("bin/a", dynamic(GLIBC, &[(NEEDED, "libb.so"), (NEEDED, "ld-linux.so.2"), (VERSION, "libb.so B_2")]));
    image.lacks("the loader /lib64/ld-linux.so.2");
    image.add("opt/loader/ld-linux.so.2", STATIC.bytes());
    image.link("lib64", "/opt/loader");
    image.lacks("libb.so");
    image.add("lib/libb.so", Elf { machine: AARCH64, ..STATIC }.bytes());
    image.lacks("libb.so");
    image.add("usr/lib/x86_64-linux-gnu/libb.so", dynamic("", &[(SONAME, "B_1")]));
    image.lacks("B_2 of libb.so");
    image.add("usr/lib/x86_64-linux-gnu/libb.so", dynamic("", &[(SONAME, "B_2"), (NEEDED, "libd.so")]));
    image.lacks("libd.so");
    image.add("opt/d/libd.so", dynamic("", &[(NEEDED, "libb.so")]));
    image.add("etc/ld.so.conf", "/opt/d\n");
    image.lacks("libd.so");
    image.add("etc/ld.so.cache", "glibc-ld.so.cache1.1\0\0/opt/d/libd.so\0");
    image.passes();
}

#[test]
fn libraries_are_looked_for_where_the_program_or_the_script_says() {
    for (script, loader, tag, lacking) in [
        ("a", GLIBC, RPATH, None),
        ("a", GLIBC, RUNPATH, Some("libe.so")),
        ("a", MUSL, RUNPATH, None),
        ("a", GLIBC, SONAME, Some("libb.so")),
        ("export LD_LIBRARY_PATH=/opt/lib; a", GLIBC, SONAME, None),
    ] {
        let image = Image::new(script);
        image.add("opt/bin/a", dynamic(loader, &[(tag, "/no:$ORIGIN/../lib"), (NEEDED, "libb.so")]));
        image.link("bin/a", "/opt/bin/a");
        image.add("opt/lib/libb.so", dynamic("", &[(NEEDED, "libe.so")]));
        [loader, "opt/lib/libe.so"].iter().for_each(|path| image.add(path, STATIC.bytes()));
        lacking.map_or_else(|| image.passes(), |library| image.lacks(library));
    }
}

#[test]
fn musl_has_a_file_of_folders() {
    let image = Image::new("a");
    image.add("bin/a", dynamic(MUSL, &[(NEEDED, "libc.musl-x86_64.so.1"), (NEEDED, "libb.so")]));
    [MUSL, "usr/local/lib/libb.so"].iter().for_each(|path| image.add(path, STATIC.bytes()));
    image.passes();
    image.add("etc/ld-musl-x86_64.path", "/lib\n/opt\n");
    image.lacks("libb.so");
    image.add("opt/libb.so", STATIC.bytes());
    image.passes();
}

#[test]
fn a_program_must_be_for_the_cpu_of_the_image() {
    for (machine, word, is_big_endian, name) in
        [(AARCH64, 8, false, "64-bit ARM"), (X86_64, 4, false, "32-bit x86"), (8, 4, true, "32-bit big-endian MIPS")]
    {
        let (image, foreign) = (Image::new("a"), Elf { machine, word, is_big_endian, ..STATIC }.bytes());
        image.add("bin/a", &foreign);
        image.fails("a", &format!("built for {name}, but the image is for 64-bit x86"));
        image.add("bin/sh", foreign);
        image.passes();
    }
}

#[test]
fn a_damaged_program_is_reported_and_crashes_nothing() {
    let whole = dynamic(GLIBC, &[(NEEDED, "libb.so"), (RPATH, "$ORIGIN"), (VERSION, "libb.so B")]);
    let names = |prefix: &'static str| (4..whole.len()).map(move |index| format!("{prefix}{index}\n"));
    let image = Image::new(&names("cut").chain(names("changed")).collect::<String>());
    [GLIBC, "bin/libb.so"].iter().for_each(|path| image.add(path, dynamic("", &[(SONAME, "B")])));
    for index in 4..whole.len() {
        image.add(&format!("bin/cut{index}"), &whole[..index]);
        image.add(&format!("bin/changed{index}"), [&whole[..index], &[0xff], &whole[index + 1..]].concat());
    }
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_limpet"))
        .args(["--needs", "--root", "image", "s"])
        .current_dir(image.0.path(""))
        .output()
        .unwrap();
    let reasons = String::from_utf8_lossy(&output.stderr);
    let is_cut = |line: &&str| line.contains(": cut") && line.ends_with("a damaged ELF file, or no program");
    assert_eq!((output.status.code(), reasons.lines().filter(is_cut).count()), (Some(1), whole.len() - 4));
}

#[test]
fn programs_are_looked_for_in_the_path_of_the_script() {
    for (script, is_found) in [
        ("export PATH=\"/opt/15/bin:$PATH\"; a; sh x", true),
        ("f() { a; }; home=/opt/15; PATH+=:$home/bin; f", true),
        ("PATH=$PATH:/opt/$version/bin; a", true),
        ("PATH=/opt/15/bin a; sh x", true),
        ("PATH=/opt/15/bin :; a", false),
        ("a; PATH=/opt/15/bin", false),
    ] {
        let image = Image::new(script);
        image.add("opt/15/bin/a", "");
        if is_found { image.passes() } else { image.fails("a", ABSENT) }
    }
    let image = Image::new("PATH=/opt; a");
    image.add("bin/a", "");
    image.fails("a", ABSENT);
}

#[test]
fn a_script_in_the_image_finds_its_neighbours() {
    let project = Project::new(&[("image/app/s", "\"${0%/*}/a\"; PATH=$(dirname \"$0\"); b"), ("image/app/b", "")]);
    assert_eq!(project.run("--needs --root image image/app/s").stdout, "/app/a\ndirname\n");
}

#[test]
fn busybox_must_have_the_applet() {
    let image = Image::new("busybox wget");
    image.add("bin/busybox", [STATIC.bytes(), b"busybox\0ls\0".into()].concat());
    image.fails("wget", "no applet of the image's busybox");
    image.add("bin/busybox", [STATIC.bytes(), b"busybox\0wget\0".into()].concat());
    image.passes();
}

#[test]
fn every_name_of_limpet_is_offered_with_its_link() {
    let names = Project::new(&[]).run(if cfg!(feature = "utilities") { "--list --all" } else { "--list" }).stdout;
    let image = Image::new(&names.lines().map(|name| format!("exec '{name}' --help\n")).collect::<String>());
    image.add("opt/limpet", STATIC.bytes());
    fs::remove_file(image.0.path("image/bin/sh")).unwrap();
    image.link("limpet", "opt/limpet");
    let advice = image.0.run("--needs --root image s").stderr;
    for name in names.lines().filter(|&name| name != "[") {
        assert!(advice.contains(&format!("limpet has it: ln -s /opt/limpet image/bin/{name}\n")), "{name}");
    }
}

#[test]
#[cfg(feature = "utilities")]
fn what_limpet_would_refuse_is_reported() {
    for (script, program, reason) in [
        ("sed -n --wrong", "sed", "limpet's would refuse this: unrecognized option '--wrong'"),
        ("env sed \"$x\" -nY", "sed", "limpet's would refuse this: invalid option -- 'Y'"),
        ("env -Y", "env", "limpet's would refuse this: invalid option -- 'Y'"),
        ("find -context x", "find", "limpet's would refuse this: option '-context' is not supported"),
        ("curl", "curl", "a link to limpet, which does not have it"),
    ] {
        let image = Image::new(&format!("{script}; sed -e -Y -n\"$x\" --expression=\"$x\" -- -Y; env sed -n -e"));
        image.add("bin/limpet", STATIC.bytes());
        ["bin/sed", "bin/env", "bin/find", "bin/curl"].iter().for_each(|path| image.link(path, "limpet"));
        image.fails(program, reason);
        fs::remove_file(image.0.path("image/bin").join(program)).unwrap();
        image.add(&format!("bin/{program}"), "");
        image.passes();
    }
}
