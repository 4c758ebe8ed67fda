use super::*;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

fn history_of(commands: &[&str]) -> History {
    let mut history = History::default();
    for (time, command) in commands.iter().enumerate() {
        assert!(history.add(command.as_bytes(), time as i64, Control::default(), &mut |_| false));
    }
    history
}

fn texts(history: &History) -> Vec<&str> {
    history.entries().iter().map(|entry| str::from_utf8(&entry.text).unwrap()).collect()
}

/// The expanded line, or the message.
fn expand(line: &str, syntax: Syntax) -> String {
    let mut history = history_of(&["tar xf /tmp/a.tar.gz 'b c' 2>&1|less", "echo one two three"]);
    let result = history.expand(line.as_bytes(), syntax);
    String::from_utf8(result.map_or_else(|message| message, |done| done.map_or(line.into(), |done| done.line))).unwrap()
}

#[test]
fn events_words_and_modifiers() {
    for (line, wanted) in [
        ("sudo !!", "sudo echo one two three"),
        ("!1:0 !-2:1 !t:2 !?b c?%", "tar xf /tmp/a.tar.gz 'b c'"),
        ("!^ !$ !*", "one three one two three"),
        ("!:-1,!:2*,!:1-,!:1-2", "echo one,two three,one two,one two"),
        ("!1:4-$", "2>&1 | less"),
        ("a b !#:1", "a b b"),
        ("!1:2:h !1:2:t !1:2:r !1:2:e !1:2:t:r:r", "/tmp a.tar.gz /tmp/a.tar .gz a"),
        ("!:1-2:q !:1-2:x !1:3:q", r"'one two' 'one' 'two' ''\''b c'\'''"),
        ("^one^1^ four", "echo 1 two three four"),
        (r"!!:gs/e/[&\&]/", "[e&]cho on[e&] two thr[e&][e&]"),
        ("!*:Gs,e,E,:&", "onE two thrEE"),
        ("!nothing:1", "!nothing: event not found"),
        ("!!:9", ":9: bad word specifier"),
        ("!!:z", "z: unrecognized history modifier"),
        ("!!:&", ":&: no previous substitution"),
        ("^q^r", ":s^q^r: substitution failed"),
    ] {
        assert_eq!(expand(line, Syntax::DEFAULT), wanted, "{line}");
    }
}

#[test]
fn quotes_and_shell_syntax_protect() {
    for line in [r"'!$' \!$ $'\'!$'", r#""hi!" ! a != b"#, "ls [!a] ${!a} $!a", "a # !$", r#""$(echo '!$')""#] {
        assert_eq!(expand(line, Syntax::DEFAULT), line);
    }
    assert_eq!(expand(r#""'!$'" "a # !$" a[!!$]"#, Syntax::DEFAULT), r#""'three'" "a # three" a[three]"#);
    assert_eq!(expand("ls !(a)", Syntax { has_extglob: true, ..Syntax::DEFAULT }), "ls !(a)");
    assert_eq!(expand(r#""!$" !$"#, Syntax { is_posix: true, ..Syntax::DEFAULT }), r#""!$" three"#);
    assert_eq!(expand("!$' !$", Syntax { open_quote: Some(b'\''), ..Syntax::DEFAULT }), "!$' three");
    assert_eq!(expand("@$ !$", Syntax { characters: *b"@^#", ..Syntax::DEFAULT }), "three !$");
}

#[test]
fn controls_and_the_limit() {
    let mut history = history_of(&["a", "b", "a", "c"]);
    let control = Control::parse(b"ignoreboth:erasedups");
    let added =
        [" x", "c", "a", "secret"].map(|text| history.add(text.as_bytes(), 0, control, &mut |_| text == "secret"));
    assert_eq!((added, texts(&history)), ([false, false, true, false], vec!["b", "c", "a"]));
    history.set_limit(Some(3));
    history.add(b"d", 0, control, &mut |_| false);
    assert_eq!((texts(&history), history.number_of(0), history.index_of(4)), (vec!["c", "a", "d"], 2, Some(2)));
}

/// A file in a directory of its own, which goes when this does.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str, contents: &str) -> Self {
        let directory = std::env::temp_dir().join(format!("limpet-history-{name}-{}", std::process::id()));
        std::fs::create_dir_all(&directory).unwrap();
        std::fs::write(directory.join("history"), contents).unwrap();
        Self(directory.join("history"))
    }

    fn path(&self) -> &[u8] {
        self.0.as_os_str().as_encoded_bytes()
    }

    fn contents(&self) -> String {
        std::fs::read_to_string(&self.0).unwrap()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        std::fs::remove_dir_all(self.0.parent().unwrap()).unwrap();
    }
}

#[test]
fn times_hold_commands_of_several_lines_together() {
    let contents = "#10\nif a\n\nfi\n#20\nb\n";
    let file = Scratch::new("times", contents);
    let mut history = History::default();
    history.read_file(file.path(), Format::Timed, 0).unwrap();
    assert_eq!(texts(&history), ["if a\n\nfi", "b"]);
    history.write_file(file.path(), Format::Timed).unwrap();
    assert_eq!(file.contents(), contents);
    history.truncate_file(file.path(), 1).unwrap();
    assert_eq!(file.contents(), "#20\nb\n");
}

#[test]
fn an_append_mends_a_torn_line_and_is_not_read_back_as_new() {
    let file = Scratch::new("torn", "old\ntor");
    history_of(&["theirs"]).append_to_file(file.path(), Format::Plain).unwrap();
    let mut history = history_of(&["mine"]);
    history.read_file(file.path(), Format::Plain, 0).unwrap();
    history.append_to_file(file.path(), Format::Plain).unwrap();
    history_of(&["later"]).append_to_file(file.path(), Format::Plain).unwrap();
    history.read_new_lines(file.path(), Format::Plain, 0).unwrap();
    assert_eq!(texts(&history), ["mine", "old", "tor", "theirs", "later"]);
}

#[test]
fn a_rewrite_keeps_links_and_permissions() {
    let file = Scratch::new("link", "old\n");
    let link = file.0.with_file_name("link");
    std::os::unix::fs::symlink("history", &link).unwrap();
    std::fs::set_permissions(&file.0, PermissionsExt::from_mode(0o640)).unwrap();
    history_of(&["new"]).write_file(link.as_os_str().as_encoded_bytes(), Format::Plain).unwrap();
    assert_eq!((file.contents(), file.0.metadata().unwrap().permissions().mode() & 0o777), ("new\n".into(), 0o640));
    assert!(link.is_symlink());
}

#[test]
fn no_append_is_lost_to_another_shell_that_rewrites() {
    let file = Scratch::new("race", &"filler\n".repeat(100));
    std::thread::scope(|scope| {
        for shell in ["a", "b"] {
            let path = file.path();
            scope.spawn(move || {
                for count in 0..10 {
                    let mut history = history_of(&[&format!("{shell}{count}")]);
                    history.append_to_file(path, Format::Plain).unwrap();
                    history.truncate_file(path, 100).unwrap();
                }
            });
        }
    });
    assert_eq!(file.contents().lines().filter(|line| *line != "filler").count(), 20);
}
