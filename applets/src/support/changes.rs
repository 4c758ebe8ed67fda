//! What `chmod`, `chown` and `chgrp` share: going through the files, and how much to say of each.

use super::walk::{Links, Visit, Walk};
use super::{path, quoting, root};
use crate::context::{Context, Error, Result};
use crate::utility::{Args, Key};
use sys::Status;
use text::{Text, bytes};

/// The options that have nothing to do with the kind of change.
pub struct Changer {
    pub links: Links,
    pub is_recursive: bool,
    pub spares_root: bool,
    pub is_silent: bool,
    pub verbosity: Verbosity,
}

/// Which files are named on standard output.
#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    None,
    Changed,
    All,
}

/// What has become of a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Changed,
    Retained,
    Failed,
}

type Visitor<'a> = &'a mut dyn FnMut(&mut Context, &mut Walk, Visit) -> Result<()>;

impl Verbosity {
    /// What the last of `-c` and `-v` says.
    pub fn of<K: Key + PartialEq>(args: &Args, changes: K, verbose: K) -> Self {
        args.last_of(&[changes, verbose])
            .map_or(Self::None, |last| if last == changes { Self::Changed } else { Self::All })
    }
}

impl Changer {
    /// Visits the operands, and with `-R` all that is in them. What a visit fails with is reported.
    pub fn walk(&self, context: &mut Context, operands: &[Text], visitor: Visitor<'_>) -> Result<()> {
        for operand in operands {
            let operand = if self.is_recursive { path::with_one_slash_at_most(operand) } else { operand };
            let mut walk = Walk::new(operand, self.links);
            while let Some(visit) = walk.next(context)? {
                if !self.is_recursive {
                    walk.prune();
                } else if self.spares_root
                    && visit == Visit::Enter
                    && let Err(refusal) = root::refuse_root(context, &mut walk)
                {
                    context.report_error(refusal)?;
                    walk.skip();
                    continue;
                }
                let visited = visitor(context, &mut walk, visit);
                context.report(visited)?;
            }
        }
        Ok(())
    }

    /// Reports an error, or with `-f` only makes the status a failing one.
    pub fn fail(&self, context: &mut Context, error: Error) -> Result<()> {
        if !self.is_silent || error.is_exit() {
            return context.report_error(error);
        }
        context.set_status(Status::FAILURE);
        Ok(())
    }

    pub fn tells(&self, outcome: Outcome) -> bool {
        self.verbosity == Verbosity::All || self.verbosity == Verbosity::Changed && outcome == Outcome::Changed
    }

    /// Passes over a symbolic link that is neither followed nor changed.
    pub fn skip_link(&self, context: &mut Context, walk: &Walk) -> Result<()> {
        if !self.tells(Outcome::Retained) {
            return Ok(());
        }
        context.write_line(&bytes!(
            "neither symbolic link ",
            quoting::name(walk.path()),
            " nor referent has been changed"
        ))
    }
}
