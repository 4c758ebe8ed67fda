//! Where `printf` puts its text: gathered for one write or one assignment, and streamed only when huge.

use super::Stop;
use crate::Host;
use crate::support::format::{Field, Spec, integer};
use rustix::io::Errno;
use std::borrow::Cow;
use sys::{Convention, Status};
use text::bytes;

const BLOCK_SIZE: usize = 1 << 16;

pub struct Output<'a> {
    pub host: &'a mut dyn Host,
    pub buffer: Vec<u8>,
    /// The variable of `-v`.
    target: Option<&'a [u8]>,
    written: usize,
    has_failed: bool,
}

impl<'a> Output<'a> {
    #[inline]
    pub fn new(host: &'a mut dyn Host, target: Option<&'a [u8]>) -> Self {
        Self { buffer: std::mem::take(host.buffer()), host, target, written: 0, has_failed: false }
    }

    /// How many bytes have been printed.
    pub fn count(&self) -> usize {
        self.written.wrapping_add(self.buffer.len())
    }

    pub fn string(&mut self, spec: &Spec, text: &[u8]) -> Result<(), Stop> {
        self.field(spec, &Field { body: spec.cut(text), ..Field::default() })
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn integer(&mut self, spec: &Spec, sign: &[u8], magnitude: u64) -> Result<(), Stop> {
        let mut digits = integer::Digits::default();
        let body = self.grouped(spec, digits.of(spec, magnitude));
        self.field(spec, &integer::field(spec, sign, &body))
    }

    /// Digits, in the locale's groups if the `'` flag asks for that.
    #[inline]
    pub fn grouped<'digits>(&self, spec: &Spec, digits: &'digits [u8]) -> Cow<'digits, [u8]> {
        if spec.is_grouped && digits.first().is_some_and(u8::is_ascii_digit) {
            self.group(digits).into()
        } else {
            digits.into()
        }
    }

    #[cold]
    fn group(&self, digits: &[u8]) -> Vec<u8> {
        let [separator, sizes] = [Convention::GroupSeparator, Convention::GroupSizes]
            .map(|convention| self.host.convention(convention).unwrap_or_default());
        let (mut grouped, mut end) = (digits.to_vec(), digits.len());
        // A size of 127 or more says that the rest is one group.
        for &size in sizes.iter().chain(sizes.last().into_iter().cycle()).take_while(|size| (1..127).contains(*size)) {
            let Some(start @ 1..) = end.checked_sub(size.into()) else { break };
            grouped = bytes!(grouped[..start], separator, grouped[start..]);
            end = start;
        }
        grouped
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn field(&mut self, spec: &Spec, field: &Field<'_>) -> Result<(), Stop> {
        let (before, zeros, after) = field.padding(spec);
        self.repeat(b' ', before)?;
        self.push(field.prefix);
        self.repeat(b'0', zeros)?;
        self.push(field.body);
        self.repeat(b'0', field.trailing_zeros)?;
        self.push(field.exponent);
        self.repeat(b' ', after)
    }

    /// Most pieces of a field are empty, and need no call to `memcpy`.
    #[inline]
    fn push(&mut self, piece: &[u8]) {
        if !piece.is_empty() {
            self.buffer.extend_from_slice(piece);
        }
    }

    #[inline]
    fn repeat(&mut self, byte: u8, count: usize) -> Result<(), Stop> {
        if count == 0 { Ok(()) } else { self.fill(byte, count) }
    }

    #[inline(never)]
    fn fill(&mut self, byte: u8, mut count: usize) -> Result<(), Stop> {
        if self.target.is_some() {
            self.make_room(count)?;
        }
        while count > 0 {
            let step = count.min(BLOCK_SIZE);
            self.buffer.resize(self.buffer.len() + step, byte);
            count -= step;
            self.spill()?;
        }
        Ok(())
    }

    /// For the value of a variable, which cannot be written out as it grows.
    fn make_room(&mut self, more: usize) -> Result<(), Stop> {
        if !self.host.may_hold(self.buffer.len().saturating_add(more)) {
            self.has_failed = true;
            return Err(Stop(Status::FAILURE));
        }
        self.buffer.try_reserve(more).map_err(|_| {
            self.error(&bytes!(Errno::NOMEM));
            Stop(Status::FAILURE)
        })
    }

    /// Writes the buffer out if it has grown large.
    #[inline]
    pub fn spill(&mut self) -> Result<(), Stop> {
        if self.buffer.len() >= BLOCK_SIZE {
            if self.target.is_some() { self.make_room(0)? } else { self.write(self.buffer.len()) }
        }
        if self.has_failed { Err(Stop(Status::FAILURE)) } else { Ok(()) }
    }

    /// Reports an error after the whole lines before it, as Bash's line buffering does.
    #[cold]
    pub fn error(&mut self, message: &[u8]) {
        if self.target.is_none()
            && let Some(newline) = memchr::memrchr(b'\n', &self.buffer)
        {
            self.write(newline + 1);
        }
        self.host.error(message);
    }

    #[inline(never)]
    pub fn write(&mut self, count: usize) {
        if self.target.is_none() && count > 0 {
            self.has_failed = self.has_failed || !self.host.print(&self.buffer[..count]).is_success();
            self.written = self.written.wrapping_add(count);
            self.buffer.drain(..count);
        }
    }

    /// Delivers what is left, and gives `status` unless that fails.
    #[inline]
    pub fn finish(self, status: Status) -> Status {
        let delivery = match self.target {
            _ if self.has_failed => Status::FAILURE,
            // A variable cannot hold a NUL.
            Some(target) => self.host.assign(target, text::scan::Scanner::new(&self.buffer).until(0)),
            None if self.buffer.is_empty() => Status::SUCCESS,
            None => self.host.print(&self.buffer),
        };
        self.host.return_buffer(self.buffer);
        if delivery.is_success() { status } else { Status::FAILURE }
    }
}
