//! The allocator: free lists by size for one thread, where musl's takes locks and system calls.
//!
//! Small blocks are cut from chunks and never go back to the kernel. Large ones are mappings of their own.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The alignment of every block, and the step between the smallest sizes.
const GRAIN: usize = 16;
/// Up to here sizes go in grains; above, in powers of two.
const FINE_LIMIT: usize = 512;
const POOLED_LIMIT: usize = 128 * 1024;
const CLASSES: usize = class_of(POOLED_LIMIT) + 1;
/// Part of the executable's image, so that a short script makes no system call for memory.
const FIRST_CHUNK: usize = 512 * 1024;
const CHUNK: usize = 1 << 20;
/// The alignment that every mapping has.
const SMALLEST_PAGE: usize = 4096;

static REQUESTED: AtomicUsize = AtomicUsize::new(0);

/// A count, which wraps, of the bytes that the allocator has asked the kernel for.
pub fn requested() -> usize {
    REQUESTED.load(Relaxed)
}

pub struct Allocator {
    pool: UnsafeCell<Pool>,
    first_chunk: UnsafeCell<FirstChunk>,
}

#[repr(align(16))]
struct FirstChunk(#[expect(dead_code, reason = "it is reached by address")] [u8; FIRST_CHUNK]);

const _: () = assert!(align_of::<FirstChunk>() == GRAIN);

struct Pool {
    /// For each class, a chain of free blocks, each of which starts with the address of the next.
    free: [*mut u8; CLASSES],
    /// The unused rest of the newest chunk.
    next: *mut u8,
    left: usize,
}

// SAFETY: whoever calls `new` guarantees that there is one thread.
unsafe impl Sync for Allocator {}

#[inline(always)]
const fn class_of(size: usize) -> usize {
    if size <= FINE_LIMIT {
        size.div_ceil(GRAIN)
    } else {
        FINE_LIMIT / GRAIN + ((size - 1).ilog2() + 1 - FINE_LIMIT.ilog2()) as usize
    }
}

#[inline(always)]
const fn block_size(size: usize) -> usize {
    if size <= FINE_LIMIT { size.next_multiple_of(GRAIN) } else { size.next_power_of_two() }
}

#[inline(always)]
fn is_pooled(size: usize, align: usize) -> bool {
    size <= POOLED_LIMIT && align <= GRAIN
}

impl Allocator {
    /// # Safety
    /// Only one thread may use it, and no signal handler.
    pub const unsafe fn new() -> Self {
        Self {
            pool: UnsafeCell::new(Pool { free: [null_mut(); CLASSES], next: null_mut(), left: 0 }),
            first_chunk: UnsafeCell::new(FirstChunk([0; _])),
        }
    }

    #[inline(never)]
    fn cut(&self, pool: &mut Pool, size: usize) -> *mut u8 {
        let size = block_size(size);
        if pool.next.is_null() {
            (pool.next, pool.left) = (self.first_chunk.get().cast(), FIRST_CHUNK);
        } else if pool.left < size {
            (pool.next, pool.left) = (map(CHUNK, GRAIN), CHUNK);
        }
        let block = pool.next;
        (pool.next, pool.left) = (block.wrapping_add(size), pool.left - size);
        block
    }
}

// SAFETY: blocks of one class are all as large as any size in it, aligned to `GRAIN`, and in at most one free list.
// A mapping is made with the alignment that is asked for, and is moved by the kernel only if any page has that.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_pooled(layout.size(), layout.align()) {
            return map(layout.size(), layout.align());
        }
        // SAFETY: there is one thread, the class of a pooled size is in range, and a free block holds an address.
        unsafe {
            let pool = &mut *self.pool.get();
            let head = pool.free.get_unchecked_mut(class_of(layout.size()));
            if head.is_null() {
                return self.cut(pool, layout.size());
            }
            std::mem::replace(head, *head.cast())
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `alloc` with this layout, so it is a mapping or has room for an address.
        unsafe {
            if is_pooled(layout.size(), layout.align()) {
                let head = (*self.pool.get()).free.get_unchecked_mut(class_of(layout.size()));
                *block.cast() = std::mem::replace(head, block);
            } else {
                libc::munmap(block.cast(), layout.size());
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `alloc` with this layout, and the caller guarantees the new size.
        unsafe {
            match (is_pooled(layout.size(), layout.align()), is_pooled(size, layout.align())) {
                (true, true) if class_of(size) == class_of(layout.size()) => block,
                (false, false) if layout.align() <= SMALLEST_PAGE => {
                    REQUESTED.fetch_add(size.saturating_sub(layout.size()), Relaxed);
                    granted(libc::mremap(block.cast(), layout.size(), size, libc::MREMAP_MAYMOVE))
                        .unwrap_or_else(|| run_out())
                }
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                    moved
                }
            }
        }
    }
}

#[cold]
fn map(size: usize, align: usize) -> *mut u8 {
    REQUESTED.fetch_add(size, Relaxed);
    if align <= SMALLEST_PAGE { try_map(size) } else { try_map_aligned(size, align) }.unwrap_or_else(|| run_out())
}

/// Maps more than is needed, and gives back the pages on both sides of the aligned part.
fn try_map_aligned(size: usize, align: usize) -> Option<*mut u8> {
    // SAFETY: `getauxval` has no preconditions.
    let page = unsafe { libc::getauxval(libc::AT_PAGESZ) } as usize;
    let (size, align) = (size.checked_next_multiple_of(page)?, align.max(page));
    let mapping = try_map(size.checked_add(align)?)?;
    let before = mapping.addr().wrapping_neg() % align;
    // SAFETY: both ranges are whole pages of the new mapping, or are empty, outside the part that is kept.
    unsafe {
        libc::munmap(mapping.cast(), before);
        libc::munmap(mapping.add(before + size).cast(), align - before);
        Some(mapping.add(before))
    }
}

/// Fresh pages, which take no memory until they are touched.
pub(super) fn try_map(size: usize) -> Option<*mut u8> {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping overlaps nothing.
    granted(unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) })
}

fn granted(mapping: *mut libc::c_void) -> Option<*mut u8> {
    (mapping != libc::MAP_FAILED).then_some(mapping.cast())
}

/// Rust would abort, with a signal, when memory runs out. An ordinary failure serves the caller better.
fn run_out() -> ! {
    super::fd::write_error(b"limpet: out of memory\n");
    super::process::exit(crate::Status::USAGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_alignment_is_kept_as_a_block_grows_and_shrinks() {
        // SAFETY: only this test uses it.
        static ALLOCATOR: Allocator = unsafe { Allocator::new() };
        for align in (0..22).map(|power| 1 << power) {
            let mut layout = Layout::from_size_align(1, align).unwrap();
            // SAFETY: each call gets the block's present layout, and only bytes within that are touched.
            unsafe {
                let mut block = ALLOCATOR.alloc(layout);
                block.write(42);
                for size in [24, 5000, 200_000, 9_000_000, 300_000, 2] {
                    block = ALLOCATOR.realloc(block, layout, size);
                    layout = Layout::from_size_align(size, align).unwrap();
                    block.add(size - 1).write(0);
                    assert_eq!((block.addr() % align, block.read()), (0, 42), "{layout:?}");
                }
                ALLOCATOR.dealloc(block, layout);
            }
        }
    }
}
