//! Gathering the patterns, and compiling them into one matcher.

use super::{Opt, TROUBLE};
use crate::context::{Context, Error, Explain, Result, failure};
use crate::utility::Args;
use pattern::{Dialect, Doubt, Extent, Matcher, Syntax};
use std::borrow::Cow;
use text::{Text, bytes};

/// The patterns, in the lists that they came in.
pub struct Patterns<'a>(Vec<List<'a>>);

struct List<'a> {
    /// With a newline between patterns.
    text: Cow<'a, [u8]>,
    file: Option<&'a [u8]>,
}

impl List<'_> {
    fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.text.split(|&byte| byte == b'\n')
    }
}

/// Takes the first operand if no option gives patterns. `None` if there is none.
pub fn gather<'a>(context: &mut Context, args: &'a Args, operands: &mut &'a [Text]) -> Result<Option<Patterns<'a>>> {
    if args.last_of(&[Opt::Patterns, Opt::PatternFile]).is_none() {
        return Ok(operands
            .split_off_first()
            .map(|text| Patterns(vec![List { text: Cow::Borrowed(text), file: None }])));
    }
    let mut lists = Vec::new();
    for (option, value) in args.options() {
        match option {
            Opt::Patterns => lists.push(List { text: Cow::Borrowed(value), file: None }),
            Opt::PatternFile => {
                let mut text = read(context, value)?;
                if !text.is_empty() {
                    text.pop_if(|last| *last == b'\n');
                    lists.push(List { text: Cow::Owned(text), file: Some(value) });
                }
            }
            _ => {}
        }
    }
    Ok(Some(Patterns(lists)))
}

/// All of a file that an option names.
pub fn read(context: &mut Context, path: &[u8]) -> Result<Vec<u8>> {
    context.input(path).and_then(|input| input.read_to_end(context)).explain(&|| path.to_vec())
}

/// `dialect` is the one that the utility's name implies.
pub fn syntax(args: &Args, mut dialect: Option<Dialect>) -> Result<Syntax> {
    for (option, chosen) in [(Opt::Basic, Dialect::Grep), (Opt::Extended, Dialect::Egrep), (Opt::Fixed, Dialect::Fixed)]
    {
        if args.has(option) && *dialect.get_or_insert(chosen) != chosen {
            return Err(failure!("conflicting matchers specified"));
        }
    }
    let extent = match (args.has(Opt::Lines), args.has(Opt::Words)) {
        (true, _) => Extent::Whole,
        (_, true) => Extent::Word,
        _ => Extent::Anything,
    };
    let ignores_case = args.last_of(&[Opt::IgnoreCase, Opt::HeedCase]) == Some(Opt::IgnoreCase);
    Ok(Syntax { ignores_case, extent, ..Syntax::new(dialect.unwrap_or(Dialect::Grep)) })
}

impl Patterns<'_> {
    /// Whether that is plain without reading any file.
    pub fn select_nothing(&self, syntax: Syntax, inverts: bool) -> bool {
        match &*self.0 {
            [] => !inverts,
            lists => inverts && syntax.extent == Extent::Anything && lists.iter().all(|list| list.text.is_empty()),
        }
    }

    pub fn compile(&self, context: &mut Context, syntax: Syntax) -> Result<Matcher> {
        let mut all = Vec::new();
        self.0.iter().for_each(|list| all.extend(list.patterns()));
        let matcher = match Matcher::any_of(&all, syntax) {
            Ok(matcher) => matcher,
            Err(_) => return self.report_invalid(context, syntax).and(Err(Error::exit(TROUBLE))),
        };
        for &doubt in matcher.doubts() {
            match doubt {
                Doubt::BareClass => return Err(failure!(Doubt::BARE_CLASS_MESSAGE)),
                Doubt::RepeatsNothing(b'{') => context.warn(b"warning: {...} at start of expression")?,
                Doubt::RepeatsNothing(operator) => {
                    context.warn(&bytes!("warning: ", operator, " at start of expression"))?
                }
            }
        }
        Ok(matcher)
    }

    fn report_invalid(&self, context: &mut Context, syntax: Syntax) -> Result<()> {
        for list in &self.0 {
            for (index, pattern) in list.patterns().enumerate() {
                if let Err(invalid) = Matcher::new(pattern, syntax) {
                    let place = list.file.map(|file| bytes!(file, ":", index + 1, ": "));
                    context.warn(&bytes!(place.unwrap_or_default(), invalid.message()))?;
                }
            }
        }
        Ok(())
    }
}

/// Takes a byte of options, a line of patterns with NULs between them, and a subject. The ways of searching must agree.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    use Dialect::*;
    let Some((&options, input)) = input.split_first() else { return };
    let (patterns, subject) = input.split_at(memchr::memchr(b'\n', input).unwrap_or(input.len()));
    let patterns: Vec<_> = patterns[..patterns.len().min(48)].split(|&byte| byte == 0).collect();
    let syntax = Syntax {
        dialect: [Basic, Extended, SedExtended, Grep, Egrep, Awk, Emacs, Fixed][usize::from(options % 8)],
        ignores_case: options & 8 != 0,
        utf8: options & 16 != 0,
        line_separator: (options & 32 != 0).then_some(b'\n'),
        extent: [Extent::Anything, Extent::Anything, Extent::Word, Extent::Whole][usize::from(options >> 6)],
    };
    let (Ok(fresh), Ok(practised)) = (Matcher::any_of(&patterns, syntax), Matcher::any_of(&patterns, syntax)) else {
        return;
    };
    let subject = subject.get(1..subject.len().min(24)).unwrap_or_default();
    for _ in 0..2048 {
        practised.is_match(b"");
    }
    let found = fresh.find(subject, 0);
    let answers = (practised.is_match(subject), practised.find(subject, 0));
    // Whether a stray byte of a pattern matches within a wide character is left open.
    if !syntax.utf8 || syntax.dialect != Awk && patterns.iter().all(|pattern| str::from_utf8(pattern).is_ok()) {
        assert_eq!(answers, (found.is_some(), found));
    }
}
