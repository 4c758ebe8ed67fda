//! The databases of users and groups, as the C library gives them, so that NSS has its say where there is one.

use super::{Errno, Result, c_string};
use std::ffi::{CStr, c_char, c_int};

/// An entry of the `passwd` database.
#[derive(Clone)]
pub struct User {
    pub name: Vec<u8>,
    pub password: Vec<u8>,
    pub id: u32,
    pub group: u32,
    pub comment: Vec<u8>,
    pub home: Vec<u8>,
    pub shell: Vec<u8>,
}

/// An entry of the `group` database.
#[derive(Clone)]
pub struct Group {
    pub name: Vec<u8>,
    pub password: Vec<u8>,
    pub id: u32,
    pub members: Vec<Vec<u8>>,
}

impl User {
    pub fn named(name: &[u8]) -> Option<Self> {
        let name = c_string(name).ok()?;
        // SAFETY: the name is a C string, and the entry is fresh.
        unsafe { Self::copy(libc::getpwnam(name.as_ptr())) }
    }

    pub fn with_id(id: u32) -> Option<Self> {
        // SAFETY: the entry is fresh.
        unsafe { Self::copy(libc::getpwuid(id)) }
    }

    pub fn all() -> Vec<Self> {
        // SAFETY: there is one thread, and each entry is copied before the next is asked for.
        unsafe {
            let users = std::iter::from_fn(|| Self::copy(libc::getpwent())).collect();
            libc::endpwent();
            users
        }
    }

    /// # Safety
    /// `entry` must be null, or what the C library last gave.
    unsafe fn copy(entry: *const libc::passwd) -> Option<Self> {
        // SAFETY: the caller guarantees the entry, whose fields are null or C strings.
        unsafe {
            entry.as_ref().map(|entry| Self {
                name: copy(entry.pw_name),
                password: copy(entry.pw_passwd),
                id: entry.pw_uid,
                group: entry.pw_gid,
                comment: copy(entry.pw_gecos),
                home: copy(entry.pw_dir),
                shell: copy(entry.pw_shell),
            })
        }
    }
}

impl Group {
    pub fn named(name: &[u8]) -> Option<Self> {
        let name = c_string(name).ok()?;
        // SAFETY: the name is a C string, and the entry is fresh.
        unsafe { Self::copy(libc::getgrnam(name.as_ptr())) }
    }

    pub fn with_id(id: u32) -> Option<Self> {
        // SAFETY: the entry is fresh.
        unsafe { Self::copy(libc::getgrgid(id)) }
    }

    pub fn all() -> Vec<Self> {
        // SAFETY: there is one thread, and each entry is copied before the next is asked for.
        unsafe {
            let groups = std::iter::from_fn(|| Self::copy(libc::getgrent())).collect();
            libc::endgrent();
            groups
        }
    }

    /// # Safety
    /// `entry` must be null, or what the C library last gave.
    unsafe fn copy(entry: *const libc::group) -> Option<Self> {
        // SAFETY: the caller guarantees the entry, whose fields are null, C strings, or a list of those.
        unsafe {
            entry.as_ref().map(|entry| Self {
                name: copy(entry.gr_name),
                password: copy(entry.gr_passwd),
                id: entry.gr_gid,
                members: copy_list(entry.gr_mem),
            })
        }
    }
}

/// `first`, and then the other groups that list a user as a member.
pub fn groups_of(user: &[u8], first: u32) -> Result<Vec<u32>> {
    let name = c_string(user)?;
    let mut groups = vec![0; 32];
    loop {
        let mut count = groups.len() as c_int;
        // SAFETY: the name is a C string, and the list has room for `count` ids.
        let is_whole = unsafe { libc::getgrouplist(name.as_ptr(), first, groups.as_mut_ptr(), &raw mut count) } >= 0;
        if !is_whole && count as usize <= groups.len() {
            return Err(Errno::from_raw_os_error(nix::errno::Errno::last_raw().max(1)));
        }
        groups.resize(count as usize, 0);
        if is_whole {
            // musl repeats the first if the user is also listed in it.
            return Ok(std::iter::once(first).chain(groups.into_iter().filter(|&group| group != first)).collect());
        }
    }
}

/// # Safety
/// `string` must be null or a C string.
pub(crate) unsafe fn copy(string: *const c_char) -> Vec<u8> {
    // SAFETY: the caller guarantees the pointer.
    if string.is_null() { Vec::new() } else { unsafe { CStr::from_ptr(string) }.to_bytes().to_vec() }
}

/// # Safety
/// `list` must be null, or point to C strings that a null pointer follows.
pub(crate) unsafe fn copy_list(mut list: *const *mut c_char) -> Vec<Vec<u8>> {
    let mut strings = Vec::new();
    // SAFETY: the walk stops at the null pointer that the caller guarantees.
    unsafe {
        while let Some(&string) = list.as_ref().filter(|string| !string.is_null()) {
            strings.push(copy(string));
            list = list.add(1);
        }
    }
    strings
}
