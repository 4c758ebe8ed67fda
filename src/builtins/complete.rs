//! The builtins of programmable completion.

use super::read;
use crate::completion::{self, ACTIONS};
use crate::exec::{Builtin, Shell};
use crate::expand::{self, ArrayValue, Mode};
use crate::state::{CompOptions, Compspec, Flow, Target, Unwind, past_locals};
use applets::options::Options;
use std::rc::Rc;
use sys::Status;
use text::{Text, append, bytes, quote, scan};

pub const COMPLETE: Builtin = Builtin::regular(
    "complete",
    "[-abcdefgjksuv] [-pr] [-DEI] [-o option] [-A action] [-G globpat] [-W wordlist] [-F function] [-C command] \
     [-X filterpat] [-P prefix] [-S suffix] [name ...]",
    complete,
)
.help(
    "Say what Tab offers for the arguments of each NAME.

-A ACTION   names of a kind: alias (-a), builtin (-b), command (-c),
            directory (-d), export (-e), file (-f), group (-g), job (-j),
            keyword (-k), service (-s), user (-u), variable (-v), arrayvar,
            binding, disabled, enabled, function, helptopic, hostname,
            running, setopt, shopt, signal or stopped
-G, -W      the paths that match a pattern; the words of a list
-F, -C      what a function puts in COMPREPLY; the lines a command prints
-X          drop what matches a pattern
-P, -S      put text before or after each match
-o OPTION   bashdefault, default, dirnames, filenames, fullquote, noquote,
            nosort, nospace or plusdirs
-D, -E, -I  in place of NAME: any other command; an empty line; a first word
-p, -r      print or remove what was said of each NAME, or of all",
);

pub const COMPGEN: Builtin = Builtin::regular(
    "compgen",
    "[-abcdefgjksuv] [-o option] [-A action] [-G globpat] [-W wordlist] [-F function] [-C command] [-X filterpat] \
     [-P prefix] [-S suffix] [word]",
    compgen,
)
.help(
    "Print the completions of WORD, and fail if there are none.

-V ARRAY  put them in an array instead

The other options are those of `complete'.",
);

pub const COMPOPT: Builtin = Builtin::regular("compopt", "[-o|+o option] [-DEI] [name ...]", compopt).help(
    "Turn options of `complete -o' on (-o) or off (+o), or print them.

With no NAME, -D, -E or -I, it acts on the completion under way.",
);

/// The options that stand for a name, the strongest first.
const STAND_INS: [(u8, &[u8]); 3] =
    [(b'D', Compspec::DEFAULT), (b'E', Compspec::EMPTY_LINE), (b'I', Compspec::INITIAL_WORD)];

/// The arguments of any of the three.
#[derive(Default)]
struct Arguments {
    compspec: Compspec,
    /// `+o`
    turned_off: CompOptions,
    /// The letter of each option.
    letters: Vec<u8>,
    /// `-V`
    array: Option<Text>,
    names: Vec<Text>,
}

#[inline(never)]
fn parse(shell: &mut Shell, args: &[Text], spec: &'static str) -> Flow<Arguments> {
    let (mut parsed, mut options) = (Arguments::default(), Options::new(args, spec));
    let compspec = &mut parsed.compspec;
    while let Some(flag) = shell.next_flag(&mut options)? {
        parsed.letters.push(flag.letter);
        let is_action = |&(_, name, letter): &(_, &str, u8)| {
            flag.letter == letter || flag.letter == b'A' && flag.value == name.as_bytes()
        };
        if let Some((action, ..)) = ACTIONS.iter().copied().find(is_action) {
            compspec.actions |= action.bit();
        } else if flag.letter == b'A' {
            return Err(fail_for_value(shell, "", flag.value, ": invalid action name"));
        } else if flag.letter == b'o' {
            let named = CompOptions::NAMES.iter().find(|entry| entry.0.as_bytes() == flag.value);
            let (_, option) = named.ok_or_else(|| fail_for_value(shell, "", flag.value, ": invalid option name"))?;
            let set = if flag.is_on { compspec.options.get_mut() } else { &mut parsed.turned_off };
            *set = set.with(*option);
        } else if flag.letter == b'F' && flag.value.iter().any(|byte| b" \t\n;&|<>()".contains(byte)) {
            return Err(fail_for_value(shell, "`", flag.value, "': not a valid identifier"));
        } else if flag.letter == b'V' {
            if !scan::is_name(flag.value) {
                return Err(fail_for_value(shell, "`", flag.value, "': not a valid identifier"));
            }
            parsed.array = Some(flag.value.into());
        } else if let Some(place) = memchr::memchr(flag.letter, Compspec::LETTERS) {
            compspec.values[place] = Some(flag.value.into());
        }
    }
    parsed.names = match STAND_INS.iter().find(|entry| parsed.has(entry.0)) {
        Some(&(_, name)) => vec![name.into()],
        None => options.operands().to_vec(),
    };
    Ok(parsed)
}

impl Arguments {
    #[inline(never)]
    fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter)
    }
}

#[cold]
fn fail_for_value(shell: &Shell, before: &str, value: &[u8], after: &str) -> Unwind {
    shell.report_error(&bytes!(before, value, after));
    Unwind::Failed(Status::USAGE)
}

fn complete(shell: &mut Shell, args: &[Text]) -> Flow {
    let mut arguments = parse(shell, args, "abcdefgjksuvprDEIo:A:G:W:F:C:X:P:S:")?;
    if arguments.has(b'p') || arguments.letters.is_empty() && arguments.names.is_empty() {
        if arguments.names.is_empty() {
            shell.completion.compspecs.iter().for_each(|(name, _)| arguments.names.push(name.clone()));
        }
        return for_each_compspec(shell, &arguments.names, &|shell, name, compspec| {
            shell.print(&as_command(name, compspec))
        });
    }
    if arguments.has(b'r') {
        if arguments.names.is_empty() {
            shell.completion.compspecs.clear();
        }
        return for_each_compspec(shell, &arguments.names, &|shell, name, _| {
            Ok(shell.completion.compspecs.remove(name).into())
        });
    }
    if arguments.names.is_empty() {
        return Err(shell.fail_with_usage());
    }
    let compspec = Rc::new(arguments.compspec);
    for name in &arguments.names {
        *shell.completion.compspecs.entry(name) = compspec.clone();
    }
    Ok(Status::SUCCESS)
}

fn compgen(shell: &mut Shell, args: &[Text]) -> Flow {
    let arguments = parse(shell, args, "abcdefgjksuvV:o:A:G:W:F:C:X:P:S:")?;
    if arguments.letters.is_empty() {
        return Ok(Status::SUCCESS);
    }
    for &letter in b"FC" {
        if arguments.has(letter) {
            shell.report_error(&bytes!("warning: -", letter, " option may not work as you expect"));
        }
    }
    let word = arguments.names.first().map_or(&[][..], |word| word);
    let matches = completion::generate(shell, &arguments.compspec, word)?;
    if let Some(array) = &arguments.array {
        return fill_array(shell, array, &matches).map(|()| Status::from(!matches.is_empty()));
    }
    let mut lines = Vec::new();
    for name in &matches {
        append!(&mut lines, name, "\n");
    }
    if lines.is_empty() { Ok(Status::FAILURE) } else { shell.print(&lines) }
}

/// The matches are data, so not even an array of integers evaluates them.
fn fill_array(shell: &mut Shell, array: &[u8], matches: &[Vec<u8>]) -> Flow<()> {
    let name = read::indexed_array(shell, array)?;
    expand::assign_array(shell, &name, ArrayValue::default(), Mode::Replace)?;
    let Target { name, is_global, .. } = shell.resolve(&name).unwrap_or_else(|| Target::from(&name));
    let mut elements = Vec::new();
    matches.iter().for_each(|text| elements.push(Text::new(text)));
    past_locals(shell, &name, is_global, |shell| shell.put(&name, elements.into()));
    Ok(())
}

fn compopt(shell: &mut Shell, args: &[Text]) -> Flow {
    let arguments = parse(shell, args, "+DEIo:")?;
    let changed = |options: CompOptions| options.with(arguments.compspec.options.get()).without(arguments.turned_off);
    let show = |shell: &mut Shell, name: &[u8], options| {
        if arguments.has(b'o') {
            return Ok(Status::SUCCESS);
        }
        let unlisted = if shell.follows_bash_5_3() { CompOptions::default() } else { CompOptions::FULL_QUOTE };
        shell.print(&bytes!("compopt ", listed(options, Listing::AllBut(unlisted)), as_operand(name), "\n"))
    };
    if !arguments.names.is_empty() {
        return for_each_compspec(shell, &arguments.names, &|shell, name, compspec| {
            compspec.options.update(changed);
            show(shell, name, compspec.options.get())
        });
    }
    let Some(attempt) = &mut shell.completion.attempt else {
        return Err(shell.fail_builtin(b"not currently executing completion function"));
    };
    attempt.options = changed(attempt.options);
    let (name, options) = (attempt.command.clone(), attempt.options);
    show(shell, &name, options)
}

/// Acts on the compspec of each name, and fails if one has none.
#[inline(never)]
fn for_each_compspec(shell: &mut Shell, names: &[Text], act: &dyn Fn(&mut Shell, &[u8], &Compspec) -> Flow) -> Flow {
    let mut status = Status::SUCCESS;
    for name in names {
        match shell.completion.compspecs.get(name).cloned() {
            Some(compspec) => drop(act(shell, name, &compspec)?),
            None => status = shell.report_error(&bytes!(name, ": no completion specification")),
        }
    }
    Ok(status)
}

/// Which options are listed when they are off.
#[derive(Clone, Copy)]
enum Listing {
    AllBut(CompOptions),
    OnlyOn,
}

#[inline(never)]
fn listed(options: CompOptions, listing: Listing) -> Vec<u8> {
    let mut text = Vec::new();
    for &(name, option) in CompOptions::NAMES {
        if options.has(option) || matches!(listing, Listing::AllBut(unlisted) if !unlisted.has(option)) {
            append!(&mut text, if options.has(option) { "-o " } else { "+o " }, name, " ");
        }
    }
    text
}

/// The `complete` that would make this compspec again.
fn as_command(name: &[u8], compspec: &Compspec) -> Vec<u8> {
    let mut text = bytes!("complete ", listed(compspec.options.get(), Listing::OnlyOn));
    for &wanted in b"abcdefgjksuv " {
        for &(action, name, letter) in ACTIONS {
            match letter {
                _ if letter != wanted || compspec.actions & action.bit() == 0 => {}
                b' ' => append!(&mut text, "-A ", name, " "),
                _ => append!(&mut text, "-", letter, " "),
            }
        }
    }
    for (&letter, value) in Compspec::LETTERS.iter().zip(&compspec.values) {
        if let Some(value) = value {
            let is_bare = letter == b'F' && !quote::has_special(value);
            append!(&mut text, "-", letter, " ", if is_bare { value.to_vec() } else { quote::single(value) }, " ");
        }
    }
    bytes!(text, as_operand(name), "\n")
}

#[inline(never)]
fn as_operand(name: &[u8]) -> Vec<u8> {
    match STAND_INS.iter().find(|entry| entry.1 == name) {
        Some(&(letter, _)) => bytes!("-", letter),
        None if name.is_empty() || quote::has_special(name) => quote::single(name),
        None => name.to_vec(),
    }
}
