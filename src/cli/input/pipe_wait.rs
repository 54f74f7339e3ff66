//! A short wait for a pipe's writer, so that a pipe that is being filled is judged as a file would be.

use std::cell::OnceCell;
use std::fs::File;
use std::time::{Duration, Instant};

/// All waits together. It is too short to notice on a log that is being followed.
const LONGEST: Duration = Duration::from_millis(100);

pub struct PipeWait {
    pipe: File,
    /// Set by the first wait.
    deadline: OnceCell<Instant>,
}

impl PipeWait {
    pub fn with(pipe: &File) -> Option<PipeWait> {
        Some(PipeWait { pipe: pipe.try_clone().ok()?, deadline: OnceCell::new() })
    }

    /// Whether the pipe has more, or has ended, by the deadline.
    pub fn has_more(&self) -> bool {
        let deadline = self.deadline.get_or_init(|| Instant::now() + LONGEST);
        becomes_readable(&self.pipe, deadline.saturating_duration_since(Instant::now()))
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn becomes_readable(pipe: &File, within: Duration) -> bool {
    let mut watched = libc::pollfd { fd: std::os::fd::AsRawFd::as_raw_fd(pipe), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`, as the count says, and its descriptor is open.
    unsafe { libc::poll(&raw mut watched, 1, within.as_millis() as libc::c_int) };
    watched.revents & (libc::POLLIN | libc::POLLHUP) != 0
}

/// Where there is no telling, a line must not be held back.
#[cfg(not(unix))]
fn becomes_readable(_pipe: &File, _within: Duration) -> bool {
    false
}
