//! What a terminal cannot test: random keys for every command, and the timing of events. `tests/terminal` has the rest.

use super::completer::{Completions, Request};
use super::settings::keymap::{Action, Binding, Keymap};
use super::settings::variables::AddedSwitch;
use super::*;
use crate::history::Control;
use sys::fd::OFlags;

const TEXTS: [&[u8]; 6] = [b"a (b) 'c d'", "é日e\u{301}".as_bytes(), b"\xe6\x97", b"x\ny\t", b"/tmp/", b""];

struct Mock {
    editor: Editor,
    history: History,
    seed: u64,
    /// Asked whenever the editor looks for events, whether one comes just then.
    event_comes: Box<dyn FnMut() -> bool>,
    has_event: bool,
}

impl Mock {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn text(&mut self) -> Vec<u8> {
        bytes!(TEXTS[self.below(TEXTS.len())], TEXTS[self.below(TEXTS.len())])
    }

    /// Each command is bound to Ctrl-Z and a byte.
    fn new(seed: u64) -> Self {
        let (editor, history) = (Editor::new(b"xterm"), History::default());
        let mut mock = Self { editor, history, seed, event_comes: Box::new(|| false), has_event: false };
        for keymap in [Keymap::Emacs, Keymap::ViInsert, Keymap::ViCommand] {
            for (index, (command, ..)) in Binding::table().into_iter().enumerate() {
                mock.editor.bindings.set(keymap, &[0x1a, index as u8], command);
            }
            mock.editor.bindings.bind(keymap, b"\x1e", Action::Shell("".into()));
        }
        for (variable, ..) in Variable::table().filter(|entry| entry.0.is_switch()) {
            if mock.below(4) == 0 && variable != Variable::PreferVisibleBell {
                mock.editor.variables.set(variable, b"on");
            }
        }
        mock.editor
            .variables
            .set_added(AddedSwitch::SearchIgnoreCase, if seed.is_multiple_of(3) { b"on" } else { b"off" });
        mock.editor.variables.set_vi(seed % 2 == 1);
        for _ in 0..mock.below(4) {
            let text = mock.text();
            mock.history.add(&text, 0, Control::default(), &mut |_| false);
        }
        mock
    }

    fn keys(&mut self) -> Vec<u8> {
        match self.below(8) {
            0 => self.text(),
            1 => bytes!("\x1b", b"2-0"[self.below(3)], ("\x1a"), self.below(Binding::table().len()) as u8),
            2 => vec![0x1b],
            3 | 4 => Vec::from_iter(Some(self.below(256) as u8).filter(|key| !key.is_ascii_digit())),
            _ => vec![0x1a, self.below(Binding::table().len()) as u8],
        }
    }
}

impl Completer for Mock {
    fn complete(&mut self, request: &Request<'_>) -> Completions {
        let matches = (0..self.below(5)).map(|_| self.text()).collect();
        let (start, open_quote) = (self.below(request.point + 1), (self.below(3) == 0).then_some(b'"'));
        let (are_files, no_sort) = (self.below(2) == 0, self.below(3) == 0);
        Completions { start, open_quote, matches, are_files, no_sort, ..Completions::default() }
    }

    fn quote(&mut self, name: &[u8], _: &[u8], _: Option<u8>) -> Vec<u8> {
        name.to_vec()
    }

    fn path_of(&mut self, name: &[u8]) -> Vec<u8> {
        name.to_vec()
    }
}

impl Host for Mock {
    fn editor(&mut self) -> &mut Editor {
        &mut self.editor
    }

    fn history(&mut self) -> &mut History {
        &mut self.history
    }

    fn variable(&mut self, name: &str) -> Vec<u8> {
        match name {
            "TERM" if self.below(4) > 0 => bytes!("xterm"),
            "LINES" | "COLUMNS" => bytes!(self.below(12)),
            "INPUTRC" => bytes!("/dev/null"),
            _ => Vec::new(),
        }
    }

    fn version(&self) -> Vec<u8> {
        Vec::new()
    }

    fn rewrite(&mut self, how: Rewrite, text: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
        Ok(if how == Rewrite::Tilde { text.to_vec() } else { self.text() })
    }

    fn run_binding(&mut self, _: &[u8], draft: &mut Draft) {
        (draft.text, draft.point, draft.mark) = (self.text(), self.below(20), self.below(20));
        self.history.clear();
    }

    fn has_event(&mut self) -> bool {
        self.has_event |= (self.event_comes)();
        self.has_event
    }

    fn take_event(&mut self) -> Event {
        self.has_event = false;
        Event::Work
    }

    fn attend(&mut self) {}
}

fn options(input: Fd, output: Fd, prompt: &str) -> Options<'_> {
    let prompt = prompt.as_bytes();
    Options { input, output, prompt, initial_text: b"", deadline: None, delimiter: None, limit: None, is_silent: false }
}

#[test]
fn the_line_is_drawn_again_whenever_an_event_comes() {
    for moment in 1..=4 {
        let (keys, output) = (fd::pipe().unwrap(), fd::memory_file().unwrap());
        let (mut mock, mut looks) = (Mock::new(0), 0);
        mock.event_comes = Box::new(move || {
            let mut written = Vec::new();
            fd::rewind(output).and_then(|()| fd::read_to_end(output, &mut written)).unwrap();
            looks += 1;
            // This user presses Enter only on seeing the prompt for the second time.
            if looks > moment && written.iter().filter(|&&byte| byte == b'$').count() > 1 {
                fd::write_all(keys.writer, b"\r").unwrap();
            }
            looks == moment
        });
        let deadline = Some(sys::time::monotonic() + Duration::from_secs(20));
        let (outcome, _) = read_line(&mut mock, &Options { deadline, ..options(keys.reader, output, "$") });
        assert!(outcome == Outcome::Accepted, "moment {moment}");
    }
}

#[test]
fn random_keys_are_all_read() {
    let output = fd::open(b"/dev/null", OFlags::WRONLY).unwrap();
    for seed in 0..400 {
        text::utf8::set_enabled(seed % 8 > 1);
        let mut mock = Mock::new(seed);
        let keys: Vec<u8> = (0..200).flat_map(|_| mock.keys()).collect();
        let input = fd::memory_file().unwrap();
        fd::write_all(input, &keys).and_then(|()| fd::rewind(input)).unwrap();
        let options = options(input, output, "a\n\x01\x1b[1m\x02日$ ");
        let is_read = (0..keys.len()).any(|_| {
            read_line(&mut mock, &options);
            fd::seek_by(input, 0) == Ok(keys.len() as u64)
        });
        assert!(is_read, "seed {seed}");
        fd::close(input);
    }
}
