//! The names and addresses of hosts, as the C library's resolver gives them. An address is its numeric text.

use super::accounts::copy;
use super::{Result, c_string, checked};
use std::ffi::c_int;
use std::iter::successors;

/// Which addresses are wanted.
#[derive(Clone, Copy)]
pub enum Family {
    Any,
    V4,
    V6,
    /// Those of IPv6, or else those of IPv4 in the form of IPv6.
    V6OrMapped,
}

/// What a name stands for.
pub struct Host {
    pub canonical_name: Vec<u8>,
    pub addresses: Vec<Vec<u8>>,
}

/// Why a name stands for nothing, in the words of the GNU C library.
pub type Failure = &'static str;

pub fn resolve(name: &[u8], family: Family) -> std::result::Result<Host, Failure> {
    resolve_with(name, family, 0)
}

/// As [`resolve`], but only in a family in which this machine has an address of its own.
pub fn resolve_reachable(name: &[u8], family: Family) -> std::result::Result<Host, Failure> {
    resolve_with(name, family, libc::AI_ADDRCONFIG)
}

/// The usual spelling of an address, if the text is one.
pub fn parse_address(text: &[u8]) -> Option<Vec<u8>> {
    resolve_with(text, Family::Any, libc::AI_NUMERICHOST).ok()?.addresses.pop()
}

/// The name of the host that has an address.
pub fn name_of(address: &[u8]) -> Option<Vec<u8>> {
    let mut name = None;
    // SAFETY: an entry holds a valid address.
    let mut visit = |entry: &libc::addrinfo| name = unsafe { describe(entry.ai_addr, libc::NI_NAMEREQD) };
    look_up(address, libc::AF_UNSPEC, libc::AI_NUMERICHOST, &mut visit).ok().and(name)
}

/// The addresses of the interfaces that are up, but for loopback and those that hold on one link only.
pub fn own_addresses() -> Result<Vec<Vec<u8>>> {
    let mut list = std::ptr::null_mut();
    // SAFETY: the pointer is to a local, and the list is freed after its last use.
    unsafe {
        checked(libc::getifaddrs(&raw mut list))?;
        let addresses = successors(list.as_ref(), |entry| entry.ifa_next.as_ref())
            .filter(|entry| entry.ifa_flags as c_int & (libc::IFF_UP | libc::IFF_LOOPBACK) == libc::IFF_UP)
            .filter_map(|entry| describe(entry.ifa_addr, libc::NI_NUMERICHOST))
            .filter(|address| !address.contains(&b'%'))
            .collect();
        libc::freeifaddrs(list);
        Ok(addresses)
    }
}

fn resolve_with(name: &[u8], family: Family, flags: c_int) -> std::result::Result<Host, Failure> {
    let (family, mapping) = match family {
        Family::Any => (libc::AF_UNSPEC, 0),
        Family::V4 => (libc::AF_INET, 0),
        Family::V6 => (libc::AF_INET6, 0),
        Family::V6OrMapped => (libc::AF_INET6, libc::AI_V4MAPPED),
    };
    let mut host = Host { canonical_name: Vec::new(), addresses: Vec::new() };
    // SAFETY: an entry holds a valid address, and a name that is null or a C string.
    look_up(name, family, flags | mapping | libc::AI_CANONNAME, &mut |entry| unsafe {
        if host.addresses.is_empty() {
            host.canonical_name = copy(entry.ai_canonname);
        }
        host.addresses.extend(describe(entry.ai_addr, libc::NI_NUMERICHOST));
    })?;
    Ok(host)
}

fn look_up(
    name: &[u8],
    family: c_int,
    flags: c_int,
    visit: &mut dyn FnMut(&libc::addrinfo),
) -> std::result::Result<(), Failure> {
    const UNKNOWN: Failure = "Name or service not known";
    let name = c_string(name).map_err(|_| UNKNOWN)?;
    // SAFETY: all zeroes are valid hints, the pointers are to locals, and the list is freed after its last use.
    unsafe {
        let mut hints: libc::addrinfo = std::mem::zeroed();
        (hints.ai_family, hints.ai_flags, hints.ai_socktype) = (family, flags, libc::SOCK_STREAM);
        let mut list = std::ptr::null_mut();
        match libc::getaddrinfo(name.as_ptr(), std::ptr::null(), &raw const hints, &raw mut list) {
            0 => successors(list.as_ref(), |entry| entry.ai_next.as_ref()).for_each(visit),
            libc::EAI_AGAIN => return Err("Temporary failure in name resolution"),
            _ => return Err(UNKNOWN),
        }
        libc::freeaddrinfo(list);
    }
    Ok(())
}

/// The name or the text of an address of the Internet.
///
/// # Safety
/// `address` must be null, or point to a whole address of the family that it names.
unsafe fn describe(address: *const libc::sockaddr, flags: c_int) -> Option<Vec<u8>> {
    let mut text = [0; 1025];
    // SAFETY: the caller guarantees the address, the buffer is a local, and what is put there is a C string.
    unsafe {
        let size = match address.as_ref()?.sa_family.into() {
            libc::AF_INET => size_of::<libc::sockaddr_in>(),
            libc::AF_INET6 => size_of::<libc::sockaddr_in6>(),
            _ => return None,
        };
        let no_service = std::ptr::null_mut();
        let code = libc::getnameinfo(address, size as _, text.as_mut_ptr(), text.len() as _, no_service, 0, flags);
        (code == 0).then(|| copy(text.as_ptr()))
    }
}
