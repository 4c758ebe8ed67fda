//! What a user can configure, with an inputrc or with `bind`: keys and variables.
//!
//! - `keymap` holds which keys do what, for all keymaps in one sorted list.
//! - `variables` holds what `set` changes in an inputrc, as the text that `bind -v` shows.
//! - `inputrc` obeys a file, or the single lines that `bind` takes. Start there to follow a setting.
//! - `notation` reads and writes key sequences, such as `"\C-x"` and `Meta-Rubout`.
//! - `reports` makes the listings that `bind` prints.
//!
//! The default keys are not here: each stands beside its command, in the table of `commands`.

pub mod inputrc;
pub mod keymap;
pub mod notation;
pub mod reports;
pub mod variables;
