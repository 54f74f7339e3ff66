//! One zstd frame, decoded by libzstd.

use std::io::{self, ErrorKind};

use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd::zstd_safe::{DCtx, DParameter, ErrorCode, InBuffer, OutBuffer, get_error_name};

use super::limits::MOST_WINDOW;
use super::stepping::{Progress, Step};

pub struct Zstd(DCtx<'static>);

impl Zstd {
    pub fn new() -> io::Result<Zstd> {
        let mut context = DCtx::try_create().ok_or(ErrorKind::OutOfMemory)?;
        context.set_parameter(DParameter::WindowLogMax(MOST_WINDOW.ilog2())).map_err(to_io)?;
        Ok(Zstd(context))
    }
}

impl Step for Zstd {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Progress {
        // A call that fails does not tell how much it wrote. So a call either takes input or writes text, and the
        // blocks before a damaged one are not lost.
        let room = if input.is_empty() { room } else { &mut [] };
        let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(room));
        let ending = match self.0.decompress_stream(&mut output, &mut input) {
            Ok(0) => Some(Ok(())),
            Ok(_) => None,
            Err(code) => Some(Err(to_io(code))),
        };
        Progress { consumed: input.pos(), produced: output.pos(), ending }
    }
}

fn to_io(code: ErrorCode) -> io::Error {
    // A function of libzstd returns the negative of its error's number.
    let is = |error: ZSTD_ErrorCode| code.wrapping_neg() == error as usize;
    if is(ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge) {
        ErrorKind::QuotaExceeded.into()
    } else if is(ZSTD_ErrorCode::ZSTD_error_memory_allocation) {
        ErrorKind::OutOfMemory.into()
    } else if is(ZSTD_ErrorCode::ZSTD_error_dictionary_wrong) {
        io::Error::new(ErrorKind::Unsupported, "needs a dictionary")
    } else {
        io::Error::other(get_error_name(code))
    }
}
