//! Tells a format by its first bytes. Each function gives `None` until it has seen enough.

use std::fmt;

use memchr::memchr;

use super::lzma::Lzma;
use super::stepping::{Progress, Step};
use crate::input::stream::Sample;

pub const TAR_BLOCK: usize = 512;

/// Where a tar header has its checksum, and where those since 1988 have `ustar`.
const TAR_CHECKSUM: std::ops::Range<usize> = 148..156;
const TAR_MAGIC: usize = 257;

/// A `.lzma` header is a byte of settings, the size of the window in 4 and that of the text in 8. A zero follows.
const LZMA_START: usize = 14;

/// So many bytes are decoded to tell whether a header with unusual settings is that of a `.lzma` file.
const LZMA_TRIED: usize = 256;

/// The older format of `lz4 -l`.
pub const LEGACY_LZ4: &[u8] = b"\x02\x21\x4c\x18";

/// The signature of the header before each member of a zip.
pub const ZIP_HEADER: &[u8] = b"PK\x03\x04";
const EMPTY_ZIP: &[u8] = b"PK\x05\x06";

/// One of these precedes the first header of a zip that was split, or that would have been if it were larger.
pub const ZIP_SPLIT_MARKERS: [&[u8]; 2] = [b"PK\x07\x08", b"PK00"];

/// Formats whose text is compressed, so that a search of their bytes would miss it.
const UNREAD_FORMATS: [(&[u8], &str); 13] = [
    (b"7z\xbc\xaf\x27\x1c", "7z"),
    (b"Rar!\x1a\x07", "rar"),
    (b"LZIP\x01", "lzip"),
    (b"\x1f\x9d", "compress"),
    (b"\x89LZO\0", "lzop"),
    (b"\xff\x06\0\0sNaPpY", "snappy"),
    (b"\x25\xb5\x2f\xfd", "zstd 0.5"),
    (b"\x26\xb5\x2f\xfd", "zstd 0.6"),
    (b"\x27\xb5\x2f\xfd", "zstd 0.7"),
    (b"MSCF\0\0\0\0", "cab"),
    (b"xar!\0", "xar"),
    (b"!<arch>\ndebian-binary", "deb"),
    (b"\xed\xab\xee\xdb", "rpm"),
];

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

/// A live sample is judged as soon as it has a `subject_end`, unless it has begun with a magic number.
pub fn compression(sample: Sample, subject_end: u8) -> Option<Option<Compression>> {
    let plain = |format: Compression| Some(has_magic(sample, format.magic())?.then_some(format));
    let found = match sample.bytes {
        [] => return sample.is_final.then_some(None),
        [0x1f, ..] => plain(Compression::Gzip)?,
        [0xfd, ..] => plain(Compression::Xz)?,
        [0x28, ..] => plain(Compression::Zstd)?,
        [0x04, ..] => plain(Compression::Lz4)?,
        [0x02, ..] => sample.starts_with(LEGACY_LZ4)?.then_some(Compression::Lz4),
        // pzstd starts with one.
        [0x50..=0x5f, ..] => is_skippable_frame(sample)?.then_some(Compression::Zstd),
        // Text may well start with these letters, so the first block, or the end of an empty stream, must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            let rest = sample.after(4);
            (rest.starts_with(b"1AY&SY")? || rest.starts_with(b"\x17\x72\x45\x38\x50\x90")?)
                .then_some(Compression::Bzip2)
        }
        [b'B'] | [b'B', b'Z'] | [b'B', b'Z', b'h'] if !sample.is_final => return None,
        _ => None,
    };
    Some(if found.is_none() && is_lzma(sample, subject_end)? { Some(Compression::Lzma) } else { found })
}

/// An input that ends inside the magic number is that format too, cut off, unless what there is could be text.
fn has_magic(sample: Sample, magic: &[u8]) -> Option<bool> {
    let is_cut_off = sample.bytes.len() > 1 && magic.starts_with(sample.bytes) && sample.bytes != b"PK";
    Some(sample.starts_with(magic)? || is_cut_off)
}

/// Whether it starts with a frame in which zstd and lz4 keep what is no text.
pub fn is_skippable_frame(sample: Sample) -> Option<bool> {
    match sample.bytes {
        [0x50..=0x5f, ..] => sample.after(1).starts_with(b"\x2a\x4d\x18"),
        _ => Some(false),
    }
}

/// The format has no magic number, so its header must be one that a real encoder writes. These are xz's rules.
pub fn is_lzma(sample: Sample, subject_end: u8) -> Option<bool> {
    let has_usual_settings = sample.bytes.starts_with(Compression::Lzma.magic());
    let Some(&[settings, a, b, c, d, ref size @ .., first]) = sample.bytes.first_chunk::<LZMA_START>() else {
        let cannot_be = sample.bytes.get(1).is_some_and(|low| !matches!(low, 0 | 0xff));
        let has_subject = sample.bytes.contains(if has_usual_settings { &b'\n' } else { &subject_end });
        return (sample.is_final || cannot_be || has_subject).then_some(false);
    };
    let (window, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    // The byte is `(pb * 5 + lp) * 9 + lc`, where `pb` and `lc + lp` are at most 4.
    let has_valid_settings = settings / 45 <= 4 && settings % 9 + settings / 9 % 5 <= 4;
    let is_round = window >= 1 << 12 && matches!(window >> window.trailing_zeros(), 1 | 3);
    // 7-Zip rounds a large window to whole MiB.
    let is_whole_mib = window > 0 && window.trailing_zeros() >= 20;
    let has_valid_window = is_round || window == u32::MAX || (has_usual_settings && is_whole_mib);
    if !(has_valid_settings && has_valid_window && first == 0 && (size == u64::MAX || size < 1 << 40)) {
        return Some(false);
    }
    // A few small numbers, as many binary files start with, pass all that.
    if has_usual_settings || size == u64::MAX { Some(true) } else { decodes_as_lzma(sample) }
}

/// Whether the start decodes to text. Other bytes soon refer to text from before the start.
fn decodes_as_lzma(sample: Sample) -> Option<bool> {
    let tried = sample.bytes.get(..LZMA_TRIED).or(sample.is_final.then_some(sample.bytes))?;
    let (Ok(mut decoder), mut text) = (Lzma::alone(), [0; 16 * LZMA_TRIED]) else { return Some(false) };
    let Progress { consumed, produced, ending } = decoder.step(tried, &mut text);
    // Zeros decode to zeros.
    let has_text = text[..produced].iter().any(|&byte| byte != 0);
    Some(has_text && ending.map_or(consumed == LZMA_TRIED || produced == text.len(), |ending| ending.is_ok()))
}

/// A live sample is judged as soon as it has a `subject_end`, which no header has so early.
pub fn container(sample: Sample, subject_end: u8) -> Option<Option<Container>> {
    let marker = ZIP_SPLIT_MARKERS.iter().find(|marker| sample.bytes.starts_with(marker));
    let after_marker = sample.after(marker.map_or(0, |marker| marker.len()));
    if has_magic(after_marker, ZIP_HEADER)? || sample.starts_with(EMPTY_ZIP)? {
        return Some(Some(Container::Zip));
    }
    for (magic, format) in UNREAD_FORMATS {
        if sample.starts_with(magic)? {
            return Some(Some(Container::Unread(format)));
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
    // The field of the checksum itself counts as spaces. Some old writers add the bytes up as signed numbers.
    let bytes = || block.iter().enumerate().map(|(at, &byte)| if TAR_CHECKSUM.contains(&at) { b' ' } else { byte });
    tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| {
        stated == bytes().map(u32::from).sum() || i64::from(stated) == bytes().map(|byte| i64::from(byte as i8)).sum()
    })
}
