//! The kinds of entry that a tar may have, and the ways in which it may end.

use tar::{EntryType, Header};

use super::assert_doubted;
use crate::compressed::gzip;
use crate::support::{Run, pyre};

const END: [u8; 1024] = [0; 1024];

/// A header that states `size`, and then `data`.
fn sized_entry(name: &str, kind: u8, size: u64, data: &[u8]) -> Vec<u8> {
    let mut header = Header::new_ustar();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.as_old_mut().linkname[0] = b'a';
    header.set_entry_type(EntryType::new(kind));
    header.set_size(size);
    header.set_cksum();
    [header.as_bytes(), data, &END[..data.len().wrapping_neg() % 512]].concat()
}

fn entry(name: &str, kind: u8, data: &[u8]) -> Vec<u8> {
    sized_entry(name, kind, data.len() as u64, data)
}

fn file(name: &str) -> Vec<u8> {
    entry(name, b'0', b"hit\n")
}

/// An extended header. Each record is padded to a length of two digits by its key.
fn pax(kind: u8, records: &[(&str, &str)]) -> Vec<u8> {
    let record = |(key, value): &(&str, &str)| format!("{} {key}={value}\n", key.len() + value.len() + 5);
    entry("PaxHeader", kind, records.iter().map(record).collect::<String>().as_bytes())
}

fn ended(entries: &[Vec<u8>]) -> Vec<u8> {
    [&entries.concat()[..], &END].concat()
}

/// Every line, under its member's name.
fn lines(entries: &[Vec<u8>]) -> Run {
    pyre(&["search", "--archives", "--label=t", ""], ended(entries))
}

#[test]
fn the_size_of_an_entry_without_data_hides_no_member() {
    for (name, kind) in (b'1'..=b'6').map(|kind| ("e", kind)).chain([("d/", b'0')]) {
        let empty = sized_entry(name, kind, 1024, b"");
        lines(&[file("a"), empty.clone(), file("b"), file("c"), empty]).prints("t/a:hit\nt/b:hit\nt/c:hit\n");
    }
}

#[test]
fn data_is_read_under_a_link_a_directory_or_an_unknown_kind() {
    for (name, kind) in [("e", b'1'), ("e", b'2'), ("e", b'7'), ("e", b'Z'), ("e", 0), ("d/", b'0')] {
        lines(&[entry(name, kind, b"data\n"), file("b")]).prints(format!("t/{name}:data\nt/b:hit\n"));
    }
}

#[test]
fn labels_listings_and_access_lists_are_no_members() {
    let mut label = Header::from_byte_slice(&END[..512]).clone();
    label.as_old_mut().name[0] = b'l';
    label.set_entry_type(EntryType::new(b'V'));
    label.set_cksum();
    let others = [b'D', b'N', b'A'].map(|kind| entry("e", kind, b"text\n")).concat();
    lines(&[label.as_bytes().to_vec(), others, file("a")]).prints("t/a:hit\n");
}

#[test]
fn a_checksum_may_be_of_signed_bytes() {
    let mut bytes = file("é");
    let stated = Header::from_byte_slice(&bytes[..512]).cksum().unwrap();
    bytes[148..155].copy_from_slice(format!("{:07o}", stated - 2 * 256).as_bytes());
    lines(&[bytes]).prints("t/é:hit\n");
}

#[test]
fn a_pax_value_may_hold_line_ends() {
    for kind in [b'x', b'X'] {
        let header = pax(kind, &[("comment", "one\n\n14 path=wrong\n"), ("path", "right"), ("size", "004")]);
        lines(&[header, sized_entry("short", b'0', 0, b"hit\n"), file("b")]).prints("t/right:hit\nt/b:hit\n");
    }
}

#[test]
fn a_malformed_pax_header_is_an_error() {
    for header in [entry("PaxHeader", b'x', b"99 path=a\n"), pax(b'x', &[("size", "many")])] {
        lines(&[header, file("a")]).ends(2, "t/a:hit\n").says("an extended header in the tar data is damaged");
    }
}

#[test]
fn the_map_of_a_sparse_file_is_not_its_text() {
    let header = pax(b'x', &[("GNU.sparse.major", "1"), ("GNU.sparse.name", "s"), ("path", "made up")]);
    let map = b"2\n0\n4\n1048576\n0\n";
    let data = [&map[..], &END[..512 - map.len()], b"hit\n"].concat();
    lines(&[header.clone(), entry("other", b'0', &data), file("b")]).prints("t/s:hit\nt/b:hit\n");
    lines(&[header, entry("other", b'0', b"9\n1\n")]).fails("the map of a sparse file is malformed");
}

#[test]
fn a_tar_without_its_end_is_cut_off_unless_a_layer_around_it_is_whole() {
    let bytes = file("a");
    pyre(&["search", "hit"], &bytes).ends(2, "hit\n").says("cut off");
    pyre(&["search", "hit"], gzip(&bytes)).prints("hit\n");
    assert_doubted(|search| pyre(search, gzip(&bytes)), "no end marker");
    pyre(&["search", "absent"], gzip(&[bytes, entry("././@LongLink", b'L', b"name")].concat())).fails("cut off");
}

#[test]
fn bytes_that_belong_to_no_member_are_reported() {
    let followed_by = |rest: &[u8]| [&ended(&[file("a")]), rest].concat();
    assert_doubted(|search| pyre(search, followed_by(b"absent\n")), "stray bytes follow");
    pyre(&["search", "absent"], followed_by(&b"absent\n".repeat(99))).fails("stray bytes follow");
    pyre(&["search", "-c", "hit"], followed_by(&ended(&[file("b")]))).prints("2\n");
    let too_long = ended(&[sized_entry("a", b'0', 3, b"ok\nabsent\n")]);
    assert_doubted(|search| pyre(search, &too_long), "a: more bytes follow it than the tar states");
    lines(&[file("a"), pax(b'x', &[("path", "lost")])]).fails("a member is missing");
}

#[test]
fn the_rest_of_a_file_from_an_earlier_volume_is_read_with_a_doubt() {
    for entries in [vec![entry("a", b'M', b"hit\n")], vec![pax(b'g', &[("GNU.volume.offset", "512")]), file("a")]] {
        lines(&entries).prints("t/a:hit\n");
        assert_doubted(|search| pyre(search, ended(&entries)), "a: it begins in an earlier volume");
    }
}

#[test]
fn a_link_that_a_glob_picks_out_is_a_doubt() {
    for (kind, words) in [(b'1', "b.log: it is a hard link to a,"), (b'2', "b.log: it is a symbolic link")] {
        let bytes = ended(&[file("a"), entry("b.log", kind, b""), file("c.log")]);
        assert_doubted(|search| pyre(&[search, &["--archives", "-g", "*.log"]].concat(), &bytes), words);
        pyre(&["search", "--archives", "--strict", "absent"], &bytes).finds_nothing();
    }
}
