//! One large page, from which a large run takes its next allocations.
//!
//! Such a run fills about 1.5 MB of buffers and tables. In small pages those cost 400 page faults, and freeing them
//! interrupts the other threads. A large page costs one fault, which takes as long as 60 of those. That saves a tenth of the
//! time for 10 MB of input. Its bytes are handed out in order and never reused, so at most 2 MiB are wasted.
#![cfg_attr(not(unix), allow(dead_code, reason = "only the allocator for Unix takes from the page"))]

use std::alloc::Layout;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// The bytes of a large page. A kernel may also cache a file in such pages.
pub const LARGE_PAGE: usize = 2 << 20;
/// A larger allocation is seldom filled, and would leave too little for the buffers of blocks.
const MAX_SIZE: usize = 512 << 10;
/// Each allocation has cache lines of its own, since its neighbour may be another thread's.
const CACHE_LINE: usize = 64;

/// Null until the page is reserved.
static START: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static USED: AtomicUsize = AtomicUsize::new(0);

/// Says that the run is large. Only Linux gives large pages on request.
pub fn reserve() {
    #[cfg(target_os = "linux")]
    {
        static ONCE: std::sync::Once = std::sync::Once::new();
        ONCE.call_once(|| {
            let Ok(mut map) = memmap2::MmapMut::map_anon(2 * LARGE_PAGE) else { return };
            if map.advise(memmap2::Advice::HugePage).is_ok() {
                let aligned = map.as_mut_ptr().map_addr(|address| address.next_multiple_of(LARGE_PAGE));
                START.store(aligned, std::sync::atomic::Ordering::Release);
                std::mem::forget(map);
            }
        });
    }
}

/// Zeroed memory for `layout`, which stays valid until the process ends. `None` if there is no page, or no room in it.
#[inline]
pub fn take(layout: Layout) -> Option<*mut u8> {
    let start = START.load(Acquire);
    if start.is_null() || layout.size() > MAX_SIZE || layout.align() > CACHE_LINE {
        return None;
    }
    let size = layout.size().next_multiple_of(CACHE_LINE);
    let offset = USED.fetch_update(Relaxed, Relaxed, |used| Some(used + size).filter(|&end| end <= LARGE_PAGE)).ok()?;
    Some(start.wrapping_add(offset))
}

/// Whether [`take`] has given this allocation.
#[inline]
pub fn holds(allocation: *mut u8) -> bool {
    let start = START.load(Relaxed);
    !start.is_null() && allocation.addr().wrapping_sub(start.addr()) < LARGE_PAGE
}
