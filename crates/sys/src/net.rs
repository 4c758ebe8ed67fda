//! The connections behind `/dev/tcp` and `/dev/udp`.

use super::fd::{self, Fd};
use super::interruptible::{self, OnSignal};
use super::{Errno, c_string, checked};
use std::ffi::CStr;

#[derive(Clone, Copy)]
pub enum Protocol {
    Tcp,
    Udp,
}

pub enum Failure {
    /// The host or the service is unknown; this is the resolver's message.
    Lookup(&'static [u8]),
    Connect(Errno),
}

/// Connects to the first address of `host` that answers.
pub fn connect(protocol: Protocol, host: &[u8], service: &[u8]) -> Result<Fd, Failure> {
    connect_interruptibly(protocol, host, service, &mut || false)
}

/// As [`connect`], where a signal need not end the attempt.
pub fn connect_interruptibly(
    protocol: Protocol,
    host: &[u8],
    service: &[u8],
    goes_on: OnSignal<'_>,
) -> Result<Fd, Failure> {
    let (host, service) = (c_string(host).map_err(Failure::Connect)?, c_string(service).map_err(Failure::Connect)?);
    // SAFETY: all zeroes are valid hints, the strings are C strings, the resolver's messages are static, and its list
    // is freed once, after its last use.
    unsafe {
        let mut hints: libc::addrinfo = std::mem::zeroed();
        hints.ai_socktype = match protocol {
            Protocol::Tcp => libc::SOCK_STREAM,
            Protocol::Udp => libc::SOCK_DGRAM,
        };
        let mut list = std::ptr::null_mut();
        let code = libc::getaddrinfo(host.as_ptr(), service.as_ptr(), &raw const hints, &raw mut list);
        if code != 0 {
            return Err(Failure::Lookup(CStr::from_ptr(libc::gai_strerror(code)).to_bytes()));
        }
        let mut result = Err(Errno::HOSTUNREACH);
        for address in std::iter::successors(list.as_ref(), |address| address.ai_next.as_ref()) {
            result = checked(libc::socket(address.ai_family, address.ai_socktype, 0)).and_then(|socket| {
                let connect = || checked(libc::connect(socket, address.ai_addr, address.ai_addrlen));
                let connected = interruptible::call(goes_on, connect);
                connected.map(|_| socket).inspect_err(|_| fd::close(socket))
            });
            if matches!(result, Ok(_) | Err(Errno::INTR)) {
                break;
            }
        }
        libc::freeaddrinfo(list);
        result.map_err(Failure::Connect)
    }
}
