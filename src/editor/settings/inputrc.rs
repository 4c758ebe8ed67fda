//! The inputrc file, and the single lines of it that `bind` takes.

use super::keymap::{Action, Binding};
use super::notation;
use super::variables::{AddedSwitch, Variable};
use crate::editor::{Host, Release, Rewrite};
use crate::history::take_number;
use sys::{fd, file};
use text::scan::{Scanner, is_blank, is_space};
use text::{Text, bytes};

const DEEPEST_INCLUDE: usize = 10;

/// Reads `$INPUTRC`, or else `~/.inputrc`, or else `/etc/inputrc`.
pub fn read_default(host: &mut dyn Host) {
    let named = host.variable("INPUTRC");
    if !named.is_empty() {
        _ = read_file(host, &named);
    } else if read_file(host, b"~/.inputrc").is_err() {
        _ = read_file(host, b"/etc/inputrc");
    }
}

pub fn read_file(host: &mut dyn Host, path: &[u8]) -> sys::Result<()> {
    let result = Reader::new(host, 0).read(path);
    let variables = &mut host.editor().variables;
    variables.set_vi(variables.is_vi());
    result
}

/// Obeys one line, or reports what is wrong with it.
pub fn obey(host: &mut dyn Host, line: &[u8]) {
    Reader::new(host, 0).obey(line);
}

/// Takes a string whose quote comes next, leaving its backslashes in. It is `None` if the quote is not closed.
pub fn take_quoted<'a>(scanner: &mut Scanner<'a>) -> Option<&'a [u8]> {
    let quote = scanner.byte()?;
    let start = scanner.rest();
    loop {
        match scanner.byte()? {
            b'\\' => _ = scanner.byte(),
            byte if byte == quote => return Some(&start[..start.len() - scanner.rest().len() - 1]),
            _ => {}
        }
    }
}

/// Takes a word, and the blanks after it.
fn take_word<'a>(scanner: &mut Scanner<'a>, ends: &[u8]) -> &'a [u8] {
    let word = scanner.take_while(|byte| !is_blank(byte) && !ends.contains(&byte));
    scanner.take_while(is_blank);
    word
}

struct Reader<'a> {
    host: &'a mut dyn Host,
    /// The file and line that messages name.
    place: Vec<u8>,
    depth: usize,
    /// For each open `$if`, whether its current branch is taken.
    conditions: Vec<bool>,
}

impl<'a> Reader<'a> {
    fn new(host: &'a mut dyn Host, depth: usize) -> Self {
        Self { host, place: Vec::new(), depth, conditions: Vec::new() }
    }

    fn read(&mut self, path: &[u8]) -> sys::Result<()> {
        let path = self.host.rewrite(Rewrite::Tilde, path).unwrap_or_else(|_| path.to_vec());
        for (index, line) in file::read(&path)?.split(|&byte| byte == b'\n').enumerate() {
            self.place = bytes!(path, ": line ", index + 1, ": ");
            self.obey(line);
        }
        Ok(())
    }

    fn obey(&mut self, line: &[u8]) {
        let line = line.trim_ascii();
        let mut scanner = Scanner::new(line);
        let result = match line {
            [] | [b'#', ..] => Ok(()),
            [b'$', directive @ ..] => self.directive(directive.trim_ascii()),
            _ if self.conditions.contains(&false) => Ok(()),
            _ if take_word(&mut scanner, b"").eq_ignore_ascii_case(b"set") => self.set(scanner),
            _ => self.bind(line),
        };
        if let Err(problem) = result {
            fd::write_error(&bytes!("readline: ", self.place, problem, b'\n'));
        }
    }

    fn directive(&mut self, text: &[u8]) -> Result<(), Vec<u8>> {
        let mut scanner = Scanner::new(text);
        let name = take_word(&mut scanner, b"");
        match &name.to_ascii_lowercase()[..] {
            b"if" => {
                let result = if self.conditions.contains(&false) { Ok(false) } else { self.test(scanner) };
                self.conditions.push(result == Ok(true));
                result?;
            }
            b"else" => *self.conditions.last_mut().ok_or_else(|| bytes!("$else found without matching $if"))? ^= true,
            b"endif" => _ = self.conditions.pop().ok_or_else(|| bytes!("$endif without matching $if"))?,
            b"include" if self.conditions.contains(&false) => {}
            b"include" if self.depth == DEEPEST_INCLUDE => return Err(bytes!("$include nested too deeply")),
            b"include" => _ = Reader::new(self.host, self.depth + 1).read(scanner.rest()),
            _ => return Err(bytes!(name, ": unknown parser directive")),
        }
        Ok(())
    }

    fn test(&mut self, mut scanner: Scanner<'_>) -> Result<bool, Vec<u8>> {
        let subject = take_word(&mut scanner, b"=!<>").to_ascii_lowercase();
        let operator = scanner.take_while(|byte| b"=!<>".contains(&byte));
        scanner.take_while(is_blank);
        let operand = take_word(&mut scanner, b"");
        let terminal = self.host.variable("TERM");
        let value = match &subject[..] {
            b"version" => return compare_version(self.host.editor().release, operator, operand),
            b"term" if terminal.eq_ignore_ascii_case(operand) => &terminal,
            b"term" => Scanner::new(&terminal).until(b'-'),
            b"mode" => self.host.editor().variables.get(Variable::EditingMode),
            name => match (Variable::named(name), AddedSwitch::named(name)) {
                (Some(variable), _) if !operator.is_empty() => self.host.editor().variables.get(variable),
                (_, Some(switch)) if !operator.is_empty() => self.host.editor().variables.get_added(switch),
                _ => return Ok(name == b"bash"),
            },
        };
        Ok(value.eq_ignore_ascii_case(operand) != (operator == b"!="))
    }

    fn set(&mut self, mut scanner: Scanner<'_>) -> Result<(), Vec<u8>> {
        let name = take_word(&mut scanner, b"");
        if let Some(switch) = AddedSwitch::named(name) {
            self.host.editor().variables.set_added(switch, take_word(&mut scanner, b""));
            return Ok(());
        }
        let rest = scanner.rest();
        let variable = Variable::named(name).ok_or_else(|| bytes!(name, ": unknown variable name"))?;
        let value = match rest {
            _ if variable.is_switch() => take_word(&mut scanner, b""),
            [b'"', unclosed @ ..] => take_quoted(&mut scanner).unwrap_or(unclosed),
            _ => rest,
        };
        let variables = &mut self.host.editor().variables;
        variables.set(variable, value).ok_or_else(|| bytes!(name, ": could not set value to `", value, "'"))?;
        if variable == Variable::HistorySize {
            let limit = variables.number(variable);
            self.host.history().set_limit(limit);
        }
        Ok(())
    }

    fn bind(&mut self, line: &[u8]) -> Result<(), Vec<u8>> {
        let mut scanner = Scanner::new(line);
        let keys = if line.starts_with(b"\"") {
            let quoted = take_quoted(&mut scanner).ok_or_else(|| bytes!(line, ": no closing `\"' in key binding"))?;
            scanner.take_while(|byte| byte != b':' && !is_blank(byte));
            notation::parse_sequence(quoted)
        } else {
            let name = scanner.take_while(|byte| byte != b':' && !is_blank(byte));
            if name.is_empty() {
                return Err(bytes!("`", line, "': invalid key binding: missing key sequence"));
            }
            notation::parse_key_name(name).ok_or_else(|| bytes!(name, ": unknown key modifier"))?
        };
        scanner.byte().ok_or_else(|| bytes!(line, ": no key sequence terminator"))?;
        scanner.take_while(is_space);
        let binding = if let Some(b'"' | b'\'') = scanner.peek() {
            let text =
                take_quoted(&mut scanner).ok_or_else(|| bytes!("`", line, "': missing closing quote for macro"))?;
            Some(Binding::Action(Action::Macro(Text::from(notation::parse_sequence(text)))))
        } else {
            match take_word(&mut scanner, b"") {
                b"prefix-meta" => Some(Binding::Action(Action::Macro(Text::new(&[notation::ESCAPE])))),
                name => Binding::named(name),
            }
        };
        let editor = self.host.editor();
        let keymap = editor.variables.keymap();
        match binding {
            Some(binding) => editor.bindings.set(keymap, &keys, binding),
            None => editor.bindings.unbind(keymap, &keys),
        }
        Ok(())
    }
}

fn compare_version(release: Release, operator: &[u8], operand: &[u8]) -> Result<bool, Vec<u8>> {
    let mut scanner = Scanner::new(operand);
    let major = take_number(&mut scanner).ok_or_else(|| bytes!("numeric argument expected, found `", operand, "'"))?;
    scanner.eat(b'.');
    let order =
        (release as usize).cmp(&major.saturating_mul(10).saturating_add(take_number(&mut scanner).unwrap_or(0)));
    Ok(match operator {
        b"=" | b"==" => order.is_eq(),
        b"!=" => order.is_ne(),
        b"<" => order.is_lt(),
        b"<=" => order.is_le(),
        b">" => order.is_gt(),
        b">=" => order.is_ge(),
        _ => return Err(bytes!("comparison operator expected, found `", operator, "'")),
    })
}
