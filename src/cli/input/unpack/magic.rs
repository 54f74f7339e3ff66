//! Tells a format by its first bytes. Each function gives `None` until it has seen enough.

use std::fmt;

use memchr::memchr;

use crate::input::stream::Sample;

pub const TAR_BLOCK: usize = 512;

/// Where a tar header has its checksum, and where those since 1988 have `ustar`.
const TAR_CHECKSUM: std::ops::Range<usize> = 148..156;
const TAR_MAGIC: usize = 257;

/// A `.lzma` header is a byte of settings, the size of the window in 4 and that of the text in 8. A zero follows.
const LZMA_START: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Lzma,
    Bzip2,
    Lz4,
}

/// What holds other files.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Zip,
    Tar,
    /// One of this name, that we know and do not read.
    Unread(&'static str),
}

impl Compression {
    /// What all its streams start with.
    pub fn magic(self) -> &'static [u8] {
        match self {
            Compression::Gzip => b"\x1f\x8b\x08",
            Compression::Zstd => b"\x28\xb5\x2f\xfd",
            Compression::Xz => b"\xfd7zXZ\0",
            Compression::Lzma => b"\x5d\0",
            Compression::Bzip2 => b"BZh",
            Compression::Lz4 => b"\x04\x22\x4d\x18",
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Lzma => "lzma",
            Compression::Bzip2 => "bzip2",
            Compression::Lz4 => "lz4",
        })
    }
}

pub fn compression(sample: Sample) -> Option<Option<Compression>> {
    let plain = |format: Compression| Some((format, sample.starts_with(format.magic())?));
    let (format, found) = match sample.bytes {
        [] => return sample.is_final.then_some(None),
        [0x1f, ..] => plain(Compression::Gzip)?,
        [0xfd, ..] => plain(Compression::Xz)?,
        [0x28, ..] => plain(Compression::Zstd)?,
        [0x04, ..] => plain(Compression::Lz4)?,
        // The older format of `lz4 -l`.
        [0x02, ..] => (Compression::Lz4, sample.starts_with(b"\x02\x21\x4c\x18")?),
        [0x5d, ..] if sample.starts_with(Compression::Lzma.magic())? => (Compression::Lzma, is_lzma(sample)?),
        // pzstd starts with one.
        [0x50..=0x5f, ..] => (Compression::Zstd, is_skippable_frame(sample)?),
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

/// Whether it starts with a frame in which zstd and lz4 keep what is no text.
pub fn is_skippable_frame(sample: Sample) -> Option<bool> {
    match sample.bytes {
        [0x50..=0x5f, ..] => sample.after(1).starts_with(b"\x2a\x4d\x18"),
        _ => Some(false),
    }
}

/// The format has no magic number, so its header must be one that a real encoder writes.
fn is_lzma(sample: Sample) -> Option<bool> {
    let Some(&[_, a, b, c, d, ref size @ .., first]) = sample.bytes.first_chunk::<LZMA_START>() else {
        return (sample.is_final || sample.bytes.contains(&b'\n')).then_some(false);
    };
    let (window, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    Some(
        window >= 1 << 12
            && matches!(window >> window.trailing_zeros(), 1 | 3)
            && (size == u64::MAX || size < 1 << 40)
            && first == 0,
    )
}

/// A live sample is judged as soon as it has a `subject_end`, which no header has so early.
pub fn container(sample: Sample, subject_end: u8) -> Option<Option<Container>> {
    const SIGNATURES: [(&[u8], Container); 6] = [
        (b"PK\x03\x04", Container::Zip),
        (b"PK\x05\x06", Container::Zip),
        (b"7z\xbc\xaf\x27\x1c", Container::Unread("7z")),
        (b"Rar!\x1a\x07", Container::Unread("rar")),
        (b"LZIP\x01", Container::Unread("lzip")),
        (b"\x1f\x9d\x90", Container::Unread("compress")),
    ];
    for (magic, container) in SIGNATURES {
        if sample.starts_with(magic)? {
            return Some(Some(container));
        }
    }
    let is_tar = match sample.bytes.get(TAR_MAGIC..) {
        Some([b'u', b's', b't', b'a', b'r', 0, ..] | [b'u', b's', b't', b'a', b'r', b' ', b' ', 0, ..]) => true,
        _ => match sample.bytes.first_chunk() {
            Some(block) => block[TAR_MAGIC] == 0 && is_tar_header(block),
            None => (sample.is_final || memchr(subject_end, sample.bytes).is_some()).then_some(false)?,
        },
    };
    Some(is_tar.then_some(Container::Tar))
}

pub fn is_tar_header(block: &[u8; TAR_BLOCK]) -> bool {
    // The field of the checksum itself counts as spaces.
    let sum = || -> u32 {
        block
            .iter()
            .enumerate()
            .map(|(at, &byte)| u32::from(if TAR_CHECKSUM.contains(&at) { b' ' } else { byte }))
            .sum()
    };
    tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| stated == sum())
}
