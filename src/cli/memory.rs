//! The allocator: the system's, with large pages for large buffers, and with a message and status 2 when memory runs out.
//!
//! Code that can do without an allocation asks with `try_reserve`, and must see it fail. So the allocator only takes
//! note of a failure, and we step in if the standard library goes on to abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use crate::system::allocation_count;
use crate::system::report::exit_from_handler;

const LARGE: usize = 8 << 20;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: every call goes unchanged to the system's allocator, whose contract is the same, and so does every result.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the `impl`.
        watched(unsafe { System.alloc(layout) }, 0, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the `impl`.
        watched(unsafe { System.alloc_zeroed(layout) }, 0, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for the `impl`.
        watched(unsafe { System.realloc(old, layout, size) }, layout.size(), size)
    }

    #[inline]
    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        allocation_count::note(layout.size(), 0);
        // SAFETY: as for the `impl`.
        unsafe { System.dealloc(old, layout) }
    }
}

#[inline]
fn watched(allocation: *mut u8, old_size: usize, size: usize) -> *mut u8 {
    if allocation.is_null() {
        // SAFETY: the handler has the signature that `signal` calls it with.
        unsafe { libc::signal(libc::SIGABRT, explain_and_exit as extern "C" fn(libc::c_int) as libc::sighandler_t) };
        return allocation;
    }
    allocation_count::note(old_size, size);
    if size >= LARGE {
        prefer_large_pages(allocation);
    }
    allocation
}

/// A long subject, or a deep stack, would spend half its time on page faults.
#[cold]
fn prefer_large_pages(_allocation: *mut u8) {
    #[cfg(target_os = "linux")]
    // SAFETY: the pointer has just come from `malloc`, and the advice changes no byte. It is given for all of the
    // allocation's pages, since `realloc` could not move a mapping that it had split.
    unsafe {
        let before = _allocation.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let length = before + libc::malloc_usable_size(_allocation.cast());
        libc::madvise(_allocation.wrapping_sub(before).cast(), length, libc::MADV_HUGEPAGE);
    }
}

/// `abort` raises the signal in its own thread, between calls of the allocator, so it interrupts nothing.
extern "C" fn explain_and_exit(_signal: libc::c_int) {
    crate::output::edit::remove_temporary_files();
    // A panic aborts too, perhaps long after a failure that was recovered from. It has its own message.
    if !std::thread::panicking() {
        exit_from_handler("pyre: out of memory; fewer threads (-j) or shorter subjects need less\n");
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process, thread};

    #[test]
    fn a_panic_after_a_failed_allocation_is_not_called_out_of_memory() {
        const IS_CHILD: &str = "PYRE_TEST_IS_CHILD";
        if env::var_os(IS_CHILD).is_some() {
            assert!(std::hint::black_box(Vec::<u8>::new()).try_reserve(isize::MAX as usize).is_err());
            #[cfg(panic = "unwind")]
            crate::abort_on_panic();
            // It ends the process even from another thread.
            _ = thread::spawn(|| panic!()).join();
            return;
        }
        let mut child = process::Command::new(env::current_exe().unwrap());
        child.arg(thread::current().name().unwrap()).env(IS_CHILD, "1").current_dir(env::temp_dir());
        assert_eq!(child.output().unwrap().status.signal(), Some(libc::SIGABRT));
    }
}
