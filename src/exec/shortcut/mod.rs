//! Faster ways to the same result, which `LIMPET_SHORTCUTS=off` turns off.

mod direct;
mod divert;
pub(super) mod guards;
pub(super) mod in_place;
pub(super) mod quick_test;

use text::Text;

fn is_option(arg: &Text) -> bool {
    matches!(arg.first(), Some(b'-' | b'+'))
}

/// Every byte that a builtin could take for the letter of an option. Some may turn out to be values or operands.
fn option_letters(args: &[Text]) -> impl Iterator<Item = &u8> {
    args.iter().filter(|arg| is_option(arg)).flat_map(|arg| &arg[1..])
}
