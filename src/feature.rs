//! The cargo features: the parts that a build can leave out.
//!
//! All the code is compiled in every build, so the library is the same in each. Every way into a part asks
//! [`Feature::is_built`] first. That is a constant, so the linker drops a part that is left out. Whoever asks for such a
//! part is told of the feature by name.

use text::{append, bytes};

#[derive(Clone, Copy)]
pub enum Feature {
    /// `--needs`, `--check` and `--profile`.
    Inspect,
    /// Line editing, the history and completion. The prompt, job control and `compgen` are in every build.
    Interactive,
    /// `cat`, `sed` and the rest of `--list --all`.
    Utilities,
}

impl Feature {
    #[inline(always)]
    pub const fn is_built(self) -> bool {
        match self {
            Self::Inspect => cfg!(feature = "inspect"),
            Self::Interactive => cfg!(feature = "interactive"),
            Self::Utilities => cfg!(feature = "utilities"),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Inspect => "inspect",
            Self::Interactive => "interactive",
            Self::Utilities => "utilities",
        }
    }

    /// The message for a request that needs this feature, in a build without it.
    pub fn refusal(self) -> Vec<u8> {
        bytes!("this limpet was built without the feature `", self.name(), "'")
    }

    /// Fails with a message about `subject`, if this feature is left out.
    #[inline(always)]
    pub fn require(self, subject: &[u8]) -> Result<(), Vec<u8>> {
        if self.is_built() { Ok(()) } else { Err(bytes!(subject, ": ", self.refusal())) }
    }

    /// A line for each feature that is left out.
    pub fn list_left_out() -> Vec<u8> {
        let mut lines = Vec::new();
        for feature in [Self::Inspect, Self::Interactive, Self::Utilities] {
            if !feature.is_built() {
                append!(&mut lines, "Built without the feature `", feature.name(), "'.\n");
            }
        }
        lines
    }
}
