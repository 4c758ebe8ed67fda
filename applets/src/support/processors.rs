//! How many processors there are. The C libraries disagree on that, so the kernel is asked.

use crate::context::{Caught, Context, Result};
use text::{bytes, number};

/// Those that this process may run on.
pub fn available() -> u64 {
    sys::affinity::count().unwrap_or(1).into()
}

pub fn online(context: &mut Context) -> Result<u64> {
    listed_as(context, "online")
}

pub fn installed(context: &mut Context) -> Result<u64> {
    listed_as(context, "possible")
}

fn listed_as(context: &mut Context, state: &str) -> Result<u64> {
    let list = context.read_file(&bytes!("/sys/devices/system/cpu/", state)).caught()?;
    Ok(list.ok().and_then(|list| count(list.trim_ascii())).unwrap_or_else(available))
}

/// The size of a list such as `0-3,8`.
fn count(list: &[u8]) -> Option<u64> {
    list.split(|&byte| byte == b',').try_fold(0_u64, |total, range| {
        let mut ends = range.split(|&byte| byte == b'-').map(number::unsigned);
        let first = ends.next()??;
        total.checked_add(ends.next().unwrap_or(Some(first))?.checked_sub(first)?)?.checked_add(1)
    })
}
