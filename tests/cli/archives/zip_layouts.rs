//! What a zip may have before, between and after its members, and how it names them.

use bstr::ByteSlice;

use super::{STORED, Writer, assert_doubted, numbers, stored_zip, tar, zip};
use crate::compressed::{bzip2, gzip, lzma, xz, zstd};
use crate::support::{Dir, Run, pyre};

const SCRIPT: &[u8] = b"#!/bin/sh\necho hit\n";

/// Every line with `hit`, under its member's name. A file and a pipe give the same.
fn hits(bytes: &[u8]) -> Run {
    let run = Dir::new().with("z", bytes).pyre(&["search", "--archives", "hit", "z"]);
    assert_eq!(pyre(&["search", "--archives", "--label=z", "hit"], bytes), run);
    run
}

fn two_members() -> Vec<u8> {
    zip(&[("a", b"hit a\n"), ("b", b"hit b\n")])
}

#[test]
fn a_zip_after_a_script_is_opened_on_request_and_the_script_is_read_too() {
    let bytes = [SCRIPT, &two_members()].concat();
    hits(&bytes).prints("z:echo hit\nz/a:hit a\nz/b:hit b\n");
    hits(&gzip(&bytes)).prints("z:echo hit\nz/a:hit a\nz/b:hit b\n");
    hits(&tar(&[("in", &bytes)])).prints("z/in:echo hit\nz/in/a:hit a\nz/in/b:hit b\n");
    let dir = Dir::new().with("z", &bytes);
    dir.pyre(&["search", "--archives", "-g", "b", "hit", "."]).prints("./z/b:hit b\n");
    assert_doubted(|search| dir.pyre(&[search, &["z"]].concat()), "z: it ends in a zip");
    assert_doubted(|search| pyre(search, &bytes), "--archives");
    dir.pyre(&["search", "-a", "^echo", "z"]).prints("echo hit\n");
}

#[test]
fn a_zip_after_a_long_text_is_found_in_a_file_and_is_a_doubt_on_a_pipe() {
    let mut bytes = [numbers(200_000), two_members()].concat();
    let end = bytes.len() - 2;
    bytes.splice(end.., *b"\x07\0comment\0\0\0");
    let dir = Dir::new().with("z", &bytes);
    dir.pyre(&["search", "--archives", "hit|^49$", "."]).prints("./z:49\n./z/a:hit a\n./z/b:hit b\n");
    assert_doubted(|search| dir.pyre(&[search, &["."]].concat()), "it ends in a zip");
    assert_doubted(|search| pyre(&[search, &["--archives"]].concat(), &bytes), "save it to a file");
}

#[test]
fn bytes_that_only_hold_a_zip_are_read_as_they_are() {
    let bytes = [SCRIPT, &two_members(), b"\nlast\n"].concat();
    pyre(&["search", "--archives", "-a", "^(echo|last)"], bytes).prints("echo hit\nlast\n");
}

#[test]
fn a_split_zip_is_read_if_it_has_one_part_and_is_an_error_otherwise() {
    let whole = two_members();
    for marker in [b"PK\x07\x08", b"PK00"] {
        let marked = [marker, &whole[..]].concat();
        hits(&marked).prints("z/a:hit a\nz/b:hit b\n");
        hits(&marked[..marked.find("PK\x01\x02").unwrap()]).fails("split zip");
    }
    let mut last_part = whole[whole.rfind("PK\x03\x04").unwrap() - 5..].to_vec();
    let number = last_part.len() - 18;
    last_part[number] = 1;
    hits(&last_part).ends(2, "z/b:hit b\n").says("split zip");
}

#[test]
fn zips_that_were_joined_are_all_read_and_are_an_error() {
    let joined = [two_members(), zip(&[("c", b"hit c\n")])].concat();
    hits(&joined).ends(2, "z/a:hit a\nz/b:hit b\nz/c:hit c\n").says("joined");
}

#[test]
fn bytes_after_the_end_are_a_doubt_unless_they_are_zeros() {
    assert_doubted(|search| pyre(search, [&two_members()[..], b"absent\n"].concat()), "stray bytes follow");
    pyre(&["search", "--strict", "absent"], [two_members(), vec![0; 9000]].concat()).finds_nothing();
}

#[test]
fn a_member_that_the_directory_omits_is_reported() {
    const ENTRY: usize = 47;
    for omitted in 0..3 {
        let mut bytes = zip(&[("a", b"a\n"), ("b", b"b\n"), ("c", b"c\n")]);
        let start = bytes.find("PK\x01\x02").unwrap() + omitted * ENTRY;
        bytes.drain(start..start + ENTRY);
        let end = bytes.len() - 22;
        bytes[end + 12] -= ENTRY as u8;
        pyre(&["search", "absent"], &bytes).fails("directory");
        (bytes[end + 8], bytes[end + 10]) = (2, 2);
        pyre(&["search", "--strict", "absent"], &bytes).fails("does not list");
    }
}

#[test]
fn a_name_is_in_utf8_or_in_code_page_437_and_may_have_backslashes() {
    let bytes = stored_zip(&[("cafX", b"hit\n"), ("café2", b"hit\n"), ("d\\", b""), ("d\\e", b"hit\n")]);
    hits(&bytes.replace("cafX", b"caf\x82")).prints("z/café:hit\nz/café2:hit\nz/d/e:hit\n");
}

#[test]
fn a_name_in_an_extra_field_counts_if_it_stands_for_the_plain_one() {
    for (stands_for, expected) in [(b"a", "z/я:hit\n"), (b"b", "z/a:hit\n")] {
        let (mut bytes, mut crc) = (stored_zip(&[("a", b"hit\n")]), flate2::Crc::new());
        crc.update(stands_for);
        let field = [&b"up\x07\0\x01"[..], &crc.sum().to_le_bytes(), "я".as_bytes()].concat();
        let (directory, end) = (bytes.find("PK\x01\x02").unwrap(), bytes.len() - 22);
        bytes[directory + 30] += field.len() as u8;
        bytes[end + 12] += field.len() as u8;
        bytes.splice(end..end, field);
        hits(&bytes).prints(expected);
    }
}

#[test]
fn a_member_may_be_several_streams() {
    let writers = [
        Writer { method: 12, compress: |text| text.chunks(3).flat_map(bzip2).collect(), ..STORED },
        Writer { method: 93, compress: |text| text.chunks(3).flat_map(zstd).collect(), ..STORED },
        Writer { method: 95, compress: |text| text.chunks(3).flat_map(xz).collect(), ..STORED },
    ];
    for writer in writers {
        hits(&writer.zip(&[("a", b"ok\nhit\n"), ("empty", b"")])).prints("z/a:hit\n");
    }
}

#[test]
fn a_member_may_be_lzma() {
    let compress = |text: &[u8]| [&b"\x09\x04\x05\0"[..], &lzma(text)[..5], &lzma(text)[13..]].concat();
    for flags in [0, 2] {
        hits(&Writer { method: 14, flags, compress }.zip(&[("a", b"hit\n")])).prints("z/a:hit\n");
    }
}

#[test]
fn text_under_the_name_of_a_directory_is_read() {
    hits(&zip(&[("d/", b"hit\n")])).prints("z/d/:hit\n");
}

#[test]
fn a_member_that_is_shorter_than_its_stated_size_is_damaged() {
    let mut bytes = stored_zip(&[("a", b"text\n")]);
    let size = bytes.find("PK\x01\x02").unwrap() + 24;
    bytes[size] += 1;
    hits(&bytes).fails("shorter than its stated size");
}

#[test]
fn a_directory_that_is_too_long_to_hold_at_once_gives_each_member_once() {
    let members: Vec<_> = (0..150).map(|number| (format!("{number:060000}"), format!("{number}\n"))).collect();
    let bytes = stored_zip(&members.iter().map(|(name, text)| (&name[..], text.as_bytes())).collect::<Vec<_>>());
    pyre(&["search", ""], bytes).prints(members.into_iter().map(|(_, text)| text).collect::<String>());
}
