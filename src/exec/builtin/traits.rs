//! What the interpreter has to know of a builtin. Each fact is stated in the builtin's entry in the table.

use super::Builtin;
use crate::feature::Feature;
use crate::state::ScopeKind;
use text::Text;

/// Says whether something holds for a call with these arguments.
type Condition = fn(&[Text]) -> bool;

#[derive(Clone, Copy)]
pub(in crate::exec) struct Traits {
    pub runs_in_place: bool,
    pub runs_text: bool,
    pub runs_programs: bool,
    pub sees_parents_jobs: bool,
    /// It is a utility that `enable -f` has made a builtin.
    pub is_utility: bool,
    pub temporaries: ScopeKind,
    pub only_prints: Condition,
    pub only_reads: Condition,
}

impl Traits {
    pub const NONE: Self = Self {
        runs_in_place: false,
        runs_text: false,
        runs_programs: false,
        sees_parents_jobs: false,
        is_utility: false,
        temporaries: ScopeKind::BeforeBuiltin,
        only_prints: |_| false,
        only_reads: |_| false,
    };
}

impl Builtin {
    /// It belongs to the feature `interactive`. In a build without that, it only says so.
    pub(crate) const fn interactive(self) -> Self {
        if Feature::Interactive.is_built() {
            return self;
        }
        Self::regular(self.name, self.synopsis, |shell, _| Err(shell.fail_for_feature(&Feature::Interactive.refusal())))
            .help("Left out of this build, with the feature `interactive'.")
    }

    /// It changes only what a snapshot restores, or passes a guard first. Any other builtin gets a subshell that is in
    /// place its process.
    pub(crate) const fn in_place(mut self) -> Self {
        self.traits.runs_in_place = true;
        self
    }

    /// It runs text as commands, so its errors include those of syntax.
    pub(crate) const fn runs_text(mut self) -> Self {
        self.traits.runs_text = true;
        self.changes_temporaries()
    }

    /// Its operands are a command, as those of `command [-p]` are, and a program there may replace the shell.
    pub(crate) const fn runs_programs(mut self) -> Self {
        self.traits.runs_programs = true;
        self
    }

    /// In a pipeline it still knows the jobs of the shell.
    pub(crate) const fn sees_parents_jobs(mut self) -> Self {
        self.traits.sees_parents_jobs = true;
        self
    }

    /// What it assigns to a variable that is set before its name is lost with that.
    pub(crate) const fn changes_temporaries(mut self) -> Self {
        self.traits.temporaries = ScopeKind::BeforeCommands;
        self
    }

    /// When it uses standard output only to print, and runs no shell code.
    pub(crate) const fn only_prints(mut self, when: Condition) -> Self {
        self.traits.only_prints = when;
        self
    }

    /// When it uses standard input only to read it plainly, and runs no shell code.
    pub(crate) const fn only_reads(mut self, when: Condition) -> Self {
        self.traits.only_reads = when;
        self
    }
}
