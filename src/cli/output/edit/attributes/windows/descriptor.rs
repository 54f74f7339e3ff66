//! A file's security descriptor, which holds its owner, its group and its access control list.

use std::ffi::c_void;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::path::Path;

use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetFileSecurityW, SE_DACL_AUTO_INHERIT_REQ, SE_DACL_AUTO_INHERITED, SE_DACL_PROTECTED,
    SetFileSecurityW,
};

/// The 16 control flags are bytes 2 and 3 of a descriptor.
const FLAGS_SHIFT: u32 = 16;

/// In the self-relative form, which is one buffer. It is kept in words, so that it is aligned.
#[derive(Clone, PartialEq)]
pub struct Descriptor(Vec<u64>);

impl Descriptor {
    /// These `parts` of a file's descriptor. `None` is for a file system without any.
    pub fn read(path: &Path, parts: u32) -> io::Result<Option<Descriptor>> {
        let (name, mut words) = (wide(path), vec![0u64; 64]);
        loop {
            let (size, mut needed) = (size_of_val(&words[..]) as u32, 0);
            // SAFETY: the name ends in a NUL, and the buffer has the size that is stated.
            if unsafe { GetFileSecurityW(name.as_ptr(), parts, words.as_mut_ptr().cast(), size, &mut needed) } != 0 {
                return Ok(Some(Descriptor(words)));
            }
            let error = io::Error::last_os_error();
            match error.raw_os_error().map(i32::cast_unsigned) {
                Some(ERROR_NOT_SUPPORTED | ERROR_INVALID_FUNCTION) => return Ok(None),
                _ if needed > size => words.resize((needed as usize).div_ceil(size_of::<u64>()), 0),
                _ => return Err(error),
            }
        }
    }

    /// With its list marked as protected, so that a file created with it takes no entries from its directory.
    pub fn protected(self) -> Descriptor {
        self.with_flag(SE_DACL_PROTECTED)
    }

    /// Equality, but for the flag that only records how a list was made, and grants nothing.
    pub fn grants_the_same(&self, other: &Descriptor) -> bool {
        self.clone().with_flag(SE_DACL_AUTO_INHERITED) == other.clone().with_flag(SE_DACL_AUTO_INHERITED)
    }

    /// Gives a file exactly this list. The newer `SetNamedSecurityInfoW` would add the directory's entries to it.
    pub fn write_list(self, path: &Path) -> io::Result<()> {
        // Windows drops the first flag unless the second comes with it.
        let is_inherited = (self.0[0] >> FLAGS_SHIFT) as u16 & SE_DACL_AUTO_INHERITED != 0;
        let mut descriptor = if is_inherited { self.with_flag(SE_DACL_AUTO_INHERIT_REQ) } else { self };
        // SAFETY: the name ends in a NUL, and the descriptor is one that Windows made.
        match unsafe { SetFileSecurityW(wide(path).as_ptr(), DACL_SECURITY_INFORMATION, descriptor.as_mut_ptr()) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }

    pub fn as_mut_ptr(&mut self) -> *mut c_void {
        self.0.as_mut_ptr().cast()
    }

    fn with_flag(mut self, flag: u16) -> Descriptor {
        self.0[0] |= u64::from(flag) << FLAGS_SHIFT;
        self
    }
}

/// A path as Windows takes it.
pub fn wide(path: &Path) -> Vec<u16> {
    path.as_os_str().encode_wide().chain([0]).collect()
}
