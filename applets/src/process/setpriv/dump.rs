//! What `setpriv` prints of the present state.

use super::capabilities::{CAPABILITIES, SECURE_BITS, members};
use crate::context::{Context, Result};
use crate::support::signal;
use sys::credentials::{self, Capabilities};
use text::{append, bytes};

pub fn print(context: &mut Context, is_detailed: bool) -> Result<()> {
    let (user, group, sets) = (sys::user::user_ids(), sys::user::group_ids(), Capabilities::get()?);
    let mut groups = Vec::new();
    rustix::process::getgroups()?.iter().for_each(|group| append!(&mut groups, ",", group.as_raw()));
    let output = context.buffer();
    append!(output, "uid: ", user.real, "\neuid: ", user.effective, "\n");
    append!(output, "gid: ", group.real, "\negid: ", group.effective, "\n");
    push_list(output, "Supplementary groups", &groups);
    append!(output, "no_new_privs: ", u32::from(credentials::are_new_privileges_forbidden()), "\n");
    let capabilities = [
        ("Effective capabilities", sets.effective),
        ("Permitted capabilities", sets.permitted),
        ("Inheritable capabilities", sets.inheritable),
        ("Ambient capabilities", credentials::ambient_set()),
        ("Capability bounding set", credentials::bounding_set()),
    ];
    for &(title, set) in &capabilities[if is_detailed { 0 } else { 2 }..] {
        push_list(output, title, &names(set, CAPABILITIES, ","));
    }
    push_list(output, "Securebits", &names(credentials::secure_bits()?.into(), SECURE_BITS, ","));
    let signal = Some(credentials::parent_death_signal()?).filter(|&number| number != 0).and_then(signal::name);
    push_list(output, "Parent death signal", &signal.map(|name| bytes!(",", name)).unwrap_or_default());
    Ok(())
}

pub fn list_capabilities(context: &mut Context) -> Result<()> {
    context.write_line(names(credentials::known_capabilities(), CAPABILITIES, "\n").trim_ascii_start())
}

/// The names of the members of a set, each after a separator.
fn names(set: u64, known: &str, separator: &str) -> Vec<u8> {
    let mut list = Vec::new();
    for bit in members(set) {
        match known.split(' ').nth(bit as usize) {
            Some(name) => append!(&mut list, separator, name),
            None => append!(&mut list, separator, "cap_", bit),
        }
    }
    list
}

/// Each item of `list` follows a comma.
fn push_list(output: &mut Vec<u8>, title: &str, list: &[u8]) {
    append!(output, title, ": ", list.get(1..).unwrap_or(b"[none]"), "\n");
}
