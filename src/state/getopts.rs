//! The part of the place of `getopts` that `OPTIND` does not show: how far it is into a cluster such as `-abc`.

use super::{Known, State};
use text::number;

#[derive(Clone, Copy, Default)]
pub struct GetoptsCursor {
    /// Which argument is next, from 0.
    pub index: usize,
    /// Where the next letter is in it, or 0 if it has not been looked at.
    pub offset: usize,
}

impl State {
    pub fn getopts_cursor(&self) -> GetoptsCursor {
        let Some(index) = self.optind() else { return GetoptsCursor::default() };
        let kept = self.getopts_cursors.get(self.optind_scope()).filter(|kept| kept.index == index);
        GetoptsCursor { index, offset: kept.map_or(0, |kept| kept.offset) }
    }

    pub fn keep_getopts_cursor(&mut self, cursor: GetoptsCursor) {
        let scope = self.optind_scope();
        self.getopts_cursors.resize(scope, GetoptsCursor::default());
        self.getopts_cursors.push(cursor);
    }

    /// Setting `OPTIND` to 1 starts afresh, even if it was 1 before.
    #[inline(never)]
    pub(super) fn optind_changed(&mut self) {
        self.environment_changed();
        if self.optind().is_none_or(|index| index == 0) {
            self.getopts_cursors.truncate(self.optind_scope());
        }
    }

    /// The value of `OPTIND` less one, if it is a positive number.
    fn optind(&self) -> Option<usize> {
        usize::try_from(number::parse(&self.known_text(Known::Optind)?)?).ok()?.checked_sub(1)
    }

    fn optind_scope(&self) -> usize {
        self.variables.get(self.name_of(Known::Optind)).map_or(0, |variable| variable.scope as usize)
    }
}
