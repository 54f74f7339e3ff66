//! zip and tar archives, as one text or as directories.

mod member_paths;
mod real_tools;
mod tar_layouts;
mod zip_layouts;

use std::io::Write;

use tar::{EntryType, Header};

use crate::compressed::{bzip2, gzip, zstd};
use crate::encodings::{everywhere, utf16};
use crate::support::{Dir, Run, pyre, run};

type Members<'a> = &'a [(&'a str, &'a [u8])];
type Pack = fn(Members) -> Vec<u8>;

const FORMS: [Pack; 5] = [zip, stored_zip, tar, |members| gzip(&tar(members)), |members| zstd(&zip(members))];

/// How a zip is written.
#[derive(Clone, Copy)]
struct Writer {
    method: u16,
    flags: u16,
    compress: fn(&[u8]) -> Vec<u8>,
}

const STORED: Writer = Writer { method: 0, flags: 0, compress: <[u8]>::to_vec };

/// With the sizes after the data, as GitHub writes it.
const STREAMED: Writer = Writer { method: 8, flags: 8, compress: deflate };

fn deflate(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

impl Writer {
    fn zip(self, members: Members) -> Vec<u8> {
        let (short, long) =
            (|number: usize| (number as u16).to_le_bytes(), |number: usize| (number as u32).to_le_bytes());
        let (mut zip, mut directory) = (Vec::new(), Vec::new());
        for &(name, text) in members {
            let (data, mut crc) = ((self.compress)(text), flate2::Crc::new());
            crc.update(text);
            let sizes = [crc.sum().to_le_bytes(), long(data.len()), long(text.len())].concat();
            let form = [&b"\x14\0"[..], &self.flags.to_le_bytes(), &self.method.to_le_bytes(), &[0; 4]].concat();
            let (length, name) = (short(name.len()), name.as_bytes());
            directory
                .extend([b"PK\x01\x02\x14\0", &form[..], &sizes, &length, &[0; 12], &long(zip.len()), name].concat());
            let (before, after) =
                if self.flags & 8 == 0 { (sizes, vec![]) } else { (vec![0; 12], [b"PK\x07\x08", &sizes[..]].concat()) };
            zip.extend([b"PK\x03\x04", &form[..], &before, &length, &[0; 2], name, &data, &after].concat());
        }
        let count = short(members.len());
        [&zip[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &count, &long(directory.len()), &long(zip.len()), &[0; 2]]
            .concat()
    }
}

fn zip(members: Members) -> Vec<u8> {
    STREAMED.zip(members)
}

fn stored_zip(members: Members) -> Vec<u8> {
    STORED.zip(members)
}

pub fn tar(members: Members) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(name, text) in members {
        let mut header = Header::new_gnu();
        header.set_size(text.len() as u64);
        builder.append_data(&mut header, name, text).unwrap();
    }
    builder.into_inner().unwrap()
}

/// A search that finds nothing gives a warning with these `words`, and fails under `--strict`.
#[track_caller]
fn assert_doubted(search: impl Fn(&[&str]) -> Run, words: &str) {
    search(&["search", "absent"]).ends(1, "").says(words);
    search(&["search", "--strict", "-s", "absent"]).fails(words);
}

fn numbers(count: u64) -> Vec<u8> {
    (0..count).flat_map(|number| format!("{}\n", number * number).into_bytes()).collect()
}

#[test]
fn a_named_archive_is_one_text_of_members_that_are_each_decoded() {
    let (wide, packed) = (utf16("\u{feff}hit é\r\n", u16::to_be_bytes), gzip(b"hit gz"));
    for pack in FORMS {
        let archive = pack(&[
            ("a", b"x\nhit a"),
            ("empty", b""),
            ("d/", b""),
            ("cr", b"y\rhit cr\r"),
            ("b", &wide),
            ("c.gz", &packed),
        ]);
        everywhere(&["search", "-n", "^hit"], &archive).prints("2:hit a\n4:hit cr\n5:hit é\r\n6:hit gz\n");
        everywhere(&["search", "-c", ""], &archive).prints("6\n");
        pyre(&["search", "--raw", "-c", "^hit gz$"], &archive).ends(1, "0\n");
    }
    pyre(&["search", "a"], zip(&[])).finds_nothing();
}

#[test]
fn on_request_an_archive_is_a_directory() {
    let long = format!("{}/.hidden", "d".repeat(120));
    for pack in FORMS {
        let archive =
            pack(&[("a.txt", b"x\nhit\n"), ("image", b"hit\0\0\x01"), ("sub/b.log", b"hit\n"), (&long, b"hit")]);
        let dir = Dir::new().with("logs/run", &archive).with("logs/plain.log", "hit\n");
        let names = |options: &[&str]| dir.pyre(&[&["search", "--archives", "-l", "hit"], options].concat());
        let all = format!("logs/run/a.txt\nlogs/run/sub/b.log\nlogs/run/{long}\n");
        names(&["logs/run"]).prints(&all);
        names(&["logs"]).prints(format!("logs/plain.log\n{all}"));
        names(&["logs", "-g", "run"]).prints(&all);
        names(&["logs", "-g", "*.log"]).prints("logs/plain.log\nlogs/run/sub/b.log\n");
        names(&["logs", "-g", "!run"]).prints("logs/plain.log\n");
        names(&["logs/run", "-g", "sub/*"]).prints("logs/run/sub/b.log\n");
        names(&["logs/run", "-a", "--include=[ib]*", "--exclude-dir=sub"]).prints("logs/run/image\n");
        dir.pyre(&["findall", "--ci", "--csv", "-n", "x", "logs/run"]).prints("path,line,0\r\nlogs/run/a.txt,1,x\r\n");
        pyre(&["search", "--archives", "--label=in", "x"], &archive).prints("in/a.txt:x\n");
        dir.pyre(&["search", "x", "logs"]).ends(1, "").says("--archives");
    }
}

#[test]
fn a_zip_may_use_other_methods() {
    for (method, compress) in [(9, deflate as fn(&[u8]) -> Vec<u8>), (12, bzip2), (93, zstd)] {
        pyre(&["search", "b"], Writer { method, compress, ..STORED }.zip(&[("a", b"a\nb\n")])).prints("b\n");
    }
    pyre(&["search", "b"], Writer { method: 98, ..STORED }.zip(&[("a", b"b\n")]))
        .fails("a: pyre does not read the zip method");
}

#[test]
fn archives_nest_eight_deep() {
    let nested = |depth| {
        [zip as Pack, tar]
            .iter()
            .cycle()
            .take(depth)
            .fold(b"hit\n".to_vec(), |inner, pack| pack(&[("m", &inner), ("z", b"z\n")]))
    };
    pyre(&["search", "--archives", "--label=in", "hit"], nested(8)).prints("in/m/m/m/m/m/m/m/m:hit\n");
    pyre(&["search", "-h", "hit|z"], nested(9)).ends(2, "z\n".repeat(8)).says("nest deeper than the limit of 8");
}

#[test]
fn a_members_name_is_only_text_and_no_link_is_followed() {
    let dir =
        Dir::new().with("work/secret", "hit\n").with("work/in", zip(&[("../escaped", b"hit\n"), ("/abs", b"hit\n")]));
    dir.pyre(&["search", "--archives", "hit", "work/in"]).prints("work/in/../escaped:hit\nwork/in//abs:hit\n");
    assert!(!dir.path("escaped").exists() && !dir.path("work/escaped").exists());
    let (mut builder, mut header) = (tar::Builder::new(Vec::new()), Header::new_ustar());
    header.set_entry_type(EntryType::Symlink);
    header.set_size(0);
    builder.append_link(&mut header, "link", dir.path("work/secret")).unwrap();
    pyre(&["search", "-R", "hit|secret", "-"], builder.into_inner().unwrap()).finds_nothing();
}

#[test]
fn an_encrypted_or_damaged_member_is_named_and_the_others_are_read() {
    let whole = stored_zip(&[("first", b"hit 1\n"), ("second", b"text\n"), ("third", b"hit 3\n")]);
    let place = |text: &[u8]| whole.windows(text.len()).position(|bytes| bytes == text).unwrap();
    let (data, header) = (place(b"text"), place(b"second") - 30);
    for (at, flip, cause) in
        [(header + 6, 1, "it is encrypted"), (data, 1, "the zip data is damaged"), (header, 1, "its header")]
    {
        let mut bytes = whole.clone();
        bytes[at] ^= flip;
        for option in ["-s", "--archives"] {
            pyre(&["search", "-h", option, "hit"], &bytes).ends(2, "hit 1\nhit 3\n").says(&format!("second: {cause}"));
        }
    }
    let mut bytes = tar(&[("first", b"hit 1\n"), ("second", b"text\n"), ("third", b"hit 3\n")]);
    bytes[1024] ^= 1;
    pyre(&["search", "hit"], bytes).ends(2, "hit 1\nhit 3\n").says("a header in the tar data is damaged");
}

#[test]
fn a_cut_off_archive_gives_what_it_has_and_names_the_member() {
    let text = numbers(50_000);
    for pack in &FORMS[..4] {
        let whole = pack(&[("first", b"hit\n"), ("second", &text)]);
        for option in ["-s", "--archives"] {
            let run = pyre(&["search", "-h", option, "^(hit|49)$"], &whole[..whole.len() / 2]);
            run.ends(2, "hit\n49\n").says("second: the").says("cut off");
        }
    }
}

#[test]
fn a_cut_is_an_error_even_in_a_member_that_is_empty_or_left_out() {
    for pack in [zip as Pack, stored_zip] {
        let whole = pack(&[("a.txt", b"a\n"), ("empty.txt", b""), ("image", b"\0\x01\x02\x03"), ("c.txt", b"hit\n")]);
        let last_member = whole.windows(5).position(|name| name == b"c.txt").unwrap();
        for length in (8..last_member).step_by(3) {
            for options in [&[][..], &["--archives", "-g", "*.txt"], &["--archives", "--exclude", "image"]] {
                pyre(&[&["search", "hit"], options].concat(), &whole[..length]).fails("cut off");
            }
        }
    }
}

#[test]
fn no_cut_of_an_archive_passes_for_the_whole() {
    let inner = stored_zip(&[("inner", b"b\n")]);
    for (pack, step, padding) in [(zip as Pack, 7, 0), (stored_zip, 5, 0), (tar, 256, 1024), (FORMS[3], 9, 0)] {
        let whole = pack(&[("a", b"a\n"), ("b.zip", &inner), ("c", b"c\n")]);
        for length in (step.max(8)..whole.len() - padding).step_by(step).filter(|&length| padding == 0 || length >= 512)
        {
            pyre(&["search", "absent"], &whole[..length]).fails("cut off");
        }
    }
}

#[test]
fn a_zip_without_its_directory_is_read_by_the_large_sizes_in_its_headers() {
    let (mut bytes, size) = (stored_zip(&[("a", b"hit\n")]), 4u64.to_le_bytes());
    bytes.truncate(35);
    bytes[18..26].fill(0xff);
    bytes[28] = 20;
    bytes.splice(31..31, [&b"\x01\0\x10\0"[..], &size, &size].concat());
    pyre(&["search", "hit"], bytes).ends(2, "hit\n").says("no directory");
}

#[test]
fn a_zip_that_states_a_huge_expansion_is_refused_unread_and_one_that_lies_is_damaged() {
    let whole = stored_zip(&[("a", b"text\n")]);
    for (size, cause) in [(u32::MAX - 1, "expands past the limit"), (2, "longer than its stated size")] {
        let mut bytes = whole.clone();
        let directory = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        everywhere(&["search", "t"], bytes).ends(2, "").says(cause);
    }
}

#[test]
fn what_is_not_looked_into_gets_a_warning() {
    let archive = stored_zip(&[("a", b"secret\n")]);
    pyre(&["sub", "absent", "x"], &archive).ends(0, &archive).says("does not look inside");
    pyre(&["sub", "-s", "absent", "x"], &archive).prints(&archive);
    pyre(&["search", "secret"], b"7z\xbc\xaf\x27\x1c\0\x04").ends(1, "").says("the 7z format");
    assert_doubted(|search| pyre(search, b"!<arch>\ndebian-binary   "), "the deb format");
    pyre(&["search", "--archives", "x"], zip(&[("a.rar", b"Rar!\x1a\x07\0")]))
        .says("a.rar: pyre does not look inside the rar");
}

#[test]
fn what_a_glob_does_not_list_is_a_doubt_if_it_may_be_an_archive_that_cannot_be_opened() {
    let cut = &gzip(&tar(&[("b.log", b"absent\n")]))[..20];
    for (bytes, words) in [(cut, "may be an archive, but the gzip data is cut off"), (b"7z\xbc\xaf\x27\x1c", "7z")] {
        for other in [bytes.to_vec(), zip(&[("inner", bytes)])] {
            let dir = Dir::new().with("a.log", "fine\n").with("other", other);
            dir.pyre(&["search", "--archives", "--strict", "-g", "*.log", "absent", "."]).fails(words);
        }
    }
}

#[test]
fn a_large_zip_on_a_pipe_reads_as_its_file_does() {
    let text = numbers(250_000);
    let archive = stored_zip(&[("a", &text), ("b", b"last\n")]);
    assert!(archive.len() > 2 << 20);
    pyre(&["search", "-n", "last"], archive).prints("250001:last\n");
}

#[test]
fn members_come_out_in_order_with_any_threads() {
    let texts: Vec<_> = (0..60).map(|index| (format!("m{index}"), numbers(index * 7 % 50))).collect();
    let members: Vec<_> = texts.iter().map(|(name, text)| (&name[..], &text[..])).collect();
    let (inner_tar, inner_zip) = (tar(&members[..20]), zip(&members[..20]));
    let outer = [&members[..30], &[("t", &inner_tar), ("z", &inner_zip)], &members[30..]].concat();
    let dir = Dir::new().with("a", zip(&outer)).with("b", gzip(&tar(&outer))).with("c", "4\n");
    for options in [&["-n"][..], &["-c"], &["-m2", "-A1"], &["-l"], &["-q"]] {
        let with =
            |tuning: &[&str]| run(dir.command(&[&["search", "--archives", "4", "."], options, tuning].concat()), "");
        let expected = with(&["-j1"]);
        assert_eq!(expected.status, Some(0));
        assert_eq!(with(&["-j4", "--block-size=16"]), expected);
        assert_eq!(with(&["-j3"]), expected);
    }
    assert_eq!(dir.pyre(&["search", "--archives", "-c", "4", "."]).stdout.split(|&byte| byte == b'\n').count(), 202);
}
