//! Tells a format by its first bytes. Each function gives `None` until it has seen enough.

use super::compressed::Compression;
use crate::input::stream::Sample;

pub fn compression(sample: Sample) -> Option<Option<Compression>> {
    let (format, found) = match sample.bytes {
        [] => return sample.is_final.then_some(None),
        [0x1f, ..] => (Compression::Gzip, sample.starts_with(b"\x1f\x8b\x08")?),
        [0xfd, ..] => (Compression::Xz, sample.starts_with(b"\xfd7zXZ\0")?),
        [0x28, ..] => (Compression::Zstd, sample.starts_with(b"\x28\xb5\x2f\xfd")?),
        // A skippable frame, with which pzstd starts.
        [0x50..=0x5f, ..] => (Compression::Zstd, sample.after(1).starts_with(b"\x2a\x4d\x18")?),
        // Text may well start with these letters, so the first block, or the end of an empty stream, must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            let rest = sample.after(4);
            (Compression::Bzip2, rest.starts_with(b"1AY&SY")? || rest.starts_with(b"\x17\x72\x45\x38\x50\x90")?)
        }
        [b'B'] | [b'B', b'Z'] | [b'B', b'Z', b'h'] if !sample.is_final => return None,
        _ => return Some(None),
    };
    Some(found.then_some(format))
}
