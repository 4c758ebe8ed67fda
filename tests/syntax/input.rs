//! How input is taken: by lines, through aliases, and with which line numbers.

use crate::*;
use applets::Text;
use limpet::syntax::{CommandKind, Join, Parser, Prompt, Source, print};

#[derive(Default)]
struct Lines {
    lines: Vec<String>,
    aliases: Vec<(String, String)>,
    prompts: Vec<Prompt>,
    warnings: Vec<(u32, String)>,
}

impl Lines {
    fn of(script: &str) -> Self {
        Self { lines: script.split_inclusive('\n').rev().map(String::from).collect(), ..Self::default() }
    }

    fn printed(&mut self, dialect: Dialect) -> Result<String, SyntaxError> {
        let (mut parser, mut commands) = (Parser::new(1), Vec::new());
        while let Some(command) = parser.next_command(self, dialect)? {
            commands.push(text(print::command(&command)));
        }
        Ok(commands.join("\n"))
    }
}

impl Source for Lines {
    fn read(&mut self, buffer: &mut Vec<u8>, prompt: Prompt) -> bool {
        self.prompts.push(prompt);
        self.lines.pop().map(|line| buffer.extend(line.bytes())).is_some()
    }

    fn alias(&self, name: &[u8]) -> Option<Text> {
        self.aliases.iter().find(|alias| alias.0.as_bytes() == name).map(|alias| alias.1.as_str().into())
    }

    fn warn(&mut self, line: u32, message: &[u8]) {
        self.warnings.push((line, text(message)));
    }
}

fn with_aliases(aliases: &[(&str, &str)], script: &str, dialect: Dialect) -> Result<String, SyntaxError> {
    let aliases = aliases.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    Lines { aliases, ..Lines::of(script) }.printed(Dialect { aliases: true, ..dialect })
}

#[test]
fn nothing_is_read_beyond_the_command() {
    let mut source = Lines::of("\n# note\nf() { cat <<E; }\nbody\nE\nnot for the parser\n");
    let mut parser = Parser::new(1);
    parser.next_command(&mut source, BASH).unwrap();
    assert_eq!(source.lines, ["not for the parser\n"]);
    assert_eq!(text(parser.take_consumed()), "\n# note\nf() { cat <<E; }\nbody\nE\n");
    assert!(parser.is_at_end());
    assert_eq!(parser.line(), 6);
}

#[test]
fn the_prompt_says_how_lines_join() {
    let mut source = Lines::of("\nwhile a\ndo\nb \\\n'c\nd'; done\n");
    Parser::new(1).next_command(&mut source, BASH).unwrap();
    let joins = [Join::Semicolon, Join::Space, Join::Nothing, Join::Newline].map(Prompt::Secondary);
    assert_eq!(source.prompts, [&[Prompt::Primary; 2][..], &joins].concat());
}

#[test]
fn parsing_goes_on_after_a_discarded_line() {
    let (mut parser, mut source) = (Parser::new(1), Lines::of("a=(1 ; 2) b\nnext\n"));
    parser.next_command(&mut source, BASH).unwrap_err();
    parser.discard_line();
    let command = parser.next_command(&mut source, BASH).unwrap().unwrap();
    assert_eq!((command.line, &*text(print::command(&command))), (2, "next"));
}

#[test]
fn a_line_can_be_continued_anywhere() {
    let script = "if x=1 a 2>>f && b <(c) \"${d:-$((1))}\"; then case e in f) ;;& esac; fi";
    let continued: String = script.chars().flat_map(|letter| [letter, '\\', '\n']).collect();
    assert_eq!(Lines::of(&continued).printed(BASH), Lines::of(script).printed(BASH));
}

#[test]
fn a_final_backslash_is_literal_in_a_string_but_not_in_a_file() {
    assert_eq!(text(print::command(&only_command("a b\\", BASH))), "a b\\\\");
    assert_eq!(Lines::of("a b\\").printed(BASH).unwrap(), "a b");
}

#[test]
fn nul_bytes_are_dropped() {
    assert_eq!(Lines::of("ec\0ho '\0'\n").printed(BASH).unwrap(), "echo ''");
}

#[test]
fn here_documents_without_a_proper_end_get_a_warning() {
    let cut_short = "warning: here-document at line 1 delimited by end-of-file (wanted `E')";
    for (script, line, warning, printed) in [
        ("cat <<E\na\n", 2, cut_short, "cat <<E\na\nE\n"),
        ("a $(cat <<E\nb\nE) c\n", 3, cut_short, "a $(cat <<E\nb\nE\n) c"),
        (
            "a $(cat <<E) c\nb\nE\n",
            1,
            "warning: command substitution: 1 unterminated here-document",
            "a $(cat <<E\nb\nE\n) c",
        ),
    ] {
        let mut source = Lines::of(script);
        assert_eq!(source.printed(BASH).unwrap(), printed);
        assert_eq!(source.warnings, [(line, warning.to_string())]);
    }
}

#[test]
fn a_command_has_the_line_that_bash_gives_it() {
    for (script, line) in [
        ("a b \\\n c", 1),
        ("a \\\n b", 2),
        ("a 'b\nc' d", 2),
        ("x=1 \\\n a", 1),
        ("for x in \\\n a; do\n b; done", 1),
        ("case \\\n a in\n esac", 2),
        ("((1 +\n 2))", 2),
        ("[[ a &&\n b ]]", 2),
        ("(\na\n)", 3),
    ] {
        assert_eq!(only_command(script, BASH).line, line, "{script}");
    }
    let CommandKind::Function(function) = only_command("\nf()\n{\n\na\n}", BASH).kind else { panic!() };
    let CommandKind::Group(inner) = &function.body().kind else { panic!() };
    assert_eq!((function.line(), function.body().line, inner.line), (2, 3, 5));
}

#[test]
fn aliases_expand_where_a_command_can_start_and_after_a_blank() {
    let aliases = [
        ("a", "b 1"),
        ("b", "a 2"),
        ("run", "nice "),
        ("begin", "{"),
        ("none", ""),
        ("open", "echo '"),
        ("two", "2"),
        ("skip", "#"),
        ("doc", "cat <<E\nnext"),
    ];
    for (script, printed) in [
        ("a; b a", "a 2 1; b 1 2 a"),
        ("x=1 a; >f a; \\a; 'a'", "x=1 a 2 1; a 2 1 > f; \\a; 'a'"),
        ("run run a a", "nice nice a 2 1 a"),
        ("run >a", "nice > a"),
        ("begin none a; }", "{ a 2 1; }"),
        ("open x'", "echo ' x'"),
        ("two>f", "2 > f"),
        ("skip a\nc", "c"),
        ("doc c\nbody\nE\nlast", "cat <<E\nbody\nE\n\nnext c\nlast"),
        ("case a in\na) a;; esac", "case a in \n    a)\n        a 2 1\n    ;;\nesac"),
    ] {
        assert_eq!(with_aliases(&aliases, script, BASH).unwrap(), printed);
    }
}

#[test]
fn posix_mode_keeps_aliases_off_reserved_words_and_expands_them_in_substitutions() {
    let aliases = [("!", "not"), ("a", "b")];
    assert_eq!(with_aliases(&aliases, "! c $(a)", BASH).unwrap(), "not c $(a)");
    assert_eq!(with_aliases(&aliases, "! c $(a)", POSIX).unwrap(), "! c $(b)");
}

#[test]
fn aliases_that_double_at_each_step_end_in_an_error() {
    let aliases = (0..60).map(|step| (format!("a{step}"), format!("a{0};a{0}", step + 1))).collect();
    let error = Lines { aliases, ..Lines::of("a0") }.printed(Dialect { aliases: true, ..BASH }).unwrap_err();
    assert_eq!(error.kind, limpet::syntax::ErrorKind::TooDeep);
}

#[test]
fn a_body_is_decoded_in_the_locale_of_its_definition() {
    applets::utf8::set_enabled(true);
    let definition = only_command("f() { a $'\\u00e9'; }", BASH);
    applets::utf8::set_enabled(false);
    assert!(text(print::command(&definition)).contains("a 'é'"));
}
