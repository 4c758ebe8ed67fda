//! The options, tests and actions of `find`, each with its arguments.

use super::expression::{Action, Exec, Layout, Node, Quantity, StatTest, Target, Test, Time, nanoseconds};
use super::parse::Parser;
use super::printf::Format;
use super::values::{self, DAY, MINUTE};
use super::{FIND, entry};
use crate::Environment;
use crate::context::{Error, Explain, Follow, Result, Stat, failure};
use crate::support::quoting;
use crate::support::time::{self, Civil, Zone};
use crate::support::walk::Links;
use pattern::{Extent, Matcher, Pattern, Syntax};
use rustix::fs::{Access, CWD};
use std::cmp::Ordering;
use sys::Status;
use text::{bytes, utf8};

impl<'a> Parser<'a, '_, '_> {
    /// Takes the arguments of the word that has just been taken.
    pub fn primary(&mut self, name: &'a [u8]) -> Result<Node<'a>> {
        if self.positional_option(name)? {
            return Ok(Node::Constant(true));
        }
        if self.global_option(name)? {
            if let Some(first) = self.seen.primary {
                let fault = bytes!("you have specified the global option ", name, " after the argument ", first);
                let reason = bytes!(name, " affects tests specified before it as well as those specified after it.");
                let advice = "  Please specify global options before other arguments.";
                self.advise(&bytes!(fault, ", but global options are not positional, i.e., ", reason, advice))?;
            }
            return Ok(Node::Constant(true));
        }
        self.seen.primary.get_or_insert(name);
        match name {
            b"-true" | b"-false" => Ok(Node::Constant(name == b"-true")),
            _ => match self.action(name)? {
                Some(action) => Ok(Node::Action(action)),
                None => self.test(name).map(Node::Test),
            },
        }
    }

    fn positional_option(&mut self, name: &[u8]) -> Result<bool> {
        match name {
            b"-daystart" => {
                let zone = Zone::local(self.context);
                let midnight = |now| zone.seconds(Civil { hour: 0, minute: 0, second: 0, ..now }, None);
                self.day_start = zone.civil(self.now.seconds).and_then(midnight);
            }
            b"-follow" => self.settings.links = Links::Always,
            b"-regextype" => self.dialect = values::dialect(self.argument()?)?,
            b"-warn" | b"-nowarn" => self.warns = Some(name == b"-warn"),
            b"-help" | b"--help" => return Err(self.end_with(&FIND.help())),
            b"-version" | b"--version" => {
                return Err(self.end_with(concat!("find (limpet) ", env!("CARGO_PKG_VERSION"), "\n").as_bytes()));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn global_option(&mut self, name: &[u8]) -> Result<bool> {
        match name {
            b"-maxdepth" => self.settings.most_depth = Some(values::depth(name, self.argument()?)?),
            b"-mindepth" => self.settings.least_depth = values::depth(name, self.argument()?)?,
            b"-depth" => self.settings.has_contents_first = true,
            b"-d" => {
                self.settings.has_contents_first = true;
                self.advise(b"the -d option is deprecated; please use -depth instead, because the latter is a POSIX-compliant feature.")?;
            }
            b"-xdev" | b"-mount" => self.settings.stays_on_device = true,
            b"-ignore_readdir_race" => self.settings.ignores_vanished = true,
            b"-noignore_readdir_race" => self.settings.ignores_vanished = false,
            b"-files0-from" => self.settings.list_of_starts = Some(self.argument()?),
            // The walk never infers anything from a count of links, which is all that this asks.
            b"-noleaf" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn test(&mut self, name: &[u8]) -> Result<Test<'a>> {
        Ok(match &name[1..] {
            b"name" | b"iname" => Test::Name(self.name_pattern()?),
            b"path" | b"ipath" | b"wholename" | b"iwholename" => Test::Path(self.path_pattern()?),
            b"lname" | b"ilname" => Test::LinkTarget(self.pattern()?),
            b"regex" | b"iregex" => Test::Regex(self.regex()?),
            b"type" => Test::Kind(values::kinds(name, self.argument()?)?),
            b"xtype" => Test::OtherKind(values::kinds(name, self.argument()?)?),
            b"empty" => Test::Empty,
            b"readable" => Test::Access(Access::READ_OK),
            b"writable" => Test::Access(Access::WRITE_OK),
            b"executable" => Test::Access(Access::EXEC_OK),
            b"atime" | b"ctime" | b"mtime" => self.age(name[1], DAY)?,
            b"amin" | b"cmin" | b"mmin" => self.age(name[1], MINUTE)?,
            b"used" => Test::Used(values::days_used(self.argument()?)?),
            b"newer" => self.newer(b'm', b'm')?,
            b"anewer" | b"cnewer" => self.newer(name[1], b'm')?,
            &[b'n', b'e', b'w', b'e', b'r', own, other] => self.newer(own, other)?,
            b"context" => return Err(failure!("invalid predicate -context: SELinux is not supported.")),
            _ => Test::Stat(self.stat_test(name)?),
        })
    }

    fn stat_test(&mut self, name: &[u8]) -> Result<StatTest<'a>> {
        Ok(match &name[1..] {
            b"links" => self.number(Quantity::Links)?,
            b"inum" => self.number(Quantity::Inode)?,
            b"uid" => self.number(Quantity::User)?,
            b"gid" => self.number(Quantity::Group)?,
            b"user" => StatTest::Number(Quantity::User, Ordering::Equal, values::user(self.argument()?)?.into()),
            b"group" => StatTest::Number(Quantity::Group, Ordering::Equal, values::group(self.argument()?)?.into()),
            b"nouser" => StatTest::NoUser,
            b"nogroup" => StatTest::NoGroup,
            b"size" => values::size(self.argument()?)?,
            b"perm" => values::permissions(self.argument()?, self.context)?,
            b"fstype" => StatTest::FileSystem(self.argument()?),
            b"samefile" => {
                let path = self.argument()?;
                let Stat { device, inode, .. } = self.reference(path)?;
                StatTest::SameFile { device, inode }
            }
            _ => return Err(failure!("unknown predicate `", name, "'")),
        })
    }

    fn action(&mut self, name: &[u8]) -> Result<Option<Action<'a>>> {
        let action = match &name[1..] {
            b"prune" => {
                self.seen.prune = true;
                return Ok(Some(Action::Prune));
            }
            b"quit" => return Ok(Some(Action::Quit)),
            b"delete" => {
                self.seen.delete = true;
                Action::Delete
            }
            b"exec" | b"execdir" | b"ok" | b"okdir" => self.exec(name)?,
            b"print" | b"print0" | b"printf" | b"ls" => Action::Print(Target::StandardOutput, self.layout(&name[1..])?),
            b"fprint" | b"fprint0" | b"fprintf" | b"fls" => Action::Print(self.target()?, self.layout(&name[2..])?),
            _ => return Ok(None),
        };
        self.seen.action = true;
        Ok(Some(action))
    }

    fn argument(&mut self) -> Result<&'a [u8]> {
        self.words.split_off_first().map(|word| &**word).ok_or_else(|| self.missing_argument())
    }

    fn missing_argument(&self) -> Error {
        failure!("missing argument to `", self.previous, "'")
    }

    fn invalid_argument(&self, argument: &[u8]) -> Error {
        failure!("invalid argument `", argument, "' to `", self.previous, "'")
    }

    fn ignores_case(&self) -> bool {
        self.previous.starts_with(b"-i")
    }

    fn pattern(&mut self) -> Result<Box<Pattern>> {
        let options =
            pattern::Options { ignores_case: self.ignores_case(), utf8: utf8::is_enabled(), ..Default::default() };
        // No name matches a backslash that escapes nothing, and no name has a NUL.
        let text = Some(self.argument()?).filter(|text| !pattern::ends_in_lone_backslash(text)).unwrap_or(b"\0");
        Ok(Box::new(Pattern::new(text, options)))
    }

    fn name_pattern(&mut self) -> Result<Box<Pattern>> {
        let pattern = self.pattern()?;
        if pattern.text().contains(&b'/') && pattern.text() != b"/" {
            let (name, slash) = (quoting::value(self.previous), quoting::value(b"/"));
            let other = quoting::value(if self.ignores_case() { b"-iwholename" } else { b"-wholename" });
            let fault = " matches against basenames only, but the given pattern contains a directory separator (";
            let effect = "), thus the expression will evaluate to false all the time.  Did you mean ";
            self.advise(&bytes!(name, fault, slash, effect, other, "?"))?;
        }
        Ok(pattern)
    }

    fn path_pattern(&mut self) -> Result<Box<Pattern>> {
        let pattern = self.pattern()?;
        if pattern.text().ends_with(b"/") && !self.starts.iter().any(|start| pattern.matches(start)) {
            let fault = " will not match anything because it ends with /.";
            self.context.warn(&bytes!("warning: ", self.previous, " ", pattern.text(), fault))?;
        }
        Ok(pattern)
    }

    fn regex(&mut self) -> Result<Box<Matcher>> {
        let syntax = Syntax { ignores_case: self.ignores_case(), extent: Extent::Whole, ..Syntax::new(self.dialect) };
        let text = self.argument()?;
        let matcher = Matcher::new(text, syntax).map(Box::new);
        matcher.map_err(|invalid| failure!("failed to compile regular expression '", text, "': ", invalid.message()))
    }

    fn number(&mut self, quantity: Quantity) -> Result<StatTest<'a>> {
        let text = self.argument()?;
        let (order, value) = values::count(text).ok_or_else(|| self.invalid_argument(text))?;
        Ok(StatTest::Number(quantity, order, value))
    }

    fn age(&mut self, letter: u8, unit: i128) -> Result<Test<'a>> {
        let text = self.argument()?;
        let end_of_day = |seconds| i128::from(seconds) * values::SECOND + DAY;
        let period = values::age(text, self.day_start.map_or(nanoseconds(self.now), end_of_day), unit);
        Ok(Test::Time(self.time(letter)?, period.ok_or_else(|| self.invalid_argument(text))?))
    }

    fn newer(&mut self, own: u8, other: u8) -> Result<Test<'a>> {
        let (own, other) = (self.time(own)?, (other != b't').then(|| self.time(other)).transpose()?);
        if self.words.is_empty() && self.previous.len() == "-newerXY".len() {
            return Err(failure!("The ", quoting::value(self.previous), " test needs an argument"));
        }
        let text = self.argument()?;
        let limit = match other {
            Some(other) => {
                let follow = self.follow();
                let time = entry::time_of(&self.reference(text)?, other, (CWD, text, follow));
                time.ok_or_else(|| failure!("Cannot obtain birth time of file ", quoting::value(text)))?
            }
            None => time::parse::date(text, self.now, &Zone::local(self.context), self.context).ok_or_else(|| {
                failure!("I cannot figure out how to interpret ", quoting::value(text), " as a date or time")
            })?,
        };
        Ok(Test::Time(own, nanoseconds(limit) + 1..=i128::MAX))
    }

    fn time(&self, letter: u8) -> Result<Time> {
        match letter {
            b'a' => Ok(Time::Accessed),
            b'B' => Ok(Time::Born),
            b'c' => Ok(Time::Changed),
            b'm' => Ok(Time::Modified),
            _ => Err(failure!("invalid predicate `", self.previous, "'")),
        }
    }

    fn follow(&self) -> Follow {
        if self.settings.links == Links::Never { Follow::No } else { Follow::Yes }
    }

    /// A file that others are compared with.
    fn reference(&mut self, path: &[u8]) -> Result<Stat> {
        entry::stat_or_link(self.context, (CWD, path, self.follow())).explain(&|| quoting::value(path))
    }

    fn target(&mut self) -> Result<Target> {
        Ok(match self.argument()? {
            b"/dev/stdout" => Target::StandardOutput,
            b"/dev/stderr" => Target::StandardError,
            path => {
                self.settings.outputs.push(path);
                Target::File(self.settings.outputs.len() - 1)
            }
        })
    }

    fn layout(&mut self, name: &[u8]) -> Result<Layout> {
        self.settings.needs_stat |= matches!(name, b"ls" | b"printf");
        Ok(match name {
            b"print" => Layout::Line,
            b"print0" => Layout::NulTerminated,
            b"ls" => Layout::Listing,
            _ => Layout::Format(Format::parse(self.argument()?, self.context)?),
        })
    }

    fn exec(&mut self, name: &[u8]) -> Result<Action<'a>> {
        let (is_local, asks) = (name.ends_with(b"dir"), name.starts_with(b"-ok"));
        if is_local {
            values::check_search_path(name, &self.context.exported(b"PATH").unwrap_or_else(|| "/".into()))?;
        }
        self.seen.question |= asks;
        let all = self.words;
        let has_braces = |word: &[u8]| word.windows(2).any(|pair| pair == b"{}");
        let is_end = |at: usize| all[at] == ";" || (all[at] == "+" && !asks && at > 0 && has_braces(&all[at - 1]));
        let end = (0..all.len()).find(|&at| is_end(at)).ok_or_else(|| self.missing_argument())?;
        self.words = &all[end + 1..];
        match all[..end].split_last() {
            None => Err(self.invalid_argument(b";")),
            Some(_) if all[end] == ";" => Ok(Action::Exec(Exec { words: &all[..end], is_local, asks })),
            Some((_, words)) if words.iter().any(|word| has_braces(word)) => {
                Err(failure!("Only one instance of {} is supported with ", name, " ... +"))
            }
            Some((last, _)) if last != "{}" => {
                let [form, braces, last] = [&bytes!(name, " ... {} +"), &b"{}"[..], last].map(quoting::value);
                Err(failure!("In ", form, " the ", braces, " must appear by itself, but you specified ", last))
            }
            Some((_, words)) => {
                self.settings.batches.push(Exec { words, is_local, asks });
                Ok(Action::Batch(self.settings.batches.len() - 1))
            }
        }
    }

    /// A warning about the arguments, which is for a user at a terminal unless `-warn` or `-nowarn` was given.
    fn advise(&mut self, advice: &[u8]) -> Result<()> {
        let warns = self.warns.unwrap_or_else(|| self.context.standard_input().is_terminal());
        if warns && self.context.exported(b"POSIXLY_CORRECT").is_none() {
            self.context.warn(&bytes!("warning: ", advice))?;
        }
        Ok(())
    }

    fn end_with(&mut self, text: &[u8]) -> Error {
        self.context.write(text).err().unwrap_or(Error::exit(Status::SUCCESS))
    }
}
