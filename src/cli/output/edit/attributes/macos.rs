//! What macOS keeps outside the mode and the extended attributes.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::macos::fs::{FileTimesExt, MetadataExt};
use std::path::Path;

/// The only kind of list that macOS has.
const ACL_TYPE_EXTENDED: c_int = 0x100;

// From acl(3), which the libc crate lacks.
unsafe extern "C" {
    safe fn acl_init(count: c_int) -> *mut c_void;
    safe fn acl_get_fd_np(descriptor: c_int, kind: c_int) -> *mut c_void;
    fn acl_set_fd_np(descriptor: c_int, list: *mut c_void, kind: c_int) -> c_int;
    fn acl_free(list: *mut c_void) -> c_int;
}

struct AccessList(*mut c_void);

impl AccessList {
    fn new(pointer: *mut c_void) -> Option<AccessList> {
        (!pointer.is_null()).then(|| AccessList(pointer))
    }

    fn of(file: &File) -> Option<AccessList> {
        AccessList::new(acl_get_fd_np(file.as_raw_fd(), ACL_TYPE_EXTENDED))
    }
}

impl Drop for AccessList {
    fn drop(&mut self) {
        // SAFETY: the system allocated the list, and nothing else holds it.
        unsafe { acl_free(self.0) };
    }
}

/// Entries that a file inherits hold whatever its mode is, so this must come before any content.
pub fn copy_access_list(original: &Path, file: &File) -> io::Result<()> {
    let list = match AccessList::of(&File::open(original)?) {
        Some(list) => list,
        None if AccessList::of(file).is_none() => return Ok(()),
        None => AccessList::new(acl_init(0)).ok_or_else(io::Error::last_os_error)?,
    };
    // SAFETY: the descriptor is open, and the list is a live one from the system.
    match unsafe { acl_set_fd_np(file.as_raw_fd(), list.0, ACL_TYPE_EXTENDED) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Keeps what Finder shows, where the file system has it. The other flags tell how the old content was stored.
pub fn copy_flags_and_birth(original: &Metadata, file: &File) {
    let flags = original.st_flags() & (libc::UF_HIDDEN | libc::UF_NODUMP);
    if flags != 0 {
        // SAFETY: the call takes only integers, and the descriptor is open.
        unsafe { libc::fchflags(file.as_raw_fd(), flags) };
    }
    _ = original.created().and_then(|created| file.set_times(FileTimes::new().set_created(created)));
}
