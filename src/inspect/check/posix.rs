//! What a script uses that POSIX does not have.

use super::Checker;
use super::report::Severity;
use crate::inspect::words::{constant, each_part, has_brace_expansion, is_among, split_assignments};
use crate::syntax::{Action, CommandKind, Construct, Expansion, Operator, Parameter, Part, Seen, Substitution, Word};
use memchr::memmem;
use text::bytes;
use text::scan::{Scanner, continues_name, is_name};

const TOKENS: &str = "[[ function select coproc |& &> &>> <<< ;& ;;&";

const VARIABLES: &str = "BASH BASHOPTS BASHPID COMPREPLY COMP_CWORD COMP_WORDS DIRSTACK EPOCHREALTIME EPOCHSECONDS EUID \
    FUNCNAME GROUPS HOSTTYPE MACHTYPE MAPFILE OSTYPE PIPESTATUS RANDOM SECONDS SHELLOPTS SRANDOM UID";

/// The builtins of POSIX that may take any argument that starts with a dash.
const BUILTINS: &str = ". : [ break continue echo eval exit false getopts kill return set shift test times true";

/// The others, each with its options.
const BUILTINS_WITH_OPTIONS: &str = "alias- bg- cd-LP command-pvV exec- export-p fc-elnrs fg- hash-r jobs-lp printf- \
    pwd-LP read-r readonly-p trap- type- ulimit-HSacdfnstv umask-S unalias-a unset-fv wait-";

const SET_OPTIONS: &str =
    "allexport errexit ignoreeof monitor noclobber noexec noglob nolog notify nounset verbose vi xtrace";

impl Checker<'_> {
    pub(super) fn extensions(&mut self, seen: &Seen, offset: usize) {
        match seen {
            Seen::Token(token) if is_among(token.as_bytes(), TOKENS) => self.flag(offset, b"", bytes!("`", token, "'")),
            Seen::Construct(construct) => self.flag(offset, b"", bytes!(describe(*construct))),
            Seen::Function(name) if !is_name(name) => self.flag(offset, b"", bytes!("the function name `", name, "'")),
            Seen::Word(word) => self.word_extensions(word, offset),
            Seen::Command(words) => self.command_extensions(words, offset),
            _ => {}
        }
    }

    /// Lists `what`, at the first `sign` from `offset` on.
    fn flag(&mut self, offset: usize, sign: &[u8], what: Vec<u8>) {
        self.add(Severity::NotPosix, self.script.locate(sign, offset), what);
    }

    fn word_extensions(&mut self, word: &Word, offset: usize) {
        if word.source.starts_with(b"~+") || word.source.starts_with(b"~-") {
            self.flag(offset, b"", bytes!("`", word.source[..2], "'"));
        }
        if has_brace_expansion(word) {
            self.flag(offset, b"{", bytes!("brace expansion"));
        }
        each_part(&word.parts, &mut |part| {
            let found = match part {
                Part::Translated(_) => Some(("$\"", "`$\"...\"'")),
                Part::ProcessOutput(_) => Some(("<(", "process substitution")),
                Part::ProcessInput(_) => Some((">(", "process substitution")),
                Part::Command(substitution) if substitution.is_braced() => Some(("${", "`${ command; }'")),
                Part::Command(substitution) if reads_file(substitution) => Some(("$(", "`$(<file)'")),
                Part::Arithmetic(expression) => {
                    self.arithmetic_variables(&expression.word, offset);
                    arithmetic_extension(&expression.word)
                }
                Part::Literal(text) if memmem::find(text, b"[^").is_some() => Some(("[^", "`[^...]' for `[!...]'")),
                Part::Expansion(expansion) => expansion_extension(expansion).map(|what| ("${", what)),
                Part::BadSubstitution(_) => Some(("${", "this form of `${...}'")),
                _ => None,
            };
            if let Some((sign, what)) = found {
                self.flag(offset, sign.as_bytes(), bytes!(what));
            }
            let parameter = match part {
                Part::Parameter(parameter, _) => parameter,
                Part::Expansion(expansion) if !matches!(expansion.operator, Operator::Test(..)) => &expansion.parameter,
                _ => return,
            };
            if let Parameter::Variable(name) = parameter {
                self.variable(name, offset);
            }
        });
    }

    fn variable(&mut self, name: &[u8], offset: usize) {
        if is_among(name, VARIABLES) || name.starts_with(b"BASH_") && name != b"BASH_VERSION" {
            self.flag(offset, name, bytes!("the variable ", name));
        }
    }

    /// Checks the variables that an expression names without a `$`.
    fn arithmetic_variables(&mut self, expression: &Word, offset: usize) {
        for part in &expression.parts {
            let Part::Literal(text) = part else { continue };
            text.split(|&byte| !continues_name(byte)).for_each(|name| self.variable(name, offset));
        }
    }

    fn command_extensions(&mut self, words: &[Word], offset: usize) {
        let (assignments, mut words) = split_assignments(words);
        while let [command, rest @ ..] = words
            && command.source == "command"
            && rest.first().is_some_and(|next| !next.source.starts_with(b"-"))
        {
            words = rest;
        }
        let declares = words.first().is_some_and(|name| is_among(&name.source, "export readonly"));
        for assignment in assignments.iter().chain(words.iter().filter(|word| declares && word.traits.is_assignment)) {
            let mut scanner = Scanner::new(&assignment.source);
            scanner.name();
            match scanner.peek() {
                Some(b'+') => self.flag(offset, &assignment.source, bytes!("`+='")),
                Some(b'[') => self.flag(offset, &assignment.source, bytes!("an array")),
                _ => {}
            }
        }
        let Some(name) = words.first().and_then(constant) else { return };
        if !(self.is_builtin)(&name) || self.is_function(&name) {
            return;
        }
        let args: Vec<_> = words[1..].iter().map(|word| constant(word).unwrap_or_default()).collect();
        let mut listed = BUILTINS_WITH_OPTIONS.as_bytes().split(|&byte| byte == b' ');
        let letters = listed.find_map(|entry| entry.strip_prefix(&*name)?.strip_prefix(b"-"));
        if letters.is_none() && !is_among(&name, BUILTINS) {
            self.flag(offset, &name, bytes!("the builtin `", name, "'"));
        } else if name == b"read" && args.iter().all(|arg| arg == b"-r") {
            self.flag(offset, &name, bytes!("`read' without a variable"));
        } else if name == b"." && args.len() > 1 {
            self.flag(offset, &name, bytes!("arguments for a sourced file"));
        } else if let Some(arg) =
            letters.and_then(|letters| other_option(&args, letters)).or(other_operand(&name, &args))
        {
            self.flag(offset, arg, bytes!("`", arg, "' for `", name, "'"));
        }
    }
}

/// The first option that has a letter other than `letters`.
fn other_option<'a>(args: &'a [Vec<u8>], letters: &[u8]) -> Option<&'a Vec<u8>> {
    let mut options = args.iter().take_while(|arg| arg.starts_with(b"-") && **arg != b"--");
    options.find(|option| option[1..].iter().any(|letter| !letters.contains(letter)))
}

fn other_operand<'a>(name: &[u8], args: &'a [Vec<u8>]) -> Option<&'a Vec<u8>> {
    match name {
        b"echo" => args.first().filter(|arg| is_among(arg, "-e -E -ne -en")),
        b"test" | b"[" => other_test_operator(args.split_last().filter(|_| name == b"[").map_or(args, |rest| rest.1)),
        b"trap" => args.iter().skip(1).find(|arg| is_among(arg, "ERR DEBUG RETURN") || arg.starts_with(b"SIG")),
        b"kill" => args.iter().take(2).find(|arg| *arg == b"-n" || arg.starts_with(b"-SIG") || arg.starts_with(b"SIG")),
        b"printf" => args.first().filter(|format| has_other_conversion(format)),
        b"unset" => args.iter().find(|arg| arg.ends_with(b"]")),
        b"set" => other_set_option(args),
        _ => None,
    }
}

fn other_test_operator(args: &[Vec<u8>]) -> Option<&Vec<u8>> {
    let args = &args[args.iter().take_while(|arg| *arg == b"!").count()..];
    match args {
        [operator, _] if is_among(operator, "-a -o -v -N -R") => Some(operator),
        [_, operators @ .., _] => operators.iter().find(|arg| is_among(arg, "== =~")),
        _ => None,
    }
}

fn has_other_conversion(format: &[u8]) -> bool {
    let mut scanner = Scanner::new(format);
    while !scanner.is_done() {
        scanner.until(b'%');
        scanner.byte();
        scanner.take_while(|byte| b"-+ #*.0123456789".contains(&byte));
        if matches!(scanner.byte(), Some(b'q' | b'Q' | b'(')) {
            return true;
        }
    }
    false
}

fn other_set_option(args: &[Vec<u8>]) -> Option<&Vec<u8>> {
    let mut takes_name = false;
    for arg in args.iter().take_while(|arg| **arg != b"--") {
        let is_known = match &arg[..] {
            _ if takes_name => arg.is_empty() || is_among(arg, SET_OPTIONS),
            [b'-' | b'+', letters @ ..] => letters.iter().all(|letter| b"abCefhmnouvx".contains(letter)),
            _ => break,
        };
        if !is_known {
            return Some(arg);
        }
        takes_name = !takes_name && arg.ends_with(b"o");
    }
    None
}

fn describe(construct: Construct) -> &'static str {
    match construct {
        Construct::AnsiCQuotes => "`$'...''",
        Construct::ArithmeticCommand => "`((...))'",
        Construct::Array => "an array",
        Construct::BracedLoop => "braces as the body of a loop",
        Construct::BracketArithmetic => "`$[...]'",
        Construct::DescriptorVariable => "a variable as a descriptor",
        Construct::Duplication => "anything but a digit or `-' after `>&' or `<&'",
        Construct::ExtendedPattern => "an extended pattern",
        Construct::HighDescriptor => "a descriptor above 9",
    }
}

fn expansion_extension(expansion: &Expansion) -> Option<&'static str> {
    Some(match expansion.operator {
        _ if expansion.subscript.is_some() => "an array",
        _ if expansion.is_indirect => "`${!name}'",
        Operator::Names(_) => "`${!prefix*}'",
        Operator::Replace(..) => "`${name/pattern/string}'",
        Operator::Substring(..) => "`${name:offset:length}'",
        Operator::ChangeCase(..) => "changing case in `${...}'",
        Operator::Transform(_) => "`${name@operator}'",
        _ => return None,
    })
}

fn arithmetic_extension(expression: &Word) -> Option<(&'static str, &'static str)> {
    const SIGNS: [(&str, &str); 6] = [
        ("++", "`++'"),
        ("--", "`--'"),
        ("**", "`**'"),
        (",", "the comma operator"),
        ("#", "`base#number'"),
        ("[", "an array"),
    ];
    let has = |sign: &str| {
        expression
            .parts
            .iter()
            .any(|part| matches!(part, Part::Literal(text) if memmem::find(text, sign.as_bytes()).is_some()))
    };
    SIGNS.into_iter().find(|(sign, _)| has(sign))
}

fn reads_file(substitution: &Substitution) -> bool {
    substitution.command.as_ref().is_some_and(|command| {
        matches!(&command.kind, CommandKind::Simple(simple) if simple.words.is_empty() && simple.assignments.is_empty())
            && matches!(&*command.redirections, [only] if matches!(only.action, Action::Open(..)))
    })
}
