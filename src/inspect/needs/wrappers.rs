//! Programs that start the command in their arguments, and where in the arguments that command begins.

use crate::inspect::words::{is_among, leading_text};
use crate::syntax::Word;

/// The name, the options that take a value, and how many operands come before the command. An option whose letter has
/// a `?` after it takes only a value that is joined to it.
const WRAPPERS: [(&str, &str, u8); 22] = [
    ("chroot", "userspec groups", 1),
    ("doas", "C u", 0),
    ("dumb-init", "r rewrite", 0),
    ("env", "a C S u argv0 chdir split-string unset", 0),
    ("flock", "E w conflict-exit-code timeout wait", 1),
    ("gosu", "", 1),
    ("ionice", "c n class classdata", 0),
    ("nice", "n adjustment", 0),
    ("nohup", "", 0),
    ("runuser", "c G g s u w command group shell user", 0),
    ("setpriv", "ambient-caps bounding-set egid euid groups inh-caps pdeathsig regid reuid rgid ruid securebits", 0),
    ("setsid", "", 0),
    ("stdbuf", "e i o error input output", 0),
    ("su", "c G g s w command group shell", 0),
    ("su-exec", "", 1),
    ("sudo", "C D g h p R T u U group user", 0),
    ("taskset", "", 1),
    ("time", "f o format output", 0),
    ("timeout", "k s kill-after signal", 1),
    ("tini", "e p", 0),
    ("unshare", "G R S w propagation root setgid setuid wd", 0),
    ("xargs", "a d E e? I i? L l? n P s arg-file delimiter max-args max-chars max-procs process-slot-var", 0),
];

/// Arguments, parted into the options at their start and the rest.
pub(super) struct Arguments<'a> {
    options: Vec<Given<'a>>,
    pub operands: &'a [Word],
}

/// An option that was given.
struct Given<'a> {
    name: Vec<u8>,
    value: Option<Value<'a>>,
}

/// The value of an option: a word, without the first few bytes of its text if it is joined to the option.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub word: &'a Word,
    pub skipped: usize,
}

impl Value<'_> {
    /// Whether another word starts with it.
    pub fn starts(&self, word: &Word) -> bool {
        leading_text(word).0.starts_with(&leading_text(self.word).0[self.skipped..])
    }
}

impl<'a> Arguments<'a> {
    /// `with_values` names the options that take a value, as in `WRAPPERS`.
    pub fn new(args: &'a [Word], with_values: &str) -> Self {
        let mut parsed = Self { options: Vec::new(), operands: args };
        parsed.take_options(with_values);
        parsed
    }

    /// The arguments of a program that starts another. Its operands are that command.
    pub fn of_wrapper(name: &[u8], args: &'a [Word]) -> Option<Self> {
        let &(name, with_values, operands) = WRAPPERS.iter().find(|entry| entry.0.as_bytes() == name)?;
        let mut parsed = Self::new(args, with_values);
        let is_setting = |word: &&Word| word.source == "-" || leading_text(word).0.contains(&b'=');
        let settings =
            if matches!(name, "env" | "sudo") { parsed.operands.iter().take_while(is_setting).count() } else { 0 };
        parsed.skip(usize::from(operands) + settings);
        match name {
            "flock" => parsed.take_options("c command"),
            // Unless `-u` names the user, the operands do, and options may stand among them.
            "runuser" | "su" if !parsed.has("u user") => {
                while !parsed.operands.is_empty() {
                    parsed.skip(1);
                    parsed.take_options(with_values);
                }
            }
            "ionice" | "taskset" if parsed.has("p pid") => parsed.operands = &[],
            _ => {}
        }
        Some(parsed)
    }

    /// Whether one of the options in a list was given.
    pub fn has(&self, names: &str) -> bool {
        self.options.iter().any(|option| is_among(&option.name, names))
    }

    pub fn value(&self, names: &str) -> Option<Value<'a>> {
        self.options.iter().rfind(|option| is_among(&option.name, names))?.value
    }

    fn skip(&mut self, count: usize) {
        self.operands = self.operands.get(count..).unwrap_or_default();
    }

    fn take_options(&mut self, with_values: &str) {
        while let Some(word) = self.operands.first() {
            let (text, is_whole) = leading_text(word);
            if !matches!(text[..], [b'-' | b'+', _, ..]) {
                return;
            }
            self.skip(1);
            let joined = |skipped| (skipped < text.len() || !is_whole).then_some(Value { word, skipped });
            match text.strip_prefix(b"--") {
                Some([]) => return,
                Some(long) => {
                    let name = long.split(|&byte| byte == b'=').next().unwrap_or_default();
                    let value = (name.len() < long.len()).then_some(Value { word, skipped: name.len() + "--=".len() });
                    self.add(name, value, is_among(name, with_values));
                }
                None => {
                    for (index, &letter) in text.iter().enumerate().skip(1) {
                        let needs_value = is_among(&[letter], with_values);
                        if needs_value || is_among(&[letter, b'?'], with_values) {
                            self.add(&[letter], joined(index + 1), needs_value);
                            break;
                        }
                        self.add(&[letter], None, false);
                    }
                }
            }
        }
    }

    fn add(&mut self, name: &[u8], mut value: Option<Value<'a>>, needs_value: bool) {
        if needs_value && value.is_none() {
            value = self.operands.split_off_first().map(|word| Value { word, skipped: 0 });
        }
        self.options.push(Given { name: name.to_vec(), value });
    }
}
