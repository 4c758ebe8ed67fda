//! Changing the ids, groups and capabilities of this process.

use super::{Result, checked};
use std::ffi::{c_int, c_ulong};

/// Whether `execve` gave this process more rights than its caller had, by a mode bit or by a file's capabilities.
pub fn gained_rights() -> bool {
    // SAFETY: `getauxval` has no preconditions.
    let is_secure = unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
    (is_secure || super::user::started_set_id()) && super::user::user_ids().real != 0
}

pub fn set_groups(groups: &[u32]) -> Result<()> {
    // SAFETY: the pointer and the length are those of a slice.
    checked(unsafe { libc::setgroups(groups.len(), groups.as_ptr()) }).map(drop)
}

/// Sets the real group, and the effective and saved ones.
pub fn set_group(real: u32, effective: u32) -> Result<()> {
    // SAFETY: the call takes no pointers.
    checked(unsafe { libc::setresgid(real, effective, effective) }).map(drop)
}

/// Sets the real user, and the effective and saved ones.
pub fn set_user(real: u32, effective: u32) -> Result<()> {
    // SAFETY: the call takes no pointers.
    checked(unsafe { libc::setresuid(real, effective, effective) }).map(drop)
}

/// Three of the capability sets, each with a bit for every capability.
#[derive(Clone, Copy)]
pub struct Capabilities {
    pub effective: u64,
    pub permitted: u64,
    pub inheritable: u64,
}

impl Capabilities {
    pub fn get() -> Result<Self> {
        let [low, high] = Self::call(libc::SYS_capget, [[0; 3]; 2])?;
        let [effective, permitted, inheritable] = [0, 1, 2].map(|set| u64::from(low[set]) | u64::from(high[set]) << 32);
        Ok(Self { effective, permitted, inheritable })
    }

    pub fn set(self) -> Result<()> {
        let half = |shift: u32| [self.effective, self.permitted, self.inheritable].map(|set| (set >> shift) as u32);
        Self::call(libc::SYS_capset, [half(0), half(32)]).map(drop)
    }

    fn call(number: libc::c_long, mut halves: [[u32; 3]; 2]) -> Result<[[u32; 3]; 2]> {
        const VERSION_3: u32 = 0x2008_0522;
        let mut header = [VERSION_3, 0];
        // SAFETY: the pointers are to locals that have the kernel's layout for this version.
        checked(unsafe { libc::syscall(number, header.as_mut_ptr(), halves.as_mut_ptr()) } as c_int).map(|_| halves)
    }
}

/// The capabilities that the kernel knows.
pub fn known_capabilities() -> u64 {
    collect(&|capability| control(libc::PR_CAPBSET_READ, capability, 0).is_ok())
}

pub fn bounding_set() -> u64 {
    collect(&|capability| control(libc::PR_CAPBSET_READ, capability, 0) == Ok(1))
}

pub fn drop_from_bounding_set(capability: u32) -> Result<()> {
    control(libc::PR_CAPBSET_DROP, capability, 0).map(drop)
}

pub fn ambient_set() -> u64 {
    collect(&|capability| control(libc::PR_CAP_AMBIENT, libc::PR_CAP_AMBIENT_IS_SET as u32, capability) == Ok(1))
}

pub fn set_ambient(capability: u32, is_raised: bool) -> Result<()> {
    let action = if is_raised { libc::PR_CAP_AMBIENT_RAISE } else { libc::PR_CAP_AMBIENT_LOWER };
    control(libc::PR_CAP_AMBIENT, action as u32, capability).map(drop)
}

/// Keeps the permitted capabilities through a change of user, until the next `execve`.
pub fn keep_capabilities() -> Result<()> {
    control(libc::PR_SET_KEEPCAPS, 1, 0).map(drop)
}

pub fn secure_bits() -> Result<u32> {
    control(libc::PR_GET_SECUREBITS, 0, 0)
}

pub fn set_secure_bits(bits: u32) -> Result<()> {
    control(libc::PR_SET_SECUREBITS, bits, 0).map(drop)
}

pub fn are_new_privileges_forbidden() -> bool {
    control(libc::PR_GET_NO_NEW_PRIVS, 0, 0) == Ok(1)
}

pub fn forbid_new_privileges() -> Result<()> {
    control(libc::PR_SET_NO_NEW_PRIVS, 1, 0).map(drop)
}

/// The signal that this process gets when its parent ends, or 0.
pub fn parent_death_signal() -> Result<i32> {
    let mut signal: c_int = 0;
    // SAFETY: the pointer is to a local.
    checked(unsafe { libc::prctl(libc::PR_GET_PDEATHSIG, &raw mut signal) }).map(|_| signal)
}

pub fn set_parent_death_signal(signal: i32) -> Result<()> {
    control(libc::PR_SET_PDEATHSIG, signal as u32, 0).map(drop)
}

fn collect(is_member: &dyn Fn(u32) -> bool) -> u64 {
    (0..u64::BITS).filter(|&capability| is_member(capability)).fold(0, |set, capability| set | 1 << capability)
}

fn control(operation: c_int, first: u32, second: u32) -> Result<u32> {
    let [first, second, unused] = [first, second, 0].map(c_ulong::from);
    // SAFETY: none of the operations that this file passes takes a pointer.
    checked(unsafe { libc::prctl(operation, first, second, unused, unused) }).map(|result| result as u32)
}
