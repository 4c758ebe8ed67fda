//! Programs that start the command in their arguments, and where in the arguments that command begins.

use crate::inspect::script::DIALECT;
use crate::inspect::words::{is_among, leading_text};
use crate::syntax::{Word, parse_word};
use sys::file;
use text::bytes;
use text::scan::{Scanner, is_blank};

/// A line for each: its name, how many operands come before the command, and the options that take a value. An option
/// whose letter has a `?` after it takes only a value that is joined to it.
const WRAPPERS: &str = "\
authbind 0 depth
catatonit 0
chpst 0 / b c d e f l L m n o p r t u U
chronic 0
chroot 1 userspec groups
chrt 1 D P T
cttyhack 0
daemonize 0 c e E l o p u
dbus-run-session 0 config-file
doas 0 C u
docker-init 0 e p
dumb-init 0 r rewrite
eatmydata 0
env 0 a C S u argv0 chdir split-string unset
envdir 1
envuidgid 1
fakeroot 0 b i l s
faketime 1
flock 1 E w conflict-exit-code timeout wait
gosu 1
ionice 0 c n class classdata
linux32 0
linux64 0
logsave 1
nice 0 n adjustment
nohup 0
nsenter 0 G S t setgid setuid target
numactl 0 C i m N p cpunodebind interleave membind physcpubind preferred
pkexec 0 user
prlimit 0 o p output pid
runuser 0 c G g s u w command group shell user
s6-applyuidgid 0 g G u
s6-envdir 1 c
s6-setuidgid 1
setarch 1
setlock 1
setpriv 0 ambient-caps bounding-set egid euid groups inh-caps pdeathsig regid reuid rgid ruid securebits
setsid 0
setuidgid 1
softlimit 0 a c d f l m o p r s t
start-stop-daemon 0 a c d g I k n N O p P r R s u x chdir chroot chuid exec group iosched name nicelevel output \
    pid pidfile ppid procsched retry signal startas umask user
stdbuf 0 e i o error input output
strace 0 a b e E I o O p P s S u
su 0 c G g s w command group shell
su-exec 1
sudo 0 C D g h p R T u U group user
systemd-cat 0 p t identifier priority
taskset 1
time 0 f o format output
timeout 1 k s kill-after signal
tini 0 e p
tini-static 0 e p
unbuffer 0
unshare 0 G R S w propagation root setgid setuid wd
with-contenv 0
xargs 0 a d E e? I i? L l? n P s arg-file delimiter max-args max-chars max-procs process-slot-var
xvfb-run 0 e f n p s w";

/// The programs that the `#!` line of a script starts: its interpreter, and any that this starts in turn.
pub(super) fn interpreters(header: &[u8]) -> Vec<Vec<u8>> {
    let Some(line) = header.strip_prefix(b"#!") else { return Vec::new() };
    let mut scanner = Scanner::new(Scanner::new(line).until(b'\n'));
    scanner.take_while(is_blank);
    let interpreter = scanner.take_while(|byte| !is_blank(byte));
    scanner.take_while(is_blank);
    // The kernel passes all the rest as one argument, which only `env -S` splits.
    let argument = scanner.rest();
    let argument = &argument[..argument.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)];
    let mut words = vec![Word::plain(interpreter), Word::plain(argument)];
    let split =
        Arguments::of_wrapper(file::base_name(interpreter), &words[1..]).and_then(|args| args.value("S split-string"));
    if let Some(Value { skipped, .. }) = split {
        words.truncate(1);
        let pieces = argument[skipped..].split(u8::is_ascii_whitespace).filter(|piece| !piece.is_empty());
        words.extend(pieces.map(|piece| parse_word(piece, DIALECT, 1).unwrap_or_else(|_| Word::plain(piece))));
    }
    let (mut programs, mut command) = (Vec::new(), &words[..]);
    while let [first, args @ ..] = command
        && let (name, true) = leading_text(first)
        && !name.is_empty()
    {
        command = Arguments::of_wrapper(file::base_name(&name), args).map_or(&[], |args| args.operands);
        // The kernel does not search PATH.
        programs.push(if programs.is_empty() && !name.contains(&b'/') { bytes!("./", name) } else { name });
    }
    programs
}

/// Arguments, parted into the options at their start and the rest.
pub(super) struct Arguments<'a> {
    options: Vec<Given<'a>>,
    /// The `NAME=value` words of `env` and `sudo`.
    pub settings: &'a [Word],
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
        let mut parsed = Self { options: Vec::new(), settings: &[], operands: args };
        parsed.take_options(with_values);
        parsed
    }

    /// The arguments of a program that starts another. Its operands are that command.
    pub fn of_wrapper(name: &[u8], args: &'a [Word]) -> Option<Self> {
        let mut entries = WRAPPERS.lines().filter_map(|line| line.split_once(' '));
        let (name, entry) = entries.find(|entry| entry.0.as_bytes() == name)?;
        let (operands, with_values) = (entry.as_bytes()[0] - b'0', &entry[1..]);
        let mut parsed = Self::new(args, with_values);
        let is_setting = |word: &&Word| word.source == "-" || leading_text(word).0.contains(&b'=');
        let settings =
            if matches!(name, "env" | "sudo") { parsed.operands.iter().take_while(is_setting).count() } else { 0 };
        parsed.settings = &parsed.operands[..settings];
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
            "setarch" => parsed.take_options(""),
            "chrt" | "ionice" | "prlimit" | "taskset" if parsed.has("p pid") => parsed.operands = &[],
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
