//! The standard streams as files.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::sync::OnceLock;

use super::blocking::Blocking;
use super::files::{Identity, Inode, regular_metadata};

/// The standard library's handle buffers by line, which would cost a search and a copy. A Windows console needs it.
pub fn standard_output() -> Option<&'static File> {
    static DESCRIPTOR: OnceLock<Option<File>> = OnceLock::new();
    #[cfg(unix)]
    let duplicate = || std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok().map(File::from);
    #[cfg(windows)]
    let duplicate = || {
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned().ok();
        handle.map(File::from).filter(|file| !super::windows::is_console(file))
    };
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

/// The bytes of a file of any kind, in order. What is typed at a Windows console comes as UTF-8.
pub fn bytes_in_order(file: File) -> Box<dyn Read + Send> {
    #[cfg(windows)]
    if super::windows::is_console(&file) && super::windows::is_console(&io::stdin()) {
        return Box::new(io::stdin());
    }
    Box::new(Blocking(file))
}

/// Whether standard output goes to a regular file.
pub fn output_is_file() -> bool {
    output_file().is_some()
}

/// Whether it goes to this one.
pub fn is_standard_output(file: &File, metadata: &Metadata) -> bool {
    static OUTPUT: OnceLock<Option<Identity>> = OnceLock::new();
    let output = OUTPUT.get_or_init(|| Some(Inode::of(standard_output()?, &output_file()?)?.identity));
    output.is_some() && *output == Inode::of(file, metadata).map(|inode| inode.identity)
}

fn output_file() -> Option<Metadata> {
    regular_metadata(standard_output()?).ok()?
}
