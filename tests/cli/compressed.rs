//! Compressed input, which is known by its content.

use std::io::Write;

use lzma_rust2::{CheckType, FilterType, LzmaOptions, LzmaWriter, XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::encodings::{everywhere, utf16};
use crate::support::{Dir, pyre};

type Compress = fn(&[u8]) -> Vec<u8>;

const FORMATS: [(&str, Compress); 6] =
    [("gzip", gzip), ("zstd", zstd), ("xz", xz), ("bzip2", bzip2), ("lz4", lz4), ("lzma", lzma)];

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(text: &[u8]) -> Vec<u8> {
    compress_to_vec(text, CompressionLevel::Fastest)
}

fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn lzma(text: &[u8]) -> Vec<u8> {
    let mut encoder = LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn lz4(text: &[u8]) -> Vec<u8> {
    use lz4_flex::frame::{BlockSize, FrameEncoder, FrameInfo};

    let mut encoder = FrameEncoder::with_frame_info(
        FrameInfo::new().block_size(BlockSize::Max64KB).content_checksum(true),
        Vec::new(),
    );
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn all_members_are_read() {
    for (_, compress) in FORMATS {
        let members = [compress(b"one\ntw"), compress(b""), compress(b"o\r\nthree\n"), vec![0; 8]].concat();
        everywhere(&["search", "-n", "^t.*[oe]$"], &members).prints("2:two\r\n3:three\n");
        everywhere(&["sub", "--raw", "absent", ""], &members).prints(&members);
    }
}

#[test]
fn what_is_inside_is_decoded_in_turn() {
    let dir =
        Dir::new().with("a.gz", gzip(&utf16("\u{feff}hit é\r\n", u16::to_le_bytes))).with("b.tgz", gzip(b"hit\0\0\0"));
    dir.pyre(&["search", "hit", "."]).prints("./a.gz:hit é\r\n");
}

#[test]
fn a_cut_off_stream_gives_what_was_read_and_then_an_error() {
    let text: String = (0..40_000u64).map(|number| format!("{}\n", number * number)).collect();
    for (format, compress) in FORMATS {
        let whole = compress(text.as_bytes());
        for length in [whole.len() * 9 / 10, whole.len() - 1] {
            let run = pyre(&["sub", "x", "y"], &whole[..length]);
            run.fails(&format!("the {format} data is cut off"));
            assert!(run.stdout.len() > text.len() / 2 && text.as_bytes().starts_with(&run.stdout), "{format}");
        }
    }
}

#[test]
fn damage_is_an_error() {
    for (format, compress) in FORMATS {
        let mut bytes = compress(b"some words that will not come out as they went in\n");
        let middle = bytes.len() / 2;
        bytes[middle] ^= 4;
        pyre(&["search", "absent"], bytes).fails(format);
    }
}

/// Three blocks of xz, with this check and these filters.
fn xz_blocks(check: CheckType, filters: &[(FilterType, u32)]) -> (Vec<u8>, String) {
    let text: String = (0..300_000).map(|number| if number % 999 == 0 { '\n' } else { 'é' }).collect();
    let mut options = XzOptions::with_preset(0);
    options.set_check_sum_type(check);
    options.set_block_size(std::num::NonZero::new(1 << 18));
    filters.iter().for_each(|&(filter, property)| options.prepend_pre_filter(filter, property));
    let mut encoder = XzWriter::new(Vec::new(), options).unwrap();
    encoder.write_all(text.as_bytes()).unwrap();
    (encoder.finish().unwrap(), text)
}

#[test]
fn xz_is_read_with_each_check_and_kind_of_filter() {
    for (check, filter) in [
        (CheckType::None, Some((FilterType::BcjX86, 0))),
        (CheckType::Crc32, Some((FilterType::Delta, 2))),
        (CheckType::Crc64, Some((FilterType::BcjArm, 64))),
        (CheckType::Sha256, None),
    ] {
        let (bytes, text) = xz_blocks(check, filter.as_slice());
        pyre(&["sub", "absent", ""], bytes).prints(text);
    }
}

#[test]
fn sound_data_that_cannot_be_read_is_not_called_damaged() {
    let (bytes, _) = xz_blocks(CheckType::Crc32, &[(FilterType::BcjX86, 0), (FilterType::Delta, 1)]);
    pyre(&["search", "a"], bytes).fails("the xz data has more than one filter").says("`xz -dc`");
    pyre(&["search", "a"], b"\x28\xb5\x2f\xfd\x01\0\x07\x09\0\0a")
        .fails("the zstd data needs a dictionary")
        .says("`zstd -dc -D DICTIONARY`");
}

#[test]
fn no_byte_of_an_xz_container_can_change_or_be_missing_unnoticed() {
    let whole = xz(b"ab\n");
    for at in 6..whole.len() {
        let mut bytes = whole.clone();
        bytes[at] ^= 1;
        pyre(&["search", "absent"], bytes).fails("the xz data is");
        pyre(&["search", "absent"], &whole[..at]).fails("the xz data is cut off");
    }
}

#[test]
fn the_zstd_blocks_before_a_damaged_one_are_read() {
    let frame = b"\x28\xb5\x2f\xfd\0\0\x18\0\0ab\n\x18\0\0cb\n\x1f\0\0";
    let run = pyre(&["search", "a"], frame);
    run.ends(2, "ab\n").says("the zstd data is damaged");
}

#[test]
fn stray_bytes_after_a_whole_stream_are_not_called_a_cut() {
    for (format, compress) in FORMATS {
        let whole = compress(b"a\n");
        for stray in ["x", "\n", "and then text that is not compressed"] {
            let run = pyre(&["search", "a"], [&whole, stray.as_bytes()].concat());
            run.ends(2, "a\n").says(&format!("the {format} data is whole, but stray bytes follow"));
        }
        pyre(&["search", "a"], [&whole, &whole[..2]].concat()).ends(2, "a\n").says("cut off");
    }
}

#[test]
fn an_lz4_frame_that_stops_between_blocks_is_cut_off() {
    let whole = lz4(b"a\n");
    pyre(&["search", "a"], &whole[..whole.len() - 8]).ends(2, "a\n").says("the lz4 data is cut off");
}

#[test]
fn a_zstd_frame_must_have_its_stated_size() {
    let frame = |size: u8| [&b"\x28\xb5\x2f\xfd\x20"[..], &[size], b"\x19\0\0ab\n"].concat();
    pyre(&["search", "b"], frame(3)).prints("ab\n");
    pyre(&["search", "z"], frame(9)).fails("the zstd data is damaged");
    pyre(&["search", "z"], frame(2)).fails("the zstd data is damaged");
}

#[test]
fn compression_nests_eight_deep_and_formats_may_follow_each_other() {
    let layers =
        |count| FORMATS.iter().cycle().take(count).fold(b"a\n".to_vec(), |bytes, (_, compress)| compress(&bytes));
    everywhere(&["search", "a"], layers(8)).prints("a\n");
    everywhere(&["search", "a"], layers(9)).fails("nest deeper than the limit of 8");
    pyre(&["search", "-c", "a"], FORMATS.map(|(_, compress)| compress(b"a\n")).concat()).prints("6\n");
}

#[test]
fn text_that_starts_like_a_format_is_text() {
    for text in ["BZh9 is a name\n", "BZ", "(", "P*M", "]", "]\0 is not lzma\n", "PK", "Rar!\n"] {
        everywhere(&["sub", "absent", ""], text).prints(text);
    }
}

#[test]
fn a_skippable_zstd_frame_is_skipped() {
    everywhere(&["search", "a"], [&b"\x50\x2a\x4d\x18\x02\0\0\0a\n"[..], &zstd(b"ab\n")].concat()).prints("ab\n");
}

#[test]
fn a_huge_window_is_refused() {
    pyre(&["search", "a"], b"\x28\xb5\x2f\xfd\0\xa8\x09\0\0a")
        .fails("window over the limit of 128 MiB")
        .says("`zstd -dc --long=31`");
    // The header of the first block gives the size of the dictionary, and ends in a checksum.
    let (mut bytes, mut checksum) = (xz(b"a"), flate2::Crc::new());
    bytes[16] = 40;
    checksum.update(&bytes[12..20]);
    bytes[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    pyre(&["search", "a"], bytes).fails("window over the limit of 128 MiB");
}

#[test]
fn a_line_that_expands_without_end_is_refused() {
    let bomb = zstd(&[b'a'; 1 << 18]).repeat(100_000);
    Dir::new()
        .with("bomb", bomb)
        .pyre(&["search", "--max-subject-size", "4M", "b", "bomb"])
        .fails("--max-subject-size");
}
