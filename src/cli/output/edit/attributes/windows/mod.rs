//! The security descriptor, the attributes, the time of creation and the mark of a download.
#![allow(unsafe_code)]

mod descriptor;

use std::ffi::OsString;
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind};
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::{FileTimesExt, MetadataExt};
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result};
use windows_sys::Win32::Foundation::{GENERIC_WRITE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, OWNER_SECURITY_INFORMATION, SECURITY_ATTRIBUTES,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_HIDDEN,
    FILE_ATTRIBUTE_NOT_CONTENT_INDEXED, FILE_ATTRIBUTE_SYSTEM, FILE_NAME_NORMALIZED, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, GetFinalPathNameByHandleW,
};

use self::descriptor::{Descriptor, wide};

const KEPT_ATTRIBUTES: u32 =
    FILE_ATTRIBUTE_ENCRYPTED | FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED | FILE_ATTRIBUTE_SYSTEM;

/// The stream that marks a file as downloaded. Without it, Windows would trust the file more after an edit.
const ZONE_STREAM: &str = ":Zone.Identifier";

/// The longest path that Windows has, in UTF-16 units.
const LONGEST_PATH: usize = 32_768;

pub fn is_protected(path: &Path) -> bool {
    File::options().write(true).open(path).is_err_and(|error| error.kind() == ErrorKind::PermissionDenied)
}

/// The file gets exactly the original's access control list.
///
/// Windows adds the directory's inheritable entries to the list of a new file, unless that list is marked as protected
/// (Microsoft's "DACL for a New Object"). Most originals have those entries already, but one that was moved there may not.
pub fn create_guarded(path: &Path, original: &Path) -> io::Result<File> {
    let file = create_like(path, original, |descriptor| descriptor)?;
    let list_of = |path| Descriptor::read(path, DACL_SECURITY_INFORMATION);
    let has_same_list = list_of(original)
        .and_then(|old| Ok(old.zip(list_of(path)?).is_none_or(|(old, new)| old.grants_the_same(&new))));
    if has_same_list.is_ok_and(|is_same| is_same) {
        return Ok(file);
    }
    // Correcting this file's list would come too late for someone who has opened it already, so another takes its place.
    // This way is not tried first, since it needs the right to change a list, which a network share may withhold.
    drop(file);
    fs::remove_file(path)?;
    let file = create_like(path, original, Descriptor::protected)?;
    // The original's own list takes the mark off again, so that later changes to the directory reach the file as before.
    if let Err(error) = list_of(original).and_then(|list| list.map_or(Ok(()), |list| list.write_list(path))) {
        _ = fs::remove_file(path);
        return Err(io::Error::other(format!("cannot keep its access control list: {error}")));
    }
    Ok(file)
}

pub fn copy(original: &Path, metadata: &Metadata, file: &File) -> Result<()> {
    _ = metadata.created().and_then(|created| file.set_times(FileTimes::new().set_created(created)));
    let zone_of = |mut path: OsString| {
        path.push(ZONE_STREAM);
        path
    };
    if let Ok(zone) = fs::read(zone_of(original.into())) {
        let kept = path_of(file).and_then(|path| fs::write(zone_of(path), zone));
        kept.context("cannot keep its mark of origin")?;
    }
    Ok(())
}

/// Creates a file with the attributes of `original`, and with what `adjust` makes of its descriptor.
fn create_like(path: &Path, original: &Path, adjust: fn(Descriptor) -> Descriptor) -> io::Result<File> {
    let attributes = original.metadata()?.file_attributes() & KEPT_ATTRIBUTES | FILE_ATTRIBUTE_ARCHIVE;
    let create = |parts| create(path, attributes, Descriptor::read(original, parts)?.map(adjust));
    // Only an administrator may give a file to another owner.
    create(DACL_SECURITY_INFORMATION | OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION)
        .or_else(|_| create(DACL_SECURITY_INFORMATION))
}

fn create(path: &Path, attributes: u32, mut descriptor: Option<Descriptor>) -> io::Result<File> {
    let security = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.as_mut().map_or(null_mut(), Descriptor::as_mut_ptr),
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
