//! The standard streams as files, and what tells one file from another.

use std::fs::{File, Metadata};
use std::io;
use std::sync::OnceLock;

/// What standard output is, where the system tells.
pub fn output_metadata() -> Option<Metadata> {
    standard_output()?.metadata().ok()
}

/// The standard library's handle buffers by line, which would cost a search and a copy. A Windows console needs it.
pub fn standard_output() -> Option<&'static File> {
    static DESCRIPTOR: OnceLock<Option<File>> = OnceLock::new();
    #[cfg(unix)]
    let duplicate = || std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    let duplicate = || None;
    DESCRIPTOR.get_or_init(duplicate).as_ref()
}

/// Without the standard library's buffer, which would read more than is used.
pub fn standard_input() -> io::Result<File> {
    #[cfg(unix)]
    let duplicate = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let duplicate = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    duplicate.map(File::from)
}

pub fn is_standard_output(file: &Metadata) -> bool {
    static OUTPUT: OnceLock<Option<(u64, u64)>> = OnceLock::new();
    OUTPUT.get_or_init(|| identity(&output_metadata()?)).is_some_and(|output| Some(output) == identity(file))
}

/// The device and the file's number on it, where the system tells.
#[cfg(unix)]
pub fn identity(file: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;

    Some((file.dev(), file.ino()))
}

#[cfg(not(unix))]
pub fn identity(_file: &Metadata) -> Option<(u64, u64)> {
    None
}
