//! The program's allocator on Linux: the system's, with huge pages for large blocks.
//!
//! Loading fills arrays of many megabytes, and the kernel maps them 4 KiB at a time unless it is asked otherwise, which
//! is a tenth of the time to load a trace. An allocator such as mimalloc would ask too, but it copies an array that
//! grows, where the system's moves its pages. The library leaves this choice to its users.

use std::alloc::{GlobalAlloc, Layout, System};

/// A smaller block may not hold one aligned page of 2 MiB.
const LEAST_BYTES: usize = 4 << 20;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

// SAFETY: every call is passed on to the system's allocator as it is, and the advice changes no byte of memory.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract, and the block is the system allocator's.
        unsafe { advise(System.alloc(layout), layout.size()) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe { advise(System.alloc_zeroed(layout), layout.size()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe { advise(System.realloc(block, layout, size), size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Asks for huge pages if the block is large, and returns it.
///
/// # Safety
///
/// `block` is null, or is a live block of the system's allocator.
#[inline]
unsafe fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LEAST_BYTES && !block.is_null() {
        // SAFETY: the block comes from `malloc`, and all pages that it touches are mapped. A refusal does no harm.
        unsafe {
            // The advice must cover the block's whole mapping. Otherwise that is split, and can no longer be moved.
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let length = before + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(before).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
    block
}
