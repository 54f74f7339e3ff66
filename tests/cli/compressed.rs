//! Compressed input, which is known by its content.

use std::io::Write;

use liblzma::stream::{Check, Filters, LzmaOptions, Stream};
use liblzma::write::XzEncoder;

use crate::encodings::{everywhere, utf16};
use crate::support::{Dir, pyre};

type Compress = fn(&[u8]) -> Vec<u8>;

pub const FORMATS: [(&str, Compress); 6] =
    [("gzip", gzip), ("zstd", zstd), ("xz", xz), ("bzip2", bzip2), ("lz4", lz4), ("lzma", lzma)];

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn encode(stream: Stream, text: &[u8]) -> Vec<u8> {
    let mut encoder = XzEncoder::new_stream(Vec::new(), stream);
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn xz(text: &[u8]) -> Vec<u8> {
    encode(Stream::new_easy_encoder(0, Check::Crc64).unwrap(), text)
}

pub fn lzma(text: &[u8]) -> Vec<u8> {
    encode(Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap()).unwrap(), text)
}

/// What `lz4 -l` writes, but in blocks of 64 KiB.
fn legacy_lz4(text: &[u8]) -> Vec<u8> {
    let blocks = text.chunks(64 << 10).map(lz4_flex::compress);
    let blocks = blocks.flat_map(|block| [&(block.len() as u32).to_le_bytes()[..], &block].concat());
    b"\x02\x21\x4c\x18".iter().copied().chain(blocks).collect()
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
fn a_cut_inside_the_magic_number_is_a_cut() {
    for start in [&b"\x1f\x8b"[..], b"\x28\xb5\x2f", b"\xfd7zXZ", b"\x04\x22\x4d", b"PK\x03"] {
        everywhere(&["search", "absent"], start).fails("cut off");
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

#[test]
fn xz_is_read_with_each_check_and_chain_of_filters() {
    let text = "some text, é\n".repeat(500);
    for (count, check) in [Check::None, Check::Crc32, Check::Crc64, Check::Sha256].into_iter().enumerate() {
        let mut filters = Filters::new();
        [Filters::x86, Filters::arm, Filters::sparc].iter().take(count).for_each(|add| _ = add(&mut filters));
        filters.lzma2(&LzmaOptions::new_preset(0).unwrap());
        let bytes = encode(Stream::new_stream_encoder(&filters, check).unwrap(), text.as_bytes());
        pyre(&["sub", "absent", ""], bytes).prints(&text);
    }
}

#[test]
fn lzma_is_read_with_any_settings_and_with_a_stated_size() {
    let long: String = (0..2000).map(|number| format!("{number}\n")).collect();
    for (context, literal_position, position) in [(0, 0, 0), (3, 0, 0), (4, 0, 0), (1, 3, 4), (4, 0, 2), (3, 0, 1)] {
        let mut options = LzmaOptions::new_preset(0).unwrap();
        options.literal_context_bits(context).literal_position_bits(literal_position).position_bits(position);
        for text in ["a\n", &long] {
            let mut bytes = encode(Stream::new_lzma_encoder(&options).unwrap(), text.as_bytes());
            everywhere(&["sub", "absent", ""], bytes.repeat(2)).prints(text.repeat(2));
            bytes[5..13].copy_from_slice(&(text.len() as u64).to_le_bytes());
            pyre(&["sub", "absent", ""], bytes).prints(text);
        }
    }
}

#[test]
fn a_binary_file_that_starts_with_small_numbers_is_not_lzma() {
    let mut rng = fastrand::Rng::with_seed(0);
    let noise: Vec<u8> = (0..400).map(|_| rng.u8(..)).collect();
    for rest in [&[0; 400][..], &noise, b"name"] {
        let bytes = [&b"\x01\0\0\x01\0\x40\0\0\0\0\0\0\0\0"[..], rest].concat();
        pyre(&["sub", "absent", ""], &bytes).prints(&bytes);
    }
}

#[test]
fn legacy_lz4_frames_are_read_before_and_after_others() {
    let text: String = (0..30_000).map(|number| format!("{number}\n")).collect();
    let (legacy, empty) = (legacy_lz4(text.as_bytes()), legacy_lz4(b""));
    let joined = [&legacy[..], &empty, &legacy, &lz4(b"a\n"), &legacy].concat();
    pyre(&["sub", "absent", ""], joined).prints(format!("{text}{text}a\n{text}"));
    pyre(&["search", "absent"], &legacy[..legacy.len() - 1]).fails("the lz4 data is cut off");
}

#[test]
fn an_empty_block_does_not_end_an_lz4_frame() {
    for empty in [&b"\0\0\0\x80"[..], b"\x01\0\0\0\0"] {
        let start = [b"\x04\x22\x4d\x18\x60\x40\x82\x02\0\0\x80a\n", empty].concat();
        pyre(&["search", ""], [&start[..], b"\x02\0\0\x80b\n\0\0\0\0"].concat()).prints("a\nb\n");
        pyre(&["search", ""], start).ends(2, "a\n").says("the lz4 data is cut off");
    }
}

#[test]
fn sound_data_that_cannot_be_read_is_not_called_damaged() {
    pyre(&["search", "a"], xz_with_block_header(14, 0x7e)).fails("the xz data has a filter").says("`xz -dc`");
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
    pyre(&["search", "a"], xz_with_block_header(16, 40)).fails("window over the limit of 128 MiB");
}

/// The header of the first block has the number of its filter at 14, and the size of the window at 16.
fn xz_with_block_header(at: usize, byte: u8) -> Vec<u8> {
    let (mut bytes, mut checksum) = (xz(b"a"), flate2::Crc::new());
    bytes[at] = byte;
    checksum.update(&bytes[12..20]);
    bytes[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    bytes
}

#[test]
fn a_line_that_expands_without_end_is_refused() {
    let bomb = zstd(&[b'a'; 1 << 18]).repeat(100_000);
    Dir::new()
        .with("bomb", bomb)
        .pyre(&["search", "--max-subject-size", "4M", "b", "bomb"])
        .fails("--max-subject-size");
}
