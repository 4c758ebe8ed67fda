//! `malloc` and its kin for the static build, in place of musl's, which would be a second allocator in the file.
//!
//! Only the C library calls them, for such things as the user database and the resolver.

use std::alloc::{self, Layout};
use std::ptr::null_mut;

/// The alignment of every block, and the room before it, where its size is kept.
const HEAD: usize = 16;

fn layout_for(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.checked_add(HEAD)?, HEAD).ok()
}

/// The start and the layout of the allocation that holds a block.
///
/// # Safety
/// The block must be live, and from [`realloc`].
unsafe fn allocation_of(block: *mut u8) -> (*mut u8, Layout) {
    // SAFETY: `realloc` has put the size of a valid layout in the head.
    unsafe { (block.sub(HEAD), Layout::from_size_align_unchecked(*block.sub(HEAD).cast(), HEAD)) }
}

/// # Safety
/// As for C's `realloc`.
#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    let Some(layout) = layout_for(size) else { return null_mut() };
    // SAFETY: the layout is not empty, the caller guarantees the block, and the allocator exits rather than give null.
    unsafe {
        let start = if block.is_null() {
            alloc::alloc(layout)
        } else {
            let (start, old_layout) = allocation_of(block);
            alloc::realloc(start, old_layout, layout.size())
        };
        *start.cast() = layout.size();
        start.add(HEAD)
    }
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut u8 {
    // SAFETY: a null block asks for a new one.
    unsafe { realloc(null_mut(), size) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    let Some(layout) = count.checked_mul(size).and_then(layout_for) else { return null_mut() };
    // SAFETY: the layout is not empty, and the allocator exits rather than give null.
    unsafe {
        let start = alloc::alloc_zeroed(layout);
        *start.cast() = layout.size();
        start.add(HEAD)
    }
}

/// # Safety
/// As for C's `free`.
#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: the caller guarantees the block.
        unsafe {
            let (start, layout) = allocation_of(block);
            alloc::dealloc(start, layout);
        }
    }
}
