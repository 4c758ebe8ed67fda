//! Runs every `tests/cases/TOPIC.cases`, with the shell's shortcuts on and off.
//!
//! ```text
//! #### shift past the end fails and changes nothing
//! set -- a b; shift 3; echo $? $#
//! ---
//! 1 2
//! ```
//!
//! The script runs as `./case.sh` in a fresh folder, and `$SHELL_UNDER_TEST` names the shell. What follows `---` is
//! its standard output, but for newlines at the end. A title that ends in `[differs]` marks a deliberate difference
//! from Bash. Commands before the first case of a file start each of its scripts. A topic that starts with
//! `bash53` holds what Bash 5.3 does, and only that release can prove it. `[needs FEATURE]` in a title, or in a
//! comment before the first case of a file, leaves those cases out of a build without that cargo feature.
//!
//! | Variable              | Effect                                                  |
//! |-----------------------|---------------------------------------------------------|
//! | `LIMPET_CASES`        | Run only the cases whose `TOPIC: title` holds this text |
//! | `LIMPET_CASES_EXCEPT` | Leave out those that hold any line of this text         |
//! | `LIMPET_TEST_SHELL`   | Test this binary, such as a static build                |
//! | `LIMPET_TEST_ONCE`    | Run each case only with the shortcuts on                |
//! | `LIMPET_TEST_BASH`    | Run this Bash instead, to prove the expected values     |
//! | `LIMPET_TEST_BASH53`  | With that, the Bash that proves the cases of 5.3        |

mod common;

use common::folder::Folder;
use common::process;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

/// Cases spend much of their time waiting for children.
const WORKERS: usize = 8;

/// The mark of each feature that cases can need, and whether it is built.
const FEATURES: [(&str, bool); 2] =
    [("[needs inspect]", cfg!(feature = "inspect")), ("[needs interactive]", cfg!(feature = "interactive"))];

struct Case {
    name: String,
    place: String,
    script: Vec<u8>,
    expected: Option<Vec<u8>>,
}

impl Case {
    /// The Bash that can prove this case, if one is named.
    fn judge(&self) -> Option<PathBuf> {
        let variable = if self.name.starts_with("bash53") { "LIMPET_TEST_BASH53" } else { "LIMPET_TEST_BASH" };
        env::var_os(variable).filter(|_| !self.name.ends_with("[differs]")).map(PathBuf::from)
    }
}

fn needs_missing_feature(line: &str) -> bool {
    FEATURES.iter().any(|&(mark, is_built)| !is_built && line.contains(mark))
}

fn read_cases(path: &Path) -> Vec<Case> {
    let topic = path.file_stem().unwrap().display();
    let mut cases: Vec<Case> = Vec::new();
    let mut prelude = Vec::new();
    for (line, number) in fs::read(path).unwrap().split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let place = || format!("{}:{number}", path.display());
        match (line.strip_prefix(b"#### "), cases.last_mut()) {
            (Some(title), _) => {
                let name = format!("{topic}: {}", String::from_utf8_lossy(title).trim());
                cases.push(Case { name, place: place(), script: prelude.clone(), expected: None });
            }
            (None, Some(Case { expected: Some(expected), .. })) => expected.extend(line),
            (None, Some(case)) if without_final_newlines(line) == b"---" => case.expected = Some(Vec::new()),
            (None, Some(case)) => case.script.extend(line),
            (None, None) if needs_missing_feature(&String::from_utf8_lossy(line)) => return Vec::new(),
            (None, None) if matches!(line[0], b'#' | b'\n') => {}
            (None, None) => prelude.extend(line),
        }
    }
    cases.retain(|case| !needs_missing_feature(&case.name));
    cases
}

fn without_final_newlines(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1)]
}

/// Runs a case, and describes what was wrong.
fn check(case: &Case, shell: &Path, settings: &[(&str, &str)]) -> Result<(), String> {
    let heading = format!("{}: {} {settings:?}", case.place, case.name);
    let expected = without_final_newlines(case.expected.as_ref().ok_or(format!("{heading}\nhas no `---` line\n"))?);
    let folder = Folder::new();
    folder.write("case.sh", &case.script);
    let (output, ending) = match process::run(process::command(shell, &folder).arg("./case.sh").envs(settings.to_vec()))
    {
        Ok(output) if without_final_newlines(&output.stdout) == expected => return Ok(()),
        Ok(output) => (output.clone(), output.status.to_string()),
        Err(output) => (output, "timed out".to_string()),
    };
    let show =
        |text: &[u8]| String::from_utf8_lossy(without_final_newlines(&text[..text.len().min(4000)])).into_owned();
    let (expected, printed, errors) = (show(expected), show(&output.stdout), show(&output.stderr));
    Err(format!("{heading}\n--- expected\n{expected}\n--- printed\n{printed}\n--- errors ({ending})\n{errors}\n"))
}

#[test]
fn cases() {
    run_folder("tests/cases", &[]);
}

/// These run with limpet's utilities first in `PATH`, or under `LIMPET_TEST_BASH` with the machine's.
#[test]
#[cfg(feature = "utilities")]
fn utilities() {
    let links = Folder::new();
    let shell = process::shell_under_test();
    let listed = process::run(process::command(&shell, &links).args(["--list", "--all"])).unwrap().stdout;
    for name in String::from_utf8(listed).unwrap().lines().filter(|_| env::var_os("LIMPET_TEST_BASH").is_none()) {
        std::os::unix::fs::symlink(&shell, links.path().join(name)).unwrap();
    }
    run_folder("tests/utilities", &[("PATH", &format!("{}:/usr/bin:/bin", links.path().display()))]);
}

#[test]
#[ignore = "needs root, and the static binary as LIMPET_TEST_SHELL"]
fn system() {
    run_folder("tests/system", &[]);
}

#[test]
#[ignore = "needs the locale sources of the GNU C library, and a build that links it"]
fn locales() {
    run_folder("tests/locales", &[]);
}

fn run_folder(folder: &str, settings: &[(&str, &str)]) {
    let is_proof = env::var_os("LIMPET_TEST_BASH").is_some();
    let filter = env::var("LIMPET_CASES").unwrap_or_default();
    let files = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let mut cases: Vec<Case> = files.flat_map(|path| read_cases(&path)).collect();
    cases.retain(|case| case.name.contains(&filter) && (!is_proof || case.judge().is_some()));
    for except in env::var("LIMPET_CASES_EXCEPT").unwrap_or_default().lines() {
        cases.retain(|case| !case.name.contains(except));
    }
    assert!(!cases.is_empty() || !filter.is_empty(), "{folder} has no case");

    let shell = process::shell_under_test();
    let without_shortcuts = [settings, &[("LIMPET_SHORTCUTS", "off")]].concat();
    let runs_once = env::var_os("LIMPET_TEST_ONCE").is_some();
    let verdict = |case: &Case| match case.judge().filter(|_| is_proof) {
        Some(bash) => check(case, &bash, settings),
        None if runs_once => check(case, &shell, settings),
        None => check(case, &shell, settings).and_then(|()| check(case, &shell, &without_shortcuts)),
    };
    let queue = Mutex::new(cases.iter());
    let work = || std::iter::from_fn(|| queue.lock().unwrap().next()).filter_map(|case| verdict(case).err()).collect();
    let mut failures: Vec<String> = thread::scope(|scope| {
        let workers: [thread::ScopedJoinHandle<Vec<String>>; WORKERS] = std::array::from_fn(|_| scope.spawn(work));
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    failures.sort();
    println!("{}\ncases: {} passed, {} failed", failures.join("\n"), cases.len() - failures.len(), failures.len());
    assert!(failures.is_empty(), "{} of {} cases failed", failures.len(), cases.len());
}
