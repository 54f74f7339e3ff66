//! Reads and writes that wait, on a descriptor that another program has set not to. Node.js and some CI runners do.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

/// The flag is shared with that program, so it is not ours to clear.
pub struct Blocking<T>(pub T);

impl Read for Blocking<File> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(room) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => _ = becomes_readable(&self.0, None),
                result => return result,
            }
        }
    }
}

impl<W: Write> Write for Blocking<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        until_written(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        until_written(|| self.0.flush())
    }
}

/// Tries `write` again for as long as the reader has left no room.
pub fn until_written<T>(mut write: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match write() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            result => return result,
        }
    }
}

/// Whether `pipe` has more, or has ended, `within` that time or at all.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn becomes_readable(pipe: &File, within: Option<Duration>) -> bool {
    let mut watched = libc::pollfd { fd: std::os::fd::AsRawFd::as_raw_fd(pipe), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`, as the count says, and its descriptor is open.
    unsafe { libc::poll(&raw mut watched, 1, within.map_or(-1, |time| time.as_millis() as libc::c_int)) };
    if watched.revents & libc::POLLNVAL != 0 {
        // macOS cannot poll a terminal, and says so at once.
        std::thread::sleep(within.unwrap_or(Duration::from_millis(10)));
    }
    watched.revents & (libc::POLLIN | libc::POLLHUP) != 0
}

/// Where there is no telling, a line must not be held back.
#[cfg(not(unix))]
pub fn becomes_readable(_pipe: &File, _within: Option<Duration>) -> bool {
    false
}
