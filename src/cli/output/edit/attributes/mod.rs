//! What a file has besides its content, and above all who may read it. Each system has the same three functions:
//!
//! - `is_protected` says if the user may not write to a file;
//! - `create_guarded` makes a new file that nobody may read who may not read the original;
//! - `copy` gives the finished file all that the original has, and nothing that its directory hands down.

#[cfg(target_os = "macos")]
mod macos;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use self::unix::{copy, create_guarded, is_protected};
#[cfg(windows)]
pub use self::windows::{copy, create_guarded, is_protected};
