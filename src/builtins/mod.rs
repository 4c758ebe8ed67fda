//! The builtins: a file for each or for a small family, and one table of them all.

mod control;
mod evaluate;
mod exec;
mod set;

pub use set::list_options;

use crate::exec::Builtin;

/// In order of name.
pub const ALL: &[Builtin] = &[
    evaluate::DOT,
    control::COLON,
    Builtin::applet(applets::BRACKET).harmless(),
    control::BREAK,
    control::CONTINUE,
    Builtin::applet(applets::ECHO).harmless(),
    evaluate::EVAL,
    exec::EXEC,
    control::EXIT,
    Builtin::applet(applets::FALSE).harmless(),
    Builtin::applet(applets::KILL),
    evaluate::LET,
    control::LOGOUT,
    Builtin::applet(applets::PRINTF).harmless(),
    Builtin::applet(applets::PWD).harmless(),
    control::RETURN,
    set::SET,
    set::SHIFT,
    set::SHOPT,
    evaluate::SOURCE,
    Builtin::applet(applets::TEST).harmless(),
    Builtin::applet(applets::TRUE).harmless(),
    Builtin::applet(applets::ULIMIT),
];

#[cfg(test)]
mod tests {
    use super::ALL;

    #[test]
    fn the_table_is_sorted_and_every_builtin_has_help() {
        assert!(ALL.is_sorted_by(|one, next| one.name < next.name));
        assert!(ALL.iter().all(|builtin| !builtin.help.is_empty()));
    }
}
