//! `memcpy` and `memcmp` for the static x86-64 build, which has the linker put them in place of the C library's.
//!
//! musl starts a string instruction for even a few bytes, and compares a byte at a time. A shell's strings are short.

use std::arch::asm;
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// # Safety
/// As for C's `memcpy`.
#[unsafe(export_name = "__wrap_memcpy")]
unsafe extern "C" fn copy(target: *mut u8, source: *const u8, count: usize) -> *mut u8 {
    /// Copies between one and two values of a type, as two moves that may overlap. The bytes may be padding, or parts
    /// of pointers, which only `MaybeUninit` can carry.
    ///
    /// # Safety
    /// The ranges must be valid, and `count` within those bounds.
    #[inline(always)]
    unsafe fn both_ends<T>(target: *mut u8, source: *const u8, count: usize) {
        let tail = count - size_of::<T>();
        let from = |offset| source.wrapping_add(offset).cast::<MaybeUninit<T>>();
        let to = |offset| target.wrapping_add(offset).cast::<MaybeUninit<T>>();
        // SAFETY: both moves stay inside `count` bytes.
        unsafe {
            let ends = (from(0).read_unaligned(), from(tail).read_unaligned());
            to(0).write_unaligned(ends.0);
            to(tail).write_unaligned(ends.1);
        }
    }
    type Vector = std::arch::x86_64::__m128i;
    // SAFETY: the caller guarantees the ranges, and each arm is within its bounds.
    unsafe {
        match count {
            0 => {}
            1 => both_ends::<u8>(target, source, count),
            2..4 => both_ends::<u16>(target, source, count),
            4..8 => both_ends::<u32>(target, source, count),
            8..16 => both_ends::<u64>(target, source, count),
            16..32 => both_ends::<Vector>(target, source, count),
            32..64 => both_ends::<(Vector, Vector)>(target, source, count),
            64..=128 => both_ends::<(Vector, Vector, Vector, Vector)>(target, source, count),
            _ => {
                asm!("rep movsb", inout("rdi") target => _, inout("rsi") source => _, inout("rcx") count => _, options(nostack))
            }
        }
    }
    target
}

/// # Safety
/// As for C's `memcmp`. All the bytes must be initialised, as they are when Rust compares slices.
#[unsafe(export_name = "__wrap_memcmp")]
unsafe extern "C" fn compare(one: *const u8, other: *const u8, count: usize) -> c_int {
    let mut done = 0;
    // SAFETY: the caller guarantees `count` bytes of each, and no read goes beyond them.
    unsafe {
        let word = |bytes: *const u8, offset: usize| bytes.add(offset).cast::<u64>().read_unaligned();
        while done + 8 <= count {
            if word(one, done) != word(other, done) {
                return word(one, done).to_be().cmp(&word(other, done).to_be()) as c_int;
            }
            done += 8;
        }
        while done < count {
            if *one.add(done) != *other.add(done) {
                return c_int::from(*one.add(done)) - c_int::from(*other.add(done));
            }
            done += 1;
        }
    }
    0
}
