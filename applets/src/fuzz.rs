//! The ways in for the targets in `fuzz/`. Each takes any bytes, and none writes a file or runs a command.

pub use crate::files::find::fuzz as find;
pub use crate::process::env::fuzz as env;
pub use crate::support::mode::fuzz as modes;
pub use crate::support::time::parse::fuzz as dates;
pub use crate::system::mounts::fuzz as fstab;
pub use crate::text::awk::fuzz as awk;
pub use crate::text::checksum::fuzz as checksum;
pub use crate::text::cut::fuzz as cut;
pub use crate::text::expr::fuzz as expr;
pub use crate::text::grep::fuzz as grep;
pub use crate::text::sed::fuzz as sed;
pub use crate::text::sort::fuzz as sort;
pub use crate::text::tr::fuzz as tr;

pub fn probes(image: &[u8]) {
    crate::system::block::probe::all_tags(image);
}
