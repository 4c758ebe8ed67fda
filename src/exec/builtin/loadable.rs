//! Utilities as builtins, which is what `enable -f` makes of them in the place of Bash's loadable ones.
//!
//! Such a builtin runs the utility's own code, with no search of `PATH` and no `exec`. It gets a process at the steps
//! at which any utility in the shell does, except that the shell itself sleeps.

use super::Builtin;
use crate::exec::Shell;
use crate::exec::child::program::Site;
use crate::state::Flow;
use applets::Utility;
use sys::Status;
use text::Text;

impl Shell {
    /// Makes a builtin of the utility of this name, if there is one that can stand for the loadable builtin.
    pub(crate) fn load_builtin(&mut self, name: &[u8]) -> Option<&'static Builtin> {
        let utility = Utility::named(name).filter(|utility| utility.is_loadable())?;
        self.unload_builtin(name);
        let known = self.builtins.unloaded.iter().position(|builtin| builtin.name == utility.name());
        let builtin = known
            .map_or_else(|| &*Box::leak(Box::new(builtin_for(utility))), |index| self.builtins.unloaded.remove(index));
        self.builtins.loaded.push(builtin);
        Some(builtin)
    }

    /// Undoes [`Self::load_builtin`], and says whether there was anything to undo.
    pub(crate) fn unload_builtin(&mut self, name: &[u8]) -> bool {
        let Some(index) = self.builtins.loaded.iter().position(|builtin| builtin.name.as_bytes() == name) else {
            return false;
        };
        let builtin = self.builtins.loaded.remove(index);
        self.builtins.unloaded.push(builtin);
        self.builtins.by_name.clear();
        true
    }

    /// Every builtin, enabled or not, in order of name.
    pub(crate) fn all_builtins(&self) -> Vec<&'static Builtin> {
        let mut all: Vec<_> = self.wiring.builtins.iter().collect();
        for &loaded in &self.builtins.loaded {
            all.insert(all.iter().take_while(|builtin| builtin.name < loaded.name).count(), loaded);
        }
        all
    }
}

fn builtin_for(utility: &'static Utility) -> Builtin {
    let mut builtin =
        Builtin::regular(utility.name(), utility.first_synopsis(), run).help(utility.summary()).in_place();
    builtin.traits.is_utility = true;
    builtin
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let Some(name) = shell.builtin_name else { return Ok(Status::NOT_FOUND) };
    shell.run_loaded_utility(&[&[name.into()], args].concat(), Site::NOWHERE)
}
