//! The security descriptor, the attributes, the time of creation and the mark of a download.
#![allow(unsafe_code)]

use std::ffi::OsString;
use std::fs::{File, FileTimes, Metadata};
use std::io::{self, ErrorKind};
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::fs::{FileTimesExt, MetadataExt};
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result};
use windows_sys::Win32::Foundation::{
    ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, GENERIC_WRITE, INVALID_HANDLE_VALUE,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetFileSecurityW, OWNER_SECURITY_INFORMATION,
    SECURITY_ATTRIBUTES,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_HIDDEN,
    FILE_ATTRIBUTE_NOT_CONTENT_INDEXED, FILE_ATTRIBUTE_SYSTEM, FILE_NAME_NORMALIZED, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, GetFinalPathNameByHandleW,
};

const KEPT_ATTRIBUTES: u32 =
    FILE_ATTRIBUTE_ENCRYPTED | FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED | FILE_ATTRIBUTE_SYSTEM;

/// The stream that marks a file as downloaded. Without it, Windows would trust the file more after an edit.
const ZONE_STREAM: &str = ":Zone.Identifier";

/// The longest path that Windows has, in UTF-16 units.
const LONGEST_PATH: usize = 32_768;

pub fn is_protected(path: &Path) -> bool {
    File::options().write(true).open(path).is_err_and(|error| error.kind() == ErrorKind::PermissionDenied)
}

/// The file is created with the original's access control list. Unless that list is marked as protected, Windows adds the
/// directory's inheritable entries to it (Microsoft's "DACL for a New Object"). An original that was made there has them too.
pub fn create_guarded(path: &Path, original: &Path) -> io::Result<File> {
    let attributes = original.metadata()?.file_attributes() & KEPT_ATTRIBUTES | FILE_ATTRIBUTE_ARCHIVE;
    let create = |parts| create(path, attributes, security_descriptor(original, parts)?);
    // Only an administrator may give a file to another owner.
    create(DACL_SECURITY_INFORMATION | OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION)
        .or_else(|_| create(DACL_SECURITY_INFORMATION))
}

pub fn copy(original: &Path, metadata: &Metadata, file: &File) -> Result<()> {
    _ = metadata.created().and_then(|created| file.set_times(FileTimes::new().set_created(created)));
    let zone_of = |mut path: OsString| {
        path.push(ZONE_STREAM);
        path
    };
    if let Ok(zone) = std::fs::read(zone_of(original.into())) {
        let kept = path_of(file).and_then(|path| std::fs::write(zone_of(path), zone));
        kept.context("cannot keep its mark of origin")?;
    }
    Ok(())
}

fn create(path: &Path, attributes: u32, mut descriptor: Option<Vec<u64>>) -> io::Result<File> {
    let security = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.as_mut().map_or(null_mut(), |words| words.as_mut_ptr().cast()),
        bInheritHandle: 0,
    };
    let (name, sharing) = (wide(path), FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE);
    // SAFETY: the name ends in a NUL, the descriptor outlives the call, and a valid handle is ours alone.
    unsafe {
        match CreateFileW(name.as_ptr(), GENERIC_WRITE, sharing, &security, CREATE_NEW, attributes, null_mut()) {
            INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
            handle => Ok(File::from_raw_handle(handle)),
        }
    }
}

/// These `parts` of a file's descriptor, in words so that it is aligned. `None` is for a file system without any.
fn security_descriptor(path: &Path, parts: u32) -> io::Result<Option<Vec<u64>>> {
    let (name, mut words) = (wide(path), vec![0u64; 64]);
    loop {
        let (size, mut needed) = (size_of_val(&words[..]) as u32, 0);
        // SAFETY: the name ends in a NUL, and the buffer has the size that is stated.
        if unsafe { GetFileSecurityW(name.as_ptr(), parts, words.as_mut_ptr().cast(), size, &mut needed) } != 0 {
            return Ok(Some(words));
        }
        let error = io::Error::last_os_error();
        match error.raw_os_error().map(i32::cast_unsigned) {
            Some(ERROR_NOT_SUPPORTED | ERROR_INVALID_FUNCTION) => return Ok(None),
            _ if needed > size => words.resize((needed as usize).div_ceil(size_of::<u64>()), 0),
            _ => return Err(error),
        }
    }
}

fn path_of(file: &File) -> io::Result<OsString> {
    let mut units = vec![0; LONGEST_PATH];
    // SAFETY: the handle is open, and the buffer has the length that is stated.
    match unsafe {
        GetFinalPathNameByHandleW(file.as_raw_handle(), units.as_mut_ptr(), units.len() as u32, FILE_NAME_NORMALIZED)
    } {
        0 => Err(io::Error::last_os_error()),
        length => Ok(OsString::from_wide(&units[..units.len().min(length as usize)])),
    }
}

fn wide(path: &Path) -> Vec<u16> {
    path.as_os_str().encode_wide().chain([0]).collect()
}
