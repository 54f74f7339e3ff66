//! The run of NULs with which a log starts once it has been truncated under its writer, as `copytruncate` does.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use bstr::ByteSlice;

use super::options::Options;
use super::sniff;
use crate::input::stream::{HEAD, Peeking, Sample};

/// The shortest hole. UTF-32 may start with three NULs.
const START: &[u8] = &[0; 4];

/// Whether an input that starts with `head` may have a hole.
pub fn may_start(head: &[u8], options: &Options) -> bool {
    options.interprets_nuls() && head.starts_with(START)
}

/// The length of the hole at `start`, or 0 if the NULs there are not followed by text. It moves the file's position.
pub fn in_file(mut file: &File, start: u64, options: &Options) -> io::Result<u64> {
    let Some(mut end) = first_stored(file, start) else { return Ok(0) };
    file.seek(SeekFrom::Start(end))?;
    let mut bytes = Vec::with_capacity(2 * HEAD);
    while bytes.is_empty() && file.take(HEAD as u64).read_to_end(&mut bytes)? > 0 {
        end += bytes.drain(..nuls_at_start(&bytes)).len() as u64;
    }
    file.take(HEAD as u64).read_to_end(&mut bytes)?;
    Ok(if is_text(Sample::of(&bytes, false, true), options) == Some(true) { end - start } else { 0 })
}

/// The length of the hole with which a stream starts, or 0, and the rest of the stream.
pub fn in_stream(mut input: Peeking, options: &Options) -> (u64, Peeking) {
    if !options.interprets_nuls() || !input.decide(|sample| sample.starts_with(START)) {
        return (0, input);
    }
    let (mut length, live) = (0, input.is_live());
    while length <= options.longest_hole {
        let nuls =
            input.decide(|sample| (sample.is_final || !sample.bytes.is_empty()).then(|| nuls_at_start(sample.bytes)));
        if nuls == 0 {
            break;
        }
        input.skip(nuls);
        length += nuls as u64;
    }
    if input.decide(|sample| is_text(sample, options)) {
        return (length, input);
    }
    (0, Peeking::new(Box::new(io::repeat(0).take(length).chain(input)), live))
}

/// Disk images and other binary files start with NULs too, and have more soon after.
fn is_text(sample: Sample, options: &Options) -> Option<bool> {
    if sample.bytes.first() == Some(&0) {
        return Some(false);
    }
    let is_wide = sniff::spelling(sample, options)?.charset.is_wide();
    let has_line = sample.bytes.contains(&b'\n');
    if !(is_wide || has_line || sample.is_final) {
        return None;
    }
    let is_legible = has_line || sample.bytes.utf8_chunks().all(|chunk| !chunk.valid().is_empty());
    Some(is_wide || (is_legible && !sample.bytes.is_empty() && !sniff::binary(sample, options, None)?))
}

fn nuls_at_start(bytes: &[u8]) -> usize {
    const NULS: [u8; 256] = [0; 256];
    let whole = bytes.chunks_exact(NULS.len()).take_while(|&piece| piece == NULS).count() * NULS.len();
    whole + bytes[whole..].find_not_byteset([0]).unwrap_or(bytes.len() - whole)
}

/// Where the first bytes from `start` on are that the disk holds, if there are any. A sparse hole need not be read.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn first_stored(file: &File, start: u64) -> Option<u64> {
    match rustix::fs::seek(file, rustix::fs::SeekFrom::Data(start)) {
        Err(rustix::io::Errno::NXIO) => None,
        found => Some(found.unwrap_or(start)),
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn first_stored(_file: &File, start: u64) -> Option<u64> {
    Some(start)
}
