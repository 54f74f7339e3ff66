//! The decoder of one zstd frame. It is a port of the reference library to Rust, and has that one's C interface.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::io::{self, ErrorKind};
use std::ptr::NonNull;

use libzstd_rs_sys::lib::common::zstd_common::ZSTD_getErrorCode;
use libzstd_rs_sys::lib::zstd::{ZSTD_error_dictionary_wrong, ZSTD_error_frameParameter_windowTooLarge};
use libzstd_rs_sys::{
    ZSTD_DStream, ZSTD_WINDOWLOG_LIMIT_DEFAULT, ZSTD_createDCtx, ZSTD_decompressStream, ZSTD_freeDCtx,
    ZSTD_getErrorName, ZSTD_inBuffer, ZSTD_isError, ZSTD_outBuffer,
};

use super::limits::MOST_WINDOW;
use super::stepping::{Machine, Step};

const _: () = assert!(MOST_WINDOW == 1 << ZSTD_WINDOWLOG_LIMIT_DEFAULT);

pub struct Frame {
    context: NonNull<ZSTD_DStream>,
    /// The input that the decoder has asked for, or 0 after the frame.
    wanted: usize,
}

// SAFETY: the context is owned, and holds nothing that belongs to a thread.
unsafe impl Send for Frame {}

impl Frame {
    pub fn new() -> Frame {
        // SAFETY: it has no conditions, and gives null if memory has run out.
        let context = NonNull::new(unsafe { ZSTD_createDCtx() });
        let layout = std::alloc::Layout::new::<ZSTD_DStream>();
        Frame { context: context.unwrap_or_else(|| std::alloc::handle_alloc_error(layout)), wanted: 1 }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: the context came from `ZSTD_createDCtx`, and is not used again.
        unsafe { ZSTD_freeDCtx(self.context.as_ptr()) };
    }
}

impl Machine for Frame {
    fn step(&mut self, input: &[u8], room: &mut [u8], _is_final: bool) -> io::Result<Step> {
        if self.wanted == 0 {
            return Ok(Step { consumed: 0, produced: 0, has_ended: true });
        }
        // What it asks for is a block at most. Given more, it would drop the sound blocks before a damaged one.
        let mut input = ZSTD_inBuffer { src: input.as_ptr().cast(), size: input.len().min(self.wanted), pos: 0 };
        let mut output = ZSTD_outBuffer { dst: room.as_mut_ptr().cast(), size: room.len(), pos: 0 };
        // SAFETY: the context is live, and both buffers describe slices that outlive the call.
        let result = unsafe { ZSTD_decompressStream(self.context.as_ptr(), &raw mut output, &raw mut input) };
        if ZSTD_isError(result) != 0 {
            return Err(error(result));
        }
        self.wanted = result;
        Ok(Step { consumed: input.pos, produced: output.pos, has_ended: result == 0 })
    }
}

fn error(result: usize) -> io::Error {
    if ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge {
        return ErrorKind::OutOfMemory.into();
    }
    if ZSTD_getErrorCode(result) == ZSTD_error_dictionary_wrong {
        return io::Error::new(ErrorKind::Unsupported, "needs a dictionary");
    }
    // SAFETY: every name is a static string that ends in a NUL.
    let name = unsafe { CStr::from_ptr(ZSTD_getErrorName(result)) };
    io::Error::other(name.to_string_lossy().to_lowercase())
}
