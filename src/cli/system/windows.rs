//! The calls of Windows that the standard library does not make.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::sync::{Mutex, Once, PoisonError};

use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_FLAG_BACKUP_SEMANTICS, FILE_TYPE_DISK, GetFileInformationByHandle, GetFileType,
};
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, SetConsoleCtrlHandler, SetConsoleMode,
};
use windows_sys::core::BOOL;

type LastWords = Box<dyn FnOnce() + Send>;

static LAST_WORDS: Mutex<Vec<LastWords>> = Mutex::new(Vec::new());

pub fn is_on_disk(file: &File) -> bool {
    // SAFETY: the handle is open.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_DISK }
}

pub fn information(file: &File) -> Option<BY_HANDLE_FILE_INFORMATION> {
    let mut information = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the call only fills in the structure.
    (unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut information) } != 0).then_some(information)
}

/// This works for a directory too, and for a file that another program has locked.
pub fn open_without_access(path: &Path) -> io::Result<File> {
    File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
}

fn console_mode(stream: &impl AsRawHandle) -> Option<u32> {
    let mut mode = 0;
    // SAFETY: the call only fills in the mode, and fails for a handle that is no console's.
    (unsafe { GetConsoleMode(stream.as_raw_handle(), &mut mode) } != 0).then_some(mode)
}

/// A console deals in UTF-16, which the standard library's handles convert. The terminal of Git Bash is a pipe.
pub fn is_console(stream: &impl AsRawHandle) -> bool {
    console_mode(stream).is_some()
}

/// Has a console obey escapes. Says `false` only of one that cannot, as before Windows 10.
pub fn enable_escapes(stream: &impl AsRawHandle) -> bool {
    // SAFETY: the handle is a console's, and the call takes no pointer.
    let enable =
        |mode| unsafe { SetConsoleMode(stream.as_raw_handle(), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0 };
    console_mode(stream).is_none_or(enable)
}

/// Has Ctrl-C, Ctrl-Break and the closing of the console run `last_words`, and then end the process as they would have.
pub fn before_ending(last_words: impl FnOnce() + Send + 'static) {
    /// Windows runs it on a new thread each time, so a second Ctrl-C finds nothing to say and ends the process at once.
    extern "system" fn handle(_event: u32) -> BOOL {
        let all = std::mem::take(&mut *LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner));
        all.into_iter().for_each(|last_words| last_words());
        BOOL::from(false)
    }
    static INSTALLED: Once = Once::new();
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(last_words));
    // SAFETY: the handler has the signature that Windows calls it with, and lives as long as the process.
    INSTALLED.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(handle), BOOL::from(true)) });
}
