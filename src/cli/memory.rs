//! The allocator: the system's, with large pages for large buffers and large inputs, and with a message and status 2 when memory runs out.
//!
//! Code that can do without an allocation asks with `try_reserve`, and must see it fail. So the allocator only takes
//! note of a failure, and we step in if the standard library goes on to abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io;
use std::panic::PanicHookInfo;

use crate::system::report::exit_from_handler;
use crate::system::{allocation_count, large_page};

const OUT_OF_MEMORY: &str = "pyre: out of memory; fewer threads (-j) or shorter subjects need less\n";
/// An allocation of so many bytes gets large pages of its own.
const LARGE: usize = 8 << 20;

// `prefer_large_pages` may be given only the system's allocations.
const _: () = assert!(LARGE > large_page::LARGE_PAGE);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: an allocation is either part of the large page, whose bytes are handed out once and stay mapped, or it is the
// system's. Calls for the system's allocations go unchanged to its allocator, whose contract is the same.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the `impl`.
        watched(large_page::take(layout).unwrap_or_else(|| unsafe { System.alloc(layout) }), 0, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the `impl`.
        watched(large_page::take(layout).unwrap_or_else(|| unsafe { System.alloc_zeroed(layout) }), 0, layout.size())
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !large_page::holds(old) {
            // SAFETY: as for the `impl`.
            return watched(unsafe { System.realloc(old, layout, size) }, layout.size(), size);
        }
        // SAFETY: the caller vouches for `size` at this alignment, and for `old`, which a new allocation cannot overlap.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            let new =
                watched(large_page::take(new_layout).unwrap_or_else(|| System.alloc(new_layout)), layout.size(), size);
            if !new.is_null() {
                new.copy_from_nonoverlapping(old, layout.size().min(size));
            }
            new
        }
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        allocation_count::note(layout.size(), 0);
        if !large_page::holds(old) {
            // SAFETY: as for the `impl`.
            unsafe { System.dealloc(old, layout) }
        }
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

/// Gives the heap large pages for about so many `bytes`, as thousands of patterns need. Compiling and searching for those
/// then takes 6% less time.
///
/// It allocates and frees a block twice. Freeing the first raises glibc's threshold for mapping blocks by themselves (see
/// mallopt(3)), so the second comes from the heap. That one gets large pages, which stay there for later allocations.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prime_heap_with_large_pages(bytes: u64) {
    const LARGEST_KEPT: u64 = 30 << 20;
    let size = bytes.saturating_mul(2).min(LARGEST_KEPT) as usize;
    for _ in (0..2).filter(|_| size >= LARGE) {
        let mut block = Vec::<u8>::new();
        _ = block.try_reserve_exact(size);
        std::hint::black_box(block);
    }
}

/// The standard library maps a stack for signals as each thread starts, and panics if there is no memory for it.
pub fn exit_if_a_thread_lacks_memory(panic: &PanicHookInfo) {
    let is_at_start = panic.location().is_some_and(|location| location.file().ends_with("stack_overflow.rs"));
    if is_at_start && io::Error::last_os_error().kind() == io::ErrorKind::OutOfMemory {
        crate::output::edit::remove_temporary_files();
        exit_from_handler(OUT_OF_MEMORY);
    }
}

/// `abort` raises the signal in its own thread, between calls of the allocator, so it interrupts nothing.
extern "C" fn explain_and_exit(_signal: libc::c_int) {
    crate::output::edit::remove_temporary_files();
    // A panic aborts too, perhaps long after a failure that was recovered from. It has its own message.
    if !std::thread::panicking() {
        exit_from_handler(OUT_OF_MEMORY);
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process, thread};

    use crate::system::large_page;

    /// Runs the calling test again in a process of its own, and says how that ended. There it runs `test`, and gives `None`.
    fn in_own_process(test: impl FnOnce()) -> Option<process::ExitStatus> {
        const IS_CHILD: &str = "PYRE_TEST_IS_CHILD";
        if env::var_os(IS_CHILD).is_some() {
            test();
            return None;
        }
        let mut child = process::Command::new(env::current_exe().unwrap());
        child.arg(thread::current().name().unwrap()).env(IS_CHILD, "1").current_dir(env::temp_dir());
        Some(child.output().unwrap().status)
    }

    #[test]
    fn allocations_keep_their_bytes_as_they_outgrow_the_large_page() {
        let status = in_own_process(|| {
            large_page::reserve();
            let mut lists: Vec<Vec<u8>> = (0..50).map(|_| vec![0; 100]).collect();
            let has_large_pages = std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists();
            assert!(lists.iter_mut().all(|list| large_page::holds(list.as_mut_ptr())) || !has_large_pages);
            for _ in 0..2000 {
                lists.iter_mut().zip(1..).for_each(|(list, number)| list.extend([number; 30]));
            }
            for (list, number) in lists.iter_mut().zip(1..) {
                assert!(
                    *list == [vec![0; 100], vec![number; 60_000]].concat() && !large_page::holds(list.as_mut_ptr())
                );
            }
        });
        assert!(status.is_none_or(|status| status.success()));
    }

    #[test]
    fn a_panic_after_a_failed_allocation_is_not_called_out_of_memory() {
        let status = in_own_process(|| {
            assert!(std::hint::black_box(Vec::<u8>::new()).try_reserve(isize::MAX as usize).is_err());
            crate::end_on_panic();
            // It ends the process even from another thread.
            _ = thread::spawn(|| panic!()).join();
        });
        assert!(status.is_none_or(|status| status.signal() == Some(libc::SIGABRT)));
    }
}
