//! Reads a file that is no input, such as a list of patterns, as an input would be: unpacked and decoded.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};

use bstr::ByteSlice;

use super::decode;
use super::stream::{Peeking, Sample};
use super::unpack;
use crate::matching::Units;
use crate::system::{bytes_in_order, standard_input};

pub struct SmallFile {
    /// In UTF-8, without a byte-order mark.
    pub text: Vec<u8>,
    /// Whether a CR by itself ends a line.
    lone_returns: bool,
}

impl SmallFile {
    /// The text, in which each line ends in LF or CRLF.
    pub fn with_line_feeds(self) -> Vec<u8> {
        if self.lone_returns { self.text.replace("\r\n", "\n").replace("\r", "\n") } else { self.text }
    }
}

/// Reads at most one byte more than `most`, which is enough to see that a file is over that limit. `-` is standard input.
///
/// For a bytes pattern, which may well look like packed data or UTF-16, only a byte-order mark changes the bytes.
pub fn read(path: &OsStr, most: usize, units: Units) -> io::Result<SmallFile> {
    let file = if path == "-" { standard_input()? } else { File::open(path)? };
    let mut bytes = Peeking::new(bytes_in_order(file), false);
    let has_mark = |sample: Sample| {
        Some([&b"\xff\xfe"[..], b"\xfe\xff", b"\xef\xbb\xbf"].iter().any(|mark| sample.bytes.starts_with(mark)))
    };
    let raw = units == Units::Bytes && !bytes.decide(has_mark);
    if !raw {
        let unpacked = unpack::unpack(bytes, b'\n');
        if unpacked.is_container() {
            return Err(io::Error::other("it is an archive; unpack it first"));
        }
        bytes = unpacked.bytes;
    }
    let (form, rest) = decode::open(bytes, None, &decode::Options { raw, ..decode::Options::default() });
    let mut text = Vec::new();
    io::repeat(0).take(form.hole).chain(rest).take(most as u64 + 1).read_to_end(&mut text)?;
    Ok(SmallFile { text, lone_returns: form.lone_returns == Some(true) })
}
