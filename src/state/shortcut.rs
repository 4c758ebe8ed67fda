//! The list of the shortcuts: faster ways to the same result, which `LIMPET_SHORTCUTS=off` turns off.

use super::{Opt, State};

/// Code that takes a shortcut asks [`State::takes`] first, so a search for a name here finds it.
#[derive(Clone, Copy)]
pub(crate) enum Shortcut {
    /// The tree of a function is built when it is first called, if its text alone gives the same tree.
    LateFunctionBody,
    /// Backquoted text is parsed as `$( )` is, if it is one sound command.
    ParsedBackquotes,
    /// A word whose value takes only reading the state skips the general expansion.
    ReadOnlyExpansion,
    /// `name=word` skips the general assignment, if the variable has no attributes.
    PlainAssignment,
    /// `local name=word` skips the general declaration, if no attribute comes into it.
    PlainLocal,
    /// The elements of an array are stored without conversion, if the array has no attribute that asks for one.
    PlainArray,
    /// An expression is compiled once, if its expansions give plain integers.
    CompiledArithmetic,
    /// A pattern is compiled once, if it has no expansions.
    CompiledPattern,
    /// `[` with one operator, written out, needs no list of arguments and no parsing of it.
    QuickTest,
    /// A builtin with one redirection is told where to write or what to read, and no descriptor moves.
    Diversion,
    /// What has been read ahead is kept, of a file or a pipe that no other process holds.
    ReadAhead,
    /// `( )`, `$( )` and the members of a pipeline run in their parent's process, until a guard calls for one of their own.
    SubshellInPlace,
    /// The output of `${ commands; }` is kept in memory, until a guard calls for a file.
    CaptureInMemory,
    /// A program is started without a copy of the shell, if there is no job control.
    Spawn,
    /// Such a program makes its own redirections, if they are plain ones of the standard descriptors.
    RedirectingSpawn,
    /// A program that is limpet itself runs its utility in the shell's process, until that needs one of its own.
    UtilityInShell,
}

impl State {
    #[inline(always)]
    pub(crate) fn takes(&self, _: Shortcut) -> bool {
        self.is_on(Opt::Shortcuts)
    }
}
