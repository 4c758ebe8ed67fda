//! `malloc` and its kin for the static build, in place of musl's, which would be a second allocator in the file.
//!
//! The C library calls them for such things as the user database and the resolver. The compiler knows them by their
//! names, and would make `realloc` of null a call of `malloc`. So none calls another, and none is inlined.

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
/// The block must be live, and from [`block_in`].
unsafe fn allocation_of(block: *mut u8) -> (*mut u8, Layout) {
    // SAFETY: `block_in` has put the size of a valid layout in the head.
    unsafe { (block.sub(HEAD), Layout::from_size_align_unchecked(*block.sub(HEAD).cast(), HEAD)) }
}

/// Puts its size at the head of an allocation, and gives the block after that.
///
/// # Safety
/// The allocation must have this layout. The allocator exits rather than give null.
unsafe fn block_in(start: *mut u8, layout: Layout) -> *mut u8 {
    // SAFETY: the layout has room for the head, and is aligned for it.
    unsafe {
        *start.cast() = layout.size();
        start.add(HEAD)
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn malloc(size: usize) -> *mut u8 {
    // SAFETY: the layout is not empty.
    layout_for(size).map_or(null_mut(), |layout| unsafe { block_in(alloc::alloc(layout), layout) })
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    let layout = count.checked_mul(size).and_then(layout_for);
    // SAFETY: the layout is not empty.
    layout.map_or(null_mut(), |layout| unsafe { block_in(alloc::alloc_zeroed(layout), layout) })
}

/// # Safety
/// As for C's `realloc`.
#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    let Some(layout) = layout_for(size) else { return null_mut() };
    // SAFETY: the layout is not empty, and the caller guarantees the block.
    unsafe {
        if block.is_null() {
            return block_in(alloc::alloc(layout), layout);
        }
        let (start, old_layout) = allocation_of(block);
        block_in(alloc::realloc(start, old_layout, layout.size()), layout)
    }
}

/// # Safety
/// As for C's `free`.
#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn free(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: the caller guarantees the block.
        unsafe {
            let (start, layout) = allocation_of(block);
            alloc::dealloc(start, layout);
        }
    }
}
