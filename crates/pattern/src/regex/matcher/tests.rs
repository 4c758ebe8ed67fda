//! Every way of searching finds what the backtracker does, groups and all.

use super::{Groups, Matcher, lockstep};
use crate::regex::WARM_AFTER;
use crate::regex::backtrack::Backtracker;
use crate::regex::matcher::dfa::Dfas;
use crate::{Dialect, Extent, Syntax};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// One of the choices, which have commas between them.
    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        choices.split(',').nth(self.below(choices.split(',').count())).unwrap()
    }

    fn expression(&mut self, depth: usize) -> String {
        let item = |random: &mut Self| match random.below(10) {
            0 if depth < 2 => {
                format!("({}|{}){}", random.expression(2), random.expression(depth + 1), random.pick(",,*,+,?"))
            }
            1 if depth < 2 => format!("({}){}", random.expression(depth + 1), random.pick(r",*,+,{2},\1")),
            2 => random.pick(r"^,$,\b,\<,\>").into(),
            _ => [random.pick(r"a,b,abca, ,é,—,.,[ab],[^a],\w,\W,[à-ü],[^—]"), random.pick(",,,*,+,?,{2}")].concat(),
        };
        (0..=self.below(4)).map(|_| item(self)).collect()
    }

    fn subject(&mut self) -> Vec<u8> {
        let length = self.below(30);
        let pieces = if self.below(2) == 0 { "a,b,abca, ,A,\n" } else { "a,a,b,abca, ,é,É,—,語,𝐀,\n" };
        let mut subject: Vec<u8> = (0..length).flat_map(|_| self.pick(pieces).bytes()).collect();
        if self.below(8) == 0 {
            subject.insert(0, 0xc3);
        }
        subject
    }
}

#[test]
fn the_ways_of_searching_agree() {
    for seed in 0..300 {
        let random = &mut Random(seed);
        let expressions: Vec<String> = (0..=random.below(4) / 3 * 3).map(|_| random.expression(0)).collect();
        let syntax = Syntax {
            dialect: Dialect::SedExtended,
            ignores_case: random.below(4) == 0,
            utf8: random.below(4) != 0,
            line_separator: (random.below(4) == 0).then_some(b'\n'),
            extent: if random.below(8) == 0 { Extent::Word } else { Extent::Anything },
        };
        let texts: Vec<&[u8]> = expressions.iter().map(String::as_bytes).collect();
        let Ok(matcher) = Matcher::any_of(&texts, syntax) else { continue };
        let (program, mut all) = (&matcher.program, Vec::new());
        let mut dfas = Dfas::new(program);
        (0..WARM_AFTER).for_each(|_| _ = matcher.is_match(b""));
        for _ in 0..80 {
            let subject = &random.subject();
            let from = subject.iter().position(|&byte| byte == b' ').filter(|_| random.below(2) == 0).unwrap_or(0);
            let case = format!("seed {seed}: {expressions:?} on {:?} from {from}", String::from_utf8_lossy(subject));
            let slots = Backtracker::default().search(program, subject, from..subject.len()).map(<[usize]>::to_vec);
            let (bounds, mut groups) = (slots.as_ref().map(|slots| slots[0]..slots[1]), Groups::default());
            assert_eq!(matcher.find(subject, from), bounds, "{case}");
            assert_eq!(matcher.captures(subject, from, &mut groups).map(|_| groups.slots), slots, "{case}");
            assert!(dfas.find(program, subject, from).is_none_or(|found| found == bounds), "{case}");
            assert!(from > 0 || matcher.is_match(subject) == bounds.is_some(), "{case}");
            if program.referenced == 0 {
                assert_eq!(lockstep::search(program, subject, from..subject.len(), program.groups), slots, "{case}");
            }
            all.extend_from_slice(subject);
        }
        let mut lines = &*all;
        while !lines.is_empty() {
            let length = lines.iter().position(|&byte| byte == b'\n').unwrap_or(lines.len());
            let matches = Backtracker::default().search(program, &lines[..length], 0..length).is_some();
            assert_eq!(matcher.find_line(lines, b'\n') == Some(0..length), matches, "seed {seed}: {expressions:?}");
            lines = lines.get(length + 1..).unwrap_or_default();
        }
    }
}

#[test]
fn many_plain_texts_match_as_the_backtracker_has_it() {
    for (seed, extent) in (0..12).zip([Extent::Anything, Extent::Word, Extent::Whole].into_iter().cycle()) {
        let random = &mut Random(seed);
        let mut text = |least, more| (0..least + random.below(more)).map(|_| random.pick("a,b,c,é, ")).collect();
        let shortest = if extent == Extent::Anything { 5 } else { 1 + seed as usize / 3 };
        let texts: Vec<String> = (0..300).map(|_| text(shortest, 9)).collect();
        let syntax = Syntax { utf8: seed % 2 == 0, extent, ..Syntax::new(Dialect::Fixed) };
        let matcher = Matcher::any_of(&texts.iter().map(String::as_bytes).collect::<Vec<_>>(), syntax).unwrap();
        assert!(matcher.texts.is_some());
        for subject in (0..300).map(|_| text(0, 14)).chain(texts) {
            let found = Backtracker::default().search(&matcher.program, subject.as_bytes(), 0..subject.len()).is_some();
            assert_eq!(matcher.is_match(subject.as_bytes()), found, "seed {seed}: {subject:?}");
        }
    }
}
