//! Makes a pipe hold a whole block, so that its two ends wait for each other less often.

use std::fs::File;

/// Does nothing if `file` is no pipe, or the system will not have it.
pub fn enlarge(_file: &File) {
    #[cfg(target_os = "linux")]
    {
        // More gains little, and all of a user's pipes share one allowance.
        const SIZE: usize = 256 << 10;
        if rustix::pipe::fcntl_getpipe_size(_file).is_ok_and(|size| size < SIZE) {
            _ = rustix::pipe::fcntl_setpipe_size(_file, SIZE);
        }
    }
}
