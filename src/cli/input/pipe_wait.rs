//! A short wait for a pipe's writer, so that a pipe that is being filled is judged as a file would be.

use std::cell::OnceCell;
use std::fs::File;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::stream::HasPaused;
use crate::system::becomes_readable;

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

    /// What tells when its writer has paused, where the system can tell.
    pub fn pauses(&self) -> Option<HasPaused> {
        let pipe = self.pipe.try_clone().ok().filter(|_| cfg!(unix))?;
        Some(Arc::new(move |time| !becomes_readable(&pipe, Some(time))))
    }

    /// Whether the pipe has more, or has ended, by the deadline.
    pub fn has_more(&self) -> bool {
        let deadline = self.deadline.get_or_init(|| Instant::now() + LONGEST);
        becomes_readable(&self.pipe, Some(deadline.saturating_duration_since(Instant::now())))
    }
}
