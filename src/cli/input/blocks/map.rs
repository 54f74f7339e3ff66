//! A regular file, mapped into memory.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Deref;

use memmap2::{Mmap, MmapOptions};

#[cfg(target_os = "linux")]
use crate::system::large_page::LARGE_PAGE;

pub struct Map(Mmap);

impl Map {
    /// The file from `start` to its end.
    pub fn new(file: &File, start: u64) -> io::Result<Map> {
        exit_if_a_mapped_file_shrinks();
        // SAFETY: another program may change the file under us, which no reader of a map can prevent. We take it for
        // plain bytes of a fixed length, so a change gives a mixed answer, as it would with `read`. A page that is cut off
        // raises SIGBUS, which ends the run with a message.
        unsafe { MmapOptions::new().offset(start).map(file) }.map(Map)
    }

    /// Whether the kernel caches the file in large pages, which cost less to map than to copy. Small ones cost more.
    #[cfg(target_os = "linux")]
    pub fn has_large_pages(&self) -> bool {
        let first = self.as_ptr().addr().wrapping_neg() % LARGE_PAGE;
        let Some(page) = self.get(first..first + LARGE_PAGE) else { return false };
        let before = page_faults();
        std::hint::black_box([page.first().copied(), page.last().copied()]);
        page_faults() - before == 1
    }

    #[cfg(not(target_os = "linux"))]
    pub fn has_large_pages(&self) -> bool {
        false
    }

    /// Takes the pages of a range off our account. They come back if they are read again.
    #[cfg(unix)]
    pub fn release(&self, range: std::ops::Range<usize>) {
        if range.start < range.end && range.end <= self.len() {
            // SAFETY: the map is shared and read-only, so dropping its pages changes no byte that it shows.
            _ = unsafe { self.0.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, range.start, range.len()) };
        }
    }

    #[cfg(not(unix))]
    pub fn release(&self, _range: std::ops::Range<usize>) {}
}

impl Deref for Map {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// How often this thread has had a cached page mapped.
#[cfg(target_os = "linux")]
fn page_faults() -> libc::c_long {
    // SAFETY: `rusage` is plain integers, for which zero is valid, and `getrusage` only writes to it.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &raw mut usage);
        usage.ru_minflt
    }
}

#[cfg(unix)]
fn exit_if_a_mapped_file_shrinks() {
    extern "C" fn explain_and_exit(_signal: libc::c_int) {
        crate::system::report::exit_from_handler("pyre: a file shrank, or its disk failed, while it was being read\n");
    }
    // SAFETY: the handler has the signature that `signal` calls it with, and never returns to the faulting read.
    unsafe { libc::signal(libc::SIGBUS, explain_and_exit as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}

/// Windows does not let a mapped file shrink.
#[cfg(not(unix))]
fn exit_if_a_mapped_file_shrinks() {}
