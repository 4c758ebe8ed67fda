//! Reading the options of `ps`, in both syntaxes.

use super::Opt;
use super::columns::Column;
use super::selection::{Criterion, Selection};
use super::snapshot::{Field, Owner};
use crate::context::{Result, misuse};
use crate::utility::Args;
use text::scan::{Scanner, is_space};
use text::{Text, bytes, number};

#[derive(Default)]
pub struct Request {
    pub selection: Selection,
    pub columns: Vec<Column>,
    /// Each with whether it sorts downwards.
    pub keys: Vec<(Column, bool)>,
    pub tree: Option<Tree>,
    pub hides_headers: bool,
    pub shows_names_only: bool,
    pub shows_environment: bool,
    pub width: Option<usize>,
    /// How often `w` was given.
    pub widenings: usize,
    /// The columns that one of BSD's letters stands for.
    bsd_format: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tree {
    Indented,
    Drawn,
}

/// `ps -aux` and `ps -ax` are common, and mean BSD's options, since POSIX has no `-x`.
pub fn drop_mistaken_dash(words: &mut Vec<Text>) {
    for word in words {
        let Some(letters) = word.strip_prefix(b"-") else { continue };
        let flags = Scanner::new(letters).take_while(|letter| b"acefhjlruwx".contains(&letter));
        let is_bsd = flags.contains(&b'x') && matches!(letters.get(flags.len()), None | Some(b'o' | b'O' | b'p'));
        if is_bsd {
            // POSIX's `e` chooses all, as BSD's `a` does beside `x`.
            let translated: Vec<u8> = flags.iter().map(|&flag| if flag == b'e' { b'a' } else { flag }).collect();
            *word = Text::new(&bytes!(translated, letters[flags.len()..]));
        }
    }
}

impl Request {
    pub fn read(args: &Args) -> Result<Self> {
        let mut request = Self::default();
        for (option, value) in args.options() {
            request.add(option, value)?;
        }
        let mut words = args.operands().iter();
        while let Some(word) = words.next() {
            request.add_bsd(word, &mut words)?;
        }
        let is_standard = args.last_of(&[Opt::Full, Opt::ExtraFull, Opt::Long, Opt::Jobs]).is_some();
        if request.bsd_format.is_some() && (is_standard || !request.columns.is_empty()) {
            return Err(misuse!("conflicting format options"));
        }
        if args.has(Opt::NoFlags) && !args.has(Opt::Long) {
            return Err(misuse!("modifier -y without format -l makes no sense"));
        }
        if request.columns.is_empty() {
            let format = match request.bsd_format {
                Some(format) => bytes!(format),
                None if request.selection.is_bsd && !is_standard => bytes!("pid tname stat bsdtime args"),
                None => standard_format(args),
            };
            request.add(Opt::Columns, &format)?;
        }
        Ok(request)
    }

    fn add(&mut self, option: Opt, value: &[u8]) -> Result<()> {
        match option {
            Opt::All => self.selection.criteria.push(Criterion::All),
            Opt::WithTerminal => self.selection.criteria.push(Criterion::NotLeaderWithTerminal),
            Opt::NotLeaders => self.selection.criteria.push(Criterion::NotLeader),
            Opt::Others => self.selection.is_negated = true,
            Opt::Indented => self.tree = Some(Tree::Indented),
            Opt::Forest => self.tree = Some(Tree::Drawn),
            Opt::NoHeaders => self.hides_headers = true,
            Opt::Wide => self.widenings += 1,
            Opt::Width => self.width = Some(parse_width(value).ok_or_else(|| misuse!("invalid width '", value, "'"))?),
            Opt::Full | Opt::ExtraFull | Opt::Long | Opt::NoFlags | Opt::Jobs => {}
            Opt::Columns => self.columns.extend(Column::parse_list(value)?),
            Opt::MoreColumns => self.add(Opt::Columns, &bytes!("pid,", value, ",state,tname,time,args"))?,
            _ if items(value).next().is_none() => return Err(misuse!("improper list")),
            _ => items(value).try_for_each(|item| self.add_item(option, item))?,
        }
        Ok(())
    }

    fn add_item(&mut self, option: Opt, item: &[u8]) -> Result<()> {
        let criterion = match option {
            Opt::Sort => {
                let mut scanner = Scanner::new(item);
                let is_downwards = number::sign(&mut scanner);
                let column = Column::named(scanner.rest()).ok_or_else(|| misuse!("unknown sort specifier"))?;
                self.keys.push((column, is_downwards));
                return Ok(());
            }
            Opt::Parents => Criterion::field(Field::Parent, item)?,
            Opt::Names => Criterion::Name(item.into()),
            Opt::Users => Criterion::owner(Owner::User, item)?,
            Opt::RealUsers => Criterion::owner(Owner::RealUser, item)?,
            Opt::RealGroups => Criterion::owner(Owner::RealGroup, item)?,
            Opt::SessionsOrGroups if number::parse(item).is_some() => Criterion::field(Field::Session, item)?,
            Opt::Groups | Opt::SessionsOrGroups => Criterion::owner(Owner::Group, item)?,
            Opt::Sessions => Criterion::field(Field::Session, item)?,
            Opt::Terminals => Criterion::Terminal(item.into()),
            _ => Criterion::field(Field::Id, item)?,
        };
        self.selection.criteria.push(criterion);
        Ok(())
    }

    /// A letter that takes a list has the rest of its word, or else the next one.
    fn add_bsd(&mut self, word: &[u8], later: &mut std::slice::Iter<'_, Text>) -> Result<()> {
        self.selection.is_bsd = true;
        let mut scanner = Scanner::new(word);
        while let Some(letter) = scanner.peek() {
            let option = match letter {
                b'0'..=b'9' => return self.add(Opt::Ids, scanner.rest()),
                b'k' => Some(Opt::Sort),
                b'o' => Some(Opt::Columns),
                b'O' => Some(Opt::MoreColumns),
                b'p' | b'q' => Some(Opt::Ids),
                b't' => Some(Opt::Terminals),
                b'U' => Some(Opt::Users),
                _ => self.add_bsd_flag(letter).map(|()| None)?,
            };
            scanner.byte();
            if let Some(option) = option {
                let list = if scanner.is_done() { later.next().map(|list| &**list) } else { Some(scanner.rest()) };
                return self.add(option, list.ok_or_else(|| misuse!("a list must follow ", letter))?);
            }
        }
        Ok(())
    }

    fn add_bsd_flag(&mut self, letter: u8) -> Result<()> {
        match letter {
            b'a' => self.selection.takes_all_users = true,
            b'x' => self.selection.takes_detached = true,
            b'r' => self.selection.takes_only_running = true,
            b'T' => self.selection.criteria.push(Criterion::OwnTerminal),
            b'c' => self.shows_names_only = true,
            b'e' => self.shows_environment = true,
            b'f' => self.tree = Some(Tree::Drawn),
            b'h' => self.hides_headers = true,
            b'w' => self.widenings += 1,
            b'j' => self.bsd_format = Some("ppid pid pgid sid tname tpgid stat uid bsdtime args"),
            b'l' => self.bsd_format = Some("f uid pid ppid priority ni vsz rss wchan stat tname bsdtime args"),
            b'u' => self.bsd_format = Some("user pid pcpu pmem vsz rss tname stat start_time bsdtime args"),
            _ => return Err(misuse!("unsupported option '", letter, "' (BSD syntax)")),
        }
        Ok(())
    }
}

/// The columns of `-f`, `-F`, `-l`, `-y` and `-j` together.
fn standard_format(args: &Args) -> Vec<u8> {
    let (is_long, is_extra, has_flags) = (args.has(Opt::Long), args.has(Opt::ExtraFull), !args.has(Opt::NoFlags));
    let is_full = is_extra || args.has(Opt::Full);
    let parts = [
        (is_long && has_flags, "f,"),
        (is_long, "s,"),
        (is_long && !is_full, "uid,"),
        (is_full, "user=UID,"),
        (true, "pid,"),
        (is_long || is_full, "ppid,"),
        (args.has(Opt::Jobs), "pgid,sid,"),
        (is_long || is_full, "c,"),
        (is_long, "opri,ni,"),
        (is_long && has_flags, "addr,"),
        (is_long && !has_flags && !is_extra, "rss,"),
        (is_long || is_extra, "sz,"),
        (is_long, "wchan,"),
        (is_extra, "rss,psr,"),
        (is_full, "stime,"),
        (true, "tname,time,"),
        (true, if is_full { "cmd" } else { "ucmd" }),
    ];
    parts.iter().filter(|part| part.0).flat_map(|part| part.1.bytes()).collect()
}

pub fn parse_width(text: &[u8]) -> Option<usize> {
    number::unsigned(text).filter(|width| (1..=0x10000).contains(width)).map(|width| width as usize)
}

fn items(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    list.split(|&byte| byte == b',' || is_space(byte)).filter(|item| !item.is_empty())
}
