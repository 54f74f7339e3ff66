//! Opens files that lie deeper than one path can say.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

pub fn open(path: &Path) -> io::Result<File> {
    match File::open(path) {
        #[cfg(unix)]
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => open_in_steps(path),
        result => result,
    }
}

/// That of the file to which `path` leads, through any links.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    match fs::metadata(path) {
        #[cfg(unix)]
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => open_in_steps(path)?.metadata(),
        result => result,
    }
}

/// Opens a part of the path at a time, each from the directory that the part before led to.
#[cfg(unix)]
fn open_in_steps(path: &Path) -> io::Result<File> {
    use std::os::fd::{AsFd, OwnedFd};
    use std::path::PathBuf;

    use rustix::fs::{CWD, Mode, OFlags, openat};

    /// With one more name of 255 bytes, this is within the limit of macOS, which is the lowest.
    const STEP_BYTES: usize = 700;

    let (mut reached, mut step) = (None::<OwnedFd>, PathBuf::new());
    // Without `NONBLOCK`, a link to a pipe would wait for a writer.
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK;
    let take = |from: &Option<OwnedFd>, step: &Path| {
        openat(from.as_ref().map_or(CWD, AsFd::as_fd), step, flags, Mode::empty())
    };
    for name in path {
        if step.as_os_str().len() > STEP_BYTES {
            reached = Some(take(&reached, &std::mem::take(&mut step))?);
        }
        step.push(name);
    }
    Ok(take(&reached, &step)?.into())
}
