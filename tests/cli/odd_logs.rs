//! Logs that several programs have had a hand in: joined, appended to, truncated, or passed through a terminal.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};

use crate::compressed::gzip;
use crate::encodings::{everywhere, utf16};
use crate::support::{Dir, pyre};

fn little(text: &str) -> Vec<u8> {
    utf16(text, u16::to_le_bytes)
}

/// `lines` after `lead`, in each order in which two or three writers may have left them.
fn mixtures(lead: &str, [one, two, three]: [&str; 3]) -> Vec<Vec<u8>> {
    let (one, marked) = ([lead, one].concat(), |text: &str| format!("\u{feff}{text}"));
    let mixtures: [[Vec<u8>; 3]; 6] = [
        [one.clone().into(), little(two), little(three)],
        [one.clone().into(), little(two), three.into()],
        [one.clone().into(), utf16(&marked(two), u16::to_be_bytes), marked(three).into()],
        [little(&marked(&one)), two.into(), little(three)],
        [little(&marked(&one)), utf16(&marked(two), u16::to_be_bytes), three.into()],
        [marked(&one).into(), little(&marked(two)), marked(three).into()],
    ];
    mixtures.iter().map(|parts| parts.concat()).collect()
}

const SECRETS: [&str; 3] = ["token=one\r\n", "token=zwölf\r\n", "token=three\r\n"];
const REDACTED: [&str; 3] = ["token=…\r\n"; 3];

#[test]
fn a_log_that_changes_its_encoding_reads_as_one_text() {
    for log in mixtures("", SECRETS) {
        everywhere(&["findall", "-nb", r"^token=(\w+)$"], &log).prints("1:0:one\n2:11:zwölf\n3:25:three\n");
        everywhere(&["findall", "-WM", r"^token=(\w+)$"], &log).prints("one\nzwölf\nthree\n");
        everywhere(&["search", "-c", "--record-start=token", "="], &log).prints("3\n");
        pyre(&["search", "-c", "^token"], gzip(&log)).prints("3\n");
        Dir::new().with("d/log", &log).pyre(&["search", "-ch", "^token", "d"]).prints("3\n");
    }
}

#[test]
fn a_change_of_encoding_is_found_however_far_in() {
    for log in mixtures(&"filler line\n".repeat(30_000), SECRETS) {
        let dir = Dir::new().with("log", &log);
        for options in ["-j1", "-j4 --block-size=5000", "-j3 --mapping=always --block-size=4096", "-WM"] {
            let arguments: Vec<_> =
                ["findall", "-n", r"^token=(\w+)$", "log"].into_iter().chain(options.split(' ')).collect();
            dir.pyre(&arguments).prints("30001:one\n30002:zwölf\n30003:three\n");
        }
        dir.pyre(&["findall", "-j3", "--mapping=always", "--block-size=4096", r"^token=(\w+)$", "log"])
            .prints("one\nzwölf\nthree\n");
        // A tally would show a block that was counted twice.
        let tally = ["findall", "--tally", "-j4", "--block-size=5000", r"^\w+"];
        dir.pyre(&[&tally[..], &["log"]].concat()).prints("30000\tfiller\n3\ttoken\n");
        pyre(&tally, &log).prints("30000\tfiller\n3\ttoken\n");
    }
}

#[test]
fn the_lines_around_an_odd_one_are_counted_once() {
    let filler = "filler line\n".repeat(20_000);
    let odd_lines = [little("wide line\r\n"), "wide line\r\r\n".into(), "wide \0 line\n".into()];
    for odd_line in odd_lines {
        let log = [filler.as_bytes(), &odd_line, filler.as_bytes()].concat();
        let dir = Dir::new().with("log", &log);
        // A mapped block is searched before it is found to be odd.
        for mapping in ["--mapping=never", "--mapping=always"] {
            let run =
                |arguments: &[&str]| dir.pyre(&[arguments, &[mapping, "-j4", "--block-size=999", "log"]].concat());
            run(&["findall", "--tally", r"^(\w+) .*line$"]).prints("40000\tfiller\n1\twide\n");
            run(&["search", "-c", r"^\w+ .*line$"]).prints("40001\n");
            run(&["sub", "line$", "line"]).prints(&log);
        }
    }
}

#[test]
fn a_redaction_reaches_every_encoding_and_keeps_each() {
    for lead in [String::new(), format!("filler {}\n", "x".repeat(200)).repeat(350)] {
        for (old, new) in mixtures(&lead, SECRETS).iter().zip(mixtures(&lead, REDACTED)) {
            for subjects in ["-j3", "-WM", "--record-start=filler|token=o"] {
                let dir = Dir::new().with("log", old);
                let edit = ["sub", subjects, "--block-size=20000", r"(?m)^token=\w+$", "token=…", "log"];
                dir.pyre(&edit).prints(&new);
                dir.pyre(&[&edit[..], &["--in-place"]].concat()).prints("");
                assert!(dir.read("log") == new, "{subjects}");
            }
        }
    }
}

#[test]
fn a_patch_has_each_line_in_its_own_encoding() {
    let dir = Dir::new().with("log", [b"a one\n".to_vec(), utf16("\u{feff}a two\n", u16::to_be_bytes)].concat());
    let wide = |text| utf16(text, u16::to_be_bytes);
    let lines = [&b"-a one\n-"[..], &wide("\u{feff}a two\n"), b"+b one\n+", &wide("\u{feff}b two\n")].concat();
    dir.pyre(&["sub", "--diff", "^a", "b", "log"])
        .prints([b"--- a/log\n+++ b/log\n@@ -1,2 +1,2 @@\n", &lines[..]].concat());
}

#[test]
fn the_encoding_may_change_inside_a_line() {
    for start in ["no end", "no end!", "no line end here"] {
        let log = |word: &str| [start.as_bytes(), &little(&format!(" token={word}\r\nnext\r\n"))].concat();
        everywhere(&["search", "token"], log("abc")).prints(format!("{start} token=abc\r\n"));
        everywhere(&["sub", "abc", "x"], log("abc")).prints(log("x"));
    }
    everywhere(
        &["search", "-c", "^wide, then token=abc$"],
        [little("\u{feff}wide, "), "then token=abc\n".into()].concat(),
    )
    .prints("1\n");
}

#[test]
fn a_mark_changes_the_encoding_after_a_line_without_an_end() {
    let writers: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        little,
        |text| utf16(text, u16::to_be_bytes),
        |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ];
    for (first, second) in (0..5).flat_map(|first| (1..4).map(move |second| (first, second))) {
        let log = |word: &str| {
            let rest = format!("\u{feff}é token={word}\r\ntoken={word}\r\n");
            [writers[first]("\u{feff}start\nno end"), writers[second](&rest)].concat()
        };
        everywhere(&["findall", "-n", r"token=(\w+)$"], log("abc")).prints("2:abc\n3:abc\n");
        everywhere(&["sub", "abc", "x"], log("abc")).prints(log("x"));
    }
}

#[test]
fn a_named_legacy_encoding_allows_for_utf16_in_between() {
    let log = [b"caf\xe9 one\r\n".to_vec(), little("café two\r\n"), b"caf\xe9 three\r\n".to_vec()].concat();
    everywhere(&["search", "-c", "--encoding=cp1252", "^café "], log).prints("3\n");
}

#[test]
fn a_pattern_for_nuls_finds_them() {
    everywhere(&["sub", r"[\x00-\x08]+", ""], "\0\0\0\0\0a\n").prints("a\n");
    everywhere(&["findall", r"[^\x00-\x7f]+"], [b"one\n".to_vec(), little("zwölf\n")].concat()).prints("ö\n");
}

#[test]
fn sub_warns_where_it_joins_inputs_of_different_encodings() {
    let dir = Dir::new().with("wide", little("\u{feff}a\n")).with("plain", "a\n").with("marked", "\u{feff}a\n");
    let run = dir.pyre(&["sub", "a", "b", "wide", "plain", "marked"]);
    run.says("plain is in UTF-8, but the output starts in UTF-16LE");
    assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1));
    dir.pyre(&["sub", "a", "b", "plain", "marked"]).prints("b\n\u{feff}b\n");
    dir.pyre(&["sub", "--in-place", "a", "b", "wide", "plain"]).prints("");
}

#[test]
fn several_returns_before_a_line_feed_are_one_line_end() {
    let log = "a done\r\r\nb\r\r\r\n\r\r\nc\r\rd done\r\ne done\n";
    everywhere(&["search", "-nb", "done$"], log).prints("1:0:a done\r\r\n4:17:c\r\rd done\r\n5:28:e done\n");
    everywhere(&["search", "-c", "done$"], log).prints("3\n");
    everywhere(&["search", "-v", "done$"], log).prints("b\r\r\r\n\r\r\n");
    everywhere(&["findall", "--spans", ".$"], log).prints("5-6:e\n0-1:b\n8-9:e\n5-6:e\n");
    everywhere(&["split", " "], log).prints("a\tdone\nb\n\nc\r\rd\tdone\ne\tdone\n");
    everywhere(&["findall", "-W", r"e\nb\n\nc"], log).prints("e\nb\n\nc\n");
    everywhere(&["findall", "--record-start=b$", r"(?s)\A.|.\Z"], log).prints("a\ne\nb\ne\n");
    let edited = "a done\r\r\n!\r\r\nb\r\r\r\n\r\r\nc\r\rd done\r\r\n!\r\ne done\r\r\n!\n";
    everywhere(&["sub", "(?<=e)$", r"\n!"], log).prints(edited);
    everywhere(&["sub", "--where=done$", "$", r"\n!"], log).prints(edited);
    everywhere(&["search", "--raw", "-c", "done$"], log).prints("1\n");
}

#[test]
fn a_pattern_for_returns_gets_a_warning_if_line_ends_have_some() {
    everywhere(&["sub", r"\r", ""], "a\rb\r\nc\r\n").ends(0, "ab\r\nc\r\n").says("--raw");
    everywhere(&["sub", r"\r", ""], "a\rb\nc\n").prints("ab\nc\n");
}

#[test]
fn a_log_that_starts_with_nuls_is_text() {
    for hole in [4, 5000, 200_000] {
        for text in [b"ERROR one\nok\nERROR two\n".to_vec(), little("ERROR one\nok\nERROR two\n")] {
            let log = [vec![0; hole], text].concat();
            let lines = format!("1:{hole}:ERROR one\n3:{}:ERROR two\n", hole + 13);
            everywhere(&["search", "-Inb", "^ERROR"], &log).prints(&lines);
            Dir::new()
                .with("d/log", &log)
                .with("d/old", gzip(&log))
                .pyre(&["search", "-hnb", "^ERROR", "d"])
                .prints(lines.repeat(2));
            everywhere(&["sub", "absent", "x"], &log).prints(&log);
        }
    }
}

#[test]
fn an_edit_keeps_the_nuls_with_which_a_log_starts() {
    let dir = Dir::new().with("log", "\0\0\0\0\0a\nb\n");
    dir.pyre(&["sub", "--diff", "^a", "x", "log"])
        .prints("--- a/log\n+++ b/log\n@@ -1,2 +1,2 @@\n-\0\0\0\0\0a\n+\0\0\0\0\0x\n b\n");
    dir.pyre(&["sub", "--in-place", "^b", "x", "."]).prints("");
    assert_eq!(dir.read("log"), "\0\0\0\0\0a\nx\n");
}

#[test]
fn a_hole_is_no_part_of_a_line_for_the_limit() {
    let dir = Dir::new();
    let mut file = File::create(dir.path("log")).unwrap();
    file.seek(SeekFrom::Start(8 << 20)).and_then(|_| file.write_all(b"ERROR late\n")).unwrap();
    dir.pyre(&["search", "--max-subject-size=1K", "ERROR", "log"]).prints("ERROR late\n");
}

#[test]
fn a_binary_file_that_starts_with_nuls_stays_binary() {
    let image = [&[0; 1024][..], b"\x01CD001 hit\n\0\0\0\x08"].concat();
    let dir = Dir::new().with("d/image", &image).with("d/blank", [0; 5000]).with("d/text", "hit\n");
    dir.pyre(&["search", "-hc", "hit", "d"]).prints("1\n");
    dir.pyre(&["search", "hit", "d/image"]).prints(&image[..image.len() - 4]);
}

#[cfg(unix)]
#[test]
fn endless_nuls_come_to_the_limit() {
    pyre(&["search", "--max-subject-size=1M", "a", "/dev/zero"], "").fails("--max-subject-size");
}

#[test]
fn a_mark_that_changes_no_encoding_is_a_character_and_gets_a_warning_where_it_matters() {
    let joined = "\u{feff}ERROR a\n\u{feff}ERROR b\n";
    for log in [joined.into(), little(joined)] {
        for arguments in [&["search", "-c", "^ERROR"][..], &["match", "-c", "ERROR"], &["search", "-cx", "ERROR ."]] {
            everywhere(arguments, &log).ends(0, "1\n").says("byte-order mark");
        }
        everywhere(&["search", "-c", "ERROR"], &log).prints("2\n");
        everywhere(&["search", "-c", r"^\ufeff?ERROR"], &log).prints("2\n");
        everywhere(&["search", "-c", "--render", "^ERROR"], &log).prints("2\n");
    }
}
