//! The rules of `modprobe.d`, and those of the kernel's command line.

use super::{matches, normalised, push_words, record, split_at, word};
use sys::file;
use text::scan::{Scanner, is_space};
use text::{append, bytes};

/// A file in one of these hides those of its name in the later ones.
pub const DIRECTORIES: &[u8] =
    b"/etc/modprobe.d /run/modprobe.d /usr/local/lib/modprobe.d /usr/lib/modprobe.d /lib/modprobe.d";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Alias,
    Blacklist,
    Install,
    Options,
    Remove,
    SoftDependency,
}

struct Rule {
    kind: Kind,
    /// A module or an alias. In the blacklist and for options it is no wildcard.
    subject: Vec<u8>,
    rest: Vec<u8>,
}

/// All the rules, in the order that they were read in.
#[derive(Default)]
pub struct Config(Vec<Rule>);

/// The files that some files and directories hold, in the order of their names.
pub fn files_in(places: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut files: Vec<Vec<u8>> = Vec::new();
    let mut add = |path: Vec<u8>| {
        if let Err(place) = files.binary_search_by(|known| file::base_name(known).cmp(file::base_name(&path))) {
            files.insert(place, path);
        }
    };
    for place in places {
        let listed = file::list_directory(place, &mut |name, _| {
            if name.ends_with(b".conf") && !name.starts_with(b".") {
                add(file::join(place, name));
            }
        });
        if listed == Err(sys::Errno::NOTDIR) {
            add(place.to_vec());
        }
    }
    files
}

impl Config {
    /// Adds the rules of a file, and gives a complaint for each line that is none.
    pub fn add_file(&mut self, contents: &[u8]) -> Vec<Vec<u8>> {
        let (mut lines, mut number, mut joined, mut complaints) =
            (Scanner::new(contents), 0usize, Vec::new(), Vec::new());
        while let Some(line) = record(&mut lines, b'\n') {
            number += 1;
            let start = line.strip_suffix(b"\r").unwrap_or(line).strip_suffix(b"\\");
            append!(&mut joined, start.unwrap_or(line));
            if start.is_none() || lines.is_done() {
                if let Err(keyword) = self.add_line(&joined) {
                    complaints.push(bytes!("line ", number, ": ignoring bad line starting with '", keyword, "'"));
                }
                joined.clear();
            }
        }
        complaints
    }

    fn add_line<'a>(&mut self, line: &'a [u8]) -> Result<(), &'a [u8]> {
        let mut scanner = Scanner::new(line);
        let (keyword, subject, rest) = (word(&mut scanner), word(&mut scanner), scanner.rest().trim_ascii());
        let kind = match keyword {
            // A weak dependency is for those who build an initramfs, and is not loaded.
            [] | [b'#', ..] | b"weakdep" => return Ok(()),
            b"alias" => Kind::Alias,
            b"blacklist" => Kind::Blacklist,
            b"install" => Kind::Install,
            b"options" => Kind::Options,
            b"remove" => Kind::Remove,
            b"softdep" => Kind::SoftDependency,
            _ => return Err(keyword),
        };
        if if kind == Kind::Blacklist { subject } else { rest }.is_empty() {
            return Err(keyword);
        }
        self.add(kind, subject, rest);
        Ok(())
    }

    /// Adds each `MODULE.PARAMETER[=VALUE]` and `modprobe.blacklist=MODULE,...`. Double quotes protect spaces.
    pub fn add_command_line(&mut self, line: &[u8]) {
        let mut is_quoted = false;
        let ends_word = |&byte: &u8| {
            is_quoted ^= byte == b'"';
            !is_quoted && is_space(byte)
        };
        for word in line.split(ends_word) {
            // The quotes may stand around the whole word, or around its value.
            let (quote, word) = word.split_at(usize::from(word.starts_with(b"\"")));
            let (module, parameter) = split_at(word, b'.');
            match parameter.strip_prefix(b"blacklist=") {
                _ if parameter.is_empty() || module.contains(&b'=') => {}
                Some(list) if module == b"modprobe" => {
                    list.split(|byte| b",\"".contains(byte)).for_each(|module| self.add(Kind::Blacklist, module, b""));
                }
                _ => self.add(Kind::Options, module, &bytes!(quote, parameter)),
            }
        }
    }

    fn add(&mut self, kind: Kind, subject: &[u8], rest: &[u8]) {
        self.0.push(Rule { kind, subject: normalised(subject), rest: rest.to_vec() });
    }

    /// What follows the subject in each rule of a kind whose wildcard matches a name.
    pub fn all(&self, kind: Kind, name: &[u8]) -> Vec<&[u8]> {
        self.0.iter().filter(|rule| rule.kind == kind && matches(&rule.subject, name)).map(|rule| &*rule.rest).collect()
    }

    pub fn first(&self, kind: Kind, name: &[u8]) -> Option<&[u8]> {
        self.all(kind, name).first().copied()
    }

    pub fn is_blacklisted(&self, module: &[u8]) -> bool {
        self.0.iter().any(|rule| rule.kind == Kind::Blacklist && rule.subject == module)
    }

    /// The options of a module, and those of the alias that it was asked for by.
    pub fn options(&self, module: &[u8], alias: &[u8]) -> Vec<u8> {
        let mut options = Vec::new();
        for rule in &self.0 {
            if rule.kind == Kind::Options && (rule.subject == module || rule.subject == alias) {
                push_words(&mut options, &rule.rest);
            }
        }
        options
    }

    /// The soft dependencies of a module that follow a marker, `pre:` or `post:`.
    pub fn soft_dependencies(&self, module: &[u8], marker: &str) -> Vec<&[u8]> {
        let mut names = Vec::new();
        for rule in self.all(Kind::SoftDependency, module) {
            let mut is_wanted = false;
            for word in super::words(rule) {
                if matches!(word, b"pre:" | b"post:") {
                    is_wanted = word == marker.as_bytes();
                } else if is_wanted {
                    names.push(word);
                }
            }
        }
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str =
        "# options a no\n\n\toptions  a-b x=1 \\\ny=\"2 3\"\noptions a_b z\nalias my-* a-b\nblacklist c-d
softdep a-b ignored pre: p q post: r\nsoftdep a_b pre: s\nwrong a\noptions a\ninstall e run \\";

    #[test]
    fn a_file_gives_rules_and_complaints() {
        for text in [FILE.to_string(), FILE.replace('\n', "\r\n")] {
            let mut config = Config::default();
            let complaints = config.add_file(text.as_bytes()).join(&b'\n');
            let expected = "line 10: ignoring bad line starting with 'wrong'\n\
                            line 11: ignoring bad line starting with 'options'";
            assert_eq!(complaints, expected.as_bytes());
            assert_eq!(config.options(b"a_b", b"other"), b"x=1 y=\"2 3\" z");
            assert!(config.options(b"a", b"other").is_empty());
            assert_eq!(config.all(Kind::Alias, b"my_name"), [b"a-b"]);
            assert!(config.is_blacklisted(b"c_d"));
            assert_eq!(config.soft_dependencies(b"a_b", "pre:"), [b"p", b"q", b"s"]);
            assert_eq!(config.soft_dependencies(b"a_b", "post:"), [b"r"]);
            assert_eq!(config.first(Kind::Install, b"e"), Some(&b"run"[..]));
        }
    }

    #[test]
    fn the_command_line_gives_options_and_a_blacklist() {
        let mut config = Config::default();
        config.add_command_line(
            b"image=/a.b a.x=1.5 q=\"x a.no\" a.y=\"2 3\" \"a.z=4 5\" b-c.flag a. modprobe.blacklist=d,e-f a.last\n",
        );
        assert_eq!(config.options(b"a", b"other"), b"x=1.5 y=\"2 3\" \"z=4 5\" last");
        assert_eq!(config.options(b"b_c", b"other"), b"flag");
        assert!(config.options(b"image=/a", b"other").is_empty());
        assert_eq!([&b"d"[..], b"e_f", b"a"].map(|name| config.is_blacklisted(name)), [true, true, false]);
    }
}
