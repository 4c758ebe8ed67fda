//! The entry point of the process.
//!
//! Rust's own runtime ignores SIGPIPE and reopens closed standard descriptors, and a shell must pass both on as it
//! found them. So the C library calls us directly.

use crate::Status;
use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use text::Text;

/// Defines the process's `main`, which calls `$run` with the arguments, and gives it limpet's allocator.
#[macro_export]
macro_rules! entry_point {
    ($run:path) => {
        const _: () = {
            #[global_allocator]
            // SAFETY: the program starts no threads.
            static ALLOCATOR: $crate::memory::Allocator = unsafe { $crate::memory::Allocator::new() };

            // SAFETY: with `no_main`, nothing else has this name.
            #[unsafe(no_mangle)]
            extern "C" fn main(_: std::ffi::c_int, arguments: *const *const std::ffi::c_char) -> std::ffi::c_int {
                // SAFETY: the C library passes the list that the kernel made.
                unsafe { $crate::start::enter(arguments, $run) }
            }
        };
    };
}

static FIRST_ARGUMENT: AtomicPtr<*const c_char> = AtomicPtr::new(std::ptr::null_mut());

unsafe extern "C" {
    static environ: *const *const c_char;
}

/// # Safety
/// `arguments` must be the `argv` of this process.
pub unsafe fn enter(arguments: *const *const c_char, run: fn(Vec<Text>) -> Status) -> c_int {
    // SAFETY: `getauxval` has no preconditions.
    let program_name = unsafe { libc::getauxval(libc::AT_EXECFN) } as usize;
    // The kernel puts this string at the very top of the stack, above the arguments and the environment.
    super::stack::guard(program_name.max(arguments.addr()));
    FIRST_ARGUMENT.store(arguments.cast_mut(), Relaxed);
    // SAFETY: the caller guarantees the list.
    super::process::exit(run(unsafe { strings(arguments) }.map(Text::new).collect()))
}

/// The entries of the environment that the process was given.
pub fn environment() -> impl Iterator<Item = &'static [u8]> {
    // SAFETY: nothing calls `setenv`, so the list is the kernel's and stays in place.
    unsafe { strings(environ) }
}

pub fn environment_variable(name: &[u8]) -> Option<&'static [u8]> {
    environment().find_map(|entry| entry.strip_prefix(name)?.strip_prefix(b"="))
}

pub(crate) fn first_argument() -> Option<&'static [u8]> {
    let list = Some(FIRST_ARGUMENT.load(Relaxed)).filter(|list| !list.is_null())?;
    // SAFETY: `enter` has stored the list that the kernel made.
    unsafe { strings(list) }.next()
}

/// The path by which this program was started, which is known even without /proc.
pub fn executable() -> Option<&'static [u8]> {
    // SAFETY: `getauxval` has no preconditions.
    let path = unsafe { libc::getauxval(libc::AT_EXECFN) } as *const c_char;
    // SAFETY: if it is there, it is a string on the initial stack.
    (!path.is_null()).then(|| unsafe { CStr::from_ptr(path) }.to_bytes())
}

/// # Safety
/// `list` must point to pointers to strings, ended by a null pointer, which all live as long as the process.
unsafe fn strings(mut list: *const *const c_char) -> impl Iterator<Item = &'static [u8]> {
    // SAFETY: the walk stops at the null pointer that the caller guarantees.
    std::iter::from_fn(move || unsafe {
        let string = (*list).as_ref().map(|_| CStr::from_ptr(*list))?;
        list = list.add(1);
        Some(string.to_bytes())
    })
}

/// The size of a page of memory. rustix would look for this in `/proc`, and panic where that is not mounted.
pub fn page_size() -> usize {
    // SAFETY: `getauxval` has no preconditions.
    unsafe { libc::getauxval(libc::AT_PAGESZ) as usize }
}

/// The unit of the times in `/proc`.
pub fn clock_ticks_per_second() -> u64 {
    // SAFETY: `getauxval` has no preconditions.
    unsafe { libc::getauxval(libc::AT_CLKTCK) as usize as u64 }
}
