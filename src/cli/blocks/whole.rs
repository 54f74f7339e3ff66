//! An input as one subject. A large regular file is mapped into memory, and anything else is read.

use std::fs::File;
use std::io::{self, Read};

use memmap2::{Mmap, MmapOptions};

use super::source::{Extent, Rules};
use super::window::Window;

/// Reads to the end, or until the subject is sure to be too long. With an error comes all that was read before it.
pub fn read(reader: &mut impl Read, window: &mut Window, rules: &Rules) -> (Extent, Option<io::Error>) {
    let mut result = window.reset(&[], 0, rules.block_size);
    while result.is_ok() && !window.at_end && window.len() <= rules.longest_unfinished() {
        let most = rules.block_size - window.len() % rules.block_size;
        result = window.read(most, |room| reader.read(room));
    }
    (Extent { range: 0..window.len(), offset: 0, last: true }, result.err())
}

/// The file from `start` to its end.
#[allow(unsafe_code)]
pub fn map(file: &File, start: u64) -> io::Result<Mmap> {
    exit_if_a_mapped_file_shrinks();
    // SAFETY: another program may change the file under us, which no reader of a map can prevent. We take it for
    // plain bytes of a fixed length, so a change gives a mixed answer, as it would with `read`. A page that is cut off
    // raises SIGBUS, which ends the run with a message.
    let map = unsafe { MmapOptions::new().offset(start).map(file) }?;
    Ok(map)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn exit_if_a_mapped_file_shrinks() {
    extern "C" fn explain_and_exit(_signal: libc::c_int) {
        const MESSAGE: &[u8] = b"pyre: a file shrank, or its disk failed, while it was being read for --whole\n";
        // SAFETY: a signal handler may call `write` and `_exit`, and the pointer and length are those of a constant.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
    // SAFETY: the handler has the signature that `signal` calls it with, and never returns to the faulting read.
    unsafe { libc::signal(libc::SIGBUS, explain_and_exit as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}

/// Windows does not let a mapped file shrink.
#[cfg(not(unix))]
fn exit_if_a_mapped_file_shrinks() {}
