//! Laying out a choice between expressions, of which `grep -f` may have very many.
//!
//! Those that are plain text share their common starts, so that a search has few of them to follow at any one time.

use crate::character::Character;
use crate::regex::build::{Builder, fork};
use crate::regex::syntax::{Dialect, Doubt, Invalid, Syntax};
use crate::regex::{Instruction, parse};
use text::scan::ByteSet;

pub fn is_plain(expression: &[u8], syntax: Syntax) -> bool {
    const SPECIAL: ByteSet = ByteSet::of(b"\\.[*^$+?{()|");
    syntax.dialect == Dialect::Fixed || SPECIAL.find(expression).is_none()
}

pub fn lay_out(
    expressions: &[&[u8]],
    syntax: Syntax,
    builder: &mut Builder,
    doubts: &mut Vec<Doubt>,
) -> Result<(), Invalid> {
    if let [only] = expressions {
        return parse::parse(only, syntax, builder, doubts);
    }
    let (mut plain, mut exits) = (Vec::new(), Vec::new());
    for &expression in expressions {
        if is_plain(expression, syntax) {
            plain.push(expression);
            continue;
        }
        let branch = reserve(builder);
        parse::parse(expression, syntax, builder, doubts)?;
        exits.push(reserve(builder));
        lead_here(builder, branch);
    }
    if plain.is_empty() {
        // The last way matches nothing.
        builder.class(None, false);
    } else {
        lay_out_tree(&mut plain, builder, &mut exits);
    }
    for exit in exits {
        builder.program.instructions[exit] = Instruction::Jump((builder.end() - exit) as i32);
    }
    Ok(())
}

fn lay_out_tree(texts: &mut [&[u8]], builder: &mut Builder, exits: &mut Vec<usize>) {
    let (fold, utf8) = (builder.fold, builder.program.utf8);
    let take = |text: &mut &[u8]| Character::take(text, utf8).map(|character| character.folded(fold));
    let mut pending = vec![(texts, None)];
    while let Some((mut texts, branch)) = pending.pop() {
        if let Some(branch) = branch {
            lead_here(builder, branch);
        }
        loop {
            // Those that go on as the first does move to the front, and lose that character.
            let (next, mut alike) = (take(&mut texts[0]), 1);
            for index in 1..texts.len() {
                let mut rest = texts[index];
                if take(&mut rest) == next {
                    (texts[index], texts[alike]) = (texts[alike], rest);
                    alike += 1;
                }
            }
            let others;
            (texts, others) = texts.split_at_mut(alike);
            if !others.is_empty() {
                pending.push((others, Some(reserve(builder))));
            }
            let Some(next) = next else { break };
            builder.literal(next);
        }
        exits.push(reserve(builder));
    }
}

/// Leaves room for an instruction whose target is not known yet.
fn reserve(builder: &mut Builder) -> usize {
    builder.push(Instruction::Jump(1));
    builder.end() - 1
}

/// Makes a reserved instruction a fork whose other way leads to the next instruction to come.
fn lead_here(builder: &mut Builder, branch: usize) {
    builder.program.instructions[branch] = fork(1, (builder.end() - branch) as i32);
}
