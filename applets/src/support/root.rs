//! The guard of `--preserve-root`.

use super::place::are_same_file;
use super::quoting;
use super::walk::Walk;
use crate::context::{Caught, Context, Follow, Result, failure};

/// Fails if the directory that a walk is about to enter is the root, under whatever name.
pub fn refuse_root(context: &mut Context, walk: &mut Walk) -> Result<()> {
    if !are_same_file(walk.stat(context).caught()?.ok(), context.stat(b"/", Follow::Yes).caught()?.ok()) {
        return Ok(());
    }
    Err(failure!(
        "it is dangerous to operate recursively on ",
        quoting::name(walk.path()),
        if walk.path() == b"/" { "\n" } else { " (same as '/')\n" },
        context.name(),
        ": use --no-preserve-root to override this failsafe"
    ))
}
