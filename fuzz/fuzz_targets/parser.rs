//! The parser and the printer: no panic, and the different ways to read a script agree. Nothing is run.

#![no_main]

use applets::Text;
use limpet::syntax::*;

/// Gives a script a line at a time, with some aliases that end in awkward places.
struct Lines<'a>(std::slice::SplitInclusive<'a, u8, fn(&u8) -> bool>);

impl Source for Lines<'_> {
    fn read(&mut self, buffer: &mut Vec<u8>, _: Prompt) -> bool {
        self.0.next().map(|line| buffer.extend_from_slice(line)).is_some()
    }

    fn alias(&self, name: &[u8]) -> Option<Text> {
        let values = ["B; B ", "A\n", "", "if", "x '", "cat <<E\n", "$(", "x\\", "#", "((", "a=(", "2", "<"];
        let &[letter] = name else { return None };
        values.get(usize::from(letter.wrapping_sub(b'A'))).map(|&value| value.into())
    }

    fn warn(&mut self, _: u32, _: &[u8]) {}
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, text)) = data.split_first() else { return };
    let flag = |bit: u8| flags >> bit & 1 != 0;
    let dialect = Dialect { posix: flag(0), extglob: flag(1), extquote: flag(2), ..Dialect::default() };
    if flag(3) {
        let _ = (
            parse_word(text, dialect, 1),
            parse_here_document(text, dialect, 1),
            parse_double_quoted(text, dialect, 1),
        );
        let _ = (parse_arithmetic(text, dialect, 1), parse_array_literal(text, dialect, 1), subscript_end(text));
    } else if flag(4) {
        read_by_lines(text, Dialect { aliases: true, ignores_comments: flag(5), ..dialect });
    } else {
        compare(&applets::bytes!(text, "\n"), dialect);
    }
});

/// Reads as an interactive shell does, going on after errors.
fn read_by_lines(text: &[u8], dialect: Dialect) {
    let mut source = Lines(text.split_inclusive(|&byte| byte == b'\n'));
    let mut parser = Parser::new(1);
    for _ in 0..1000 {
        match parser.next_command(&mut source, dialect) {
            Ok(Some(command)) => drop(print::command(&command)),
            Ok(None) => return,
            Err(_) => parser.discard_line(),
        }
        parser.take_consumed();
    }
}

/// Function bodies are built at once if there may be aliases, and otherwise at their first use.
fn compare(text: &[u8], dialect: Dialect) {
    let print = |dialect| {
        let commands = parse_script(text, 1, dialect).map_err(|error| error.kind);
        commands.map(|commands| commands.iter().map(print::command).collect::<Vec<_>>())
    };
    let (lazy, eager) = (print(Dialect { defers_bodies: true, ..dialect }), print(dialect));
    if lazy != Err(ErrorKind::TooDeep) && eager != Err(ErrorKind::TooDeep) {
        assert_eq!(lazy, eager);
    }
    if !text.contains(&0) {
        survey(text, dialect);
    }
}
