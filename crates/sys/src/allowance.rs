//! How much time and memory work may take in another's process, before it needs one of its own.

use super::{memory, time};
use std::time::Duration;

/// Only a process can run out of memory apart from its parent, and give it all back.
pub const MOST_MEMORY: usize = 4 << 20;
/// Only a process can be signalled apart from its parent. A signal that comes sooner counts as one that came just
/// before the process would have begun.
const LONGEST_TIME: Duration = Duration::from_millis(5);

#[derive(Clone, Copy)]
pub struct Allowance {
    until: Duration,
    memory_before: usize,
}

impl Allowance {
    pub fn from_now() -> Self {
        Self { until: time::coarse() + LONGEST_TIME, memory_before: memory::requested() }
    }

    #[inline]
    pub fn is_used_up(self) -> bool {
        time::coarse() > self.until || memory::requested().wrapping_sub(self.memory_before) > MOST_MEMORY
    }
}
