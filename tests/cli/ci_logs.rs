//! Rendering, and the prefixes of CI services.

use std::io::{BufRead, BufReader, Write};

use crate::encodings::{everywhere, utf16};
use crate::support::{Dir, pyre, spawn};

pub const TIME: &str = "2024-07-08T16:48:09.3750041Z";

#[track_caller]
fn shows(option: &str, line: &str, expected: &str) {
    pyre(&["search", option, ""], format!("{line}\n")).prints(format!("{expected}\n"));
}

#[test]
fn a_line_is_what_a_terminal_leaves_of_it() {
    for (line, expected) in [
        ("10%\r55%\rERROR: x", "ERROR: x"),
        ("kept\r\x1b[1B\r\r", "kept"),
        ("working\r\x1b[K", ""),
        ("tail\x1b[K", "tail"),
        ("spin\x1b[2Kner\x1b[Gdone", "done"),
        ("café\x08e \x08\x08\x08\x08\x08\x08ok", "ok"),
        ("\x1b[8mha:////AAAA\x1b[0m[WARNING] x", "[WARNING] x"),
        ("\x1b[38;5;8mgrey\x1b[48;2;8;8;8m on grey", "grey on grey"),
        (r"^[[31mA^[[0m #033[1mB \u001b[0mC", "A B C"),
        (r"grep '^[[:alpha:]]' #033 \u001b", r"grep '^[[:alpha:]]' #033 \u001b"),
        ("a\x07\x7f\u{feff}\tb", "a\tb"),
        ("\x1b]0;never ended", "]0;never ended"),
        ("a\x1b[Cb\x1b[2Cc\x1b[9C\x1b[md\x1b[9C", "a b  cd"),
        ("old\r\x1b[2Cnew", "  new"),
        ("a\x1b[99999999999999999999999Cb", &format!("a{}b", " ".repeat(200))),
        ("10%\x1b[3D9%\x1b[1000D\x1b[Kdone", "done"),
        ("曛曛\x1b[3Dx", "曛曛x"),
    ] {
        shows("--render", line, expected);
        shows("--ci", line, expected);
    }
}

#[test]
fn rendering_keeps_every_line_and_ends_it_in_lf() {
    everywhere(&["search", "-nb", "--render", ""], "\x1b[8ma\r\nb\r\n\x1b[0m").prints("1:0:\n2:1:b\n3:3:\n");
    everywhere(&["sub", "--render", "b", "c"], "a\r\x1b[1mb\r").prints("a\nc\n");
    everywhere(&["search", "--render", "^b$"], utf16("\u{feff}a\rb\r\n", u16::to_le_bytes)).prints("b\n");
    everywhere(&["search", "-z", "--render", "c"], "a\rb\nc\0d\0").prints("b\nc\0");
}

#[test]
fn strip_ansi_takes_shifts_titles_and_eight_bit_forms() {
    shows("--strip-ansi", "\x1bktitle\x1b\\\x1b[31mERROR\x1b[m\x0f: \x0ex", "ERROR: x");
    shows("--strip-ansi", "\u{9b}31ma\u{9b}0m\u{9d}0;title\u{9c}b\u{90}q\x1b\\", "ab");
    pyre(&["search", "--strip-ansi", ""], b"\x9b31ma\x9bm \x9bquoted\n").prints(b"a \x9bquoted\n");
    pyre(&["search", "--strip-ansi", "--encoding=latin-1", ""], b"\x9b1m\xe9\n").prints("é\n");
    // The last byte of this character is that of the 8-bit `ESC [`.
    shows("--strip-ansi", "曛1m a\rb", "曛1m a\rb");
    shows("--strip-ansi", &format!("a\x1b]1337;File=:{}\x07b", "A".repeat(100_000)), "ab");
}

#[test]
fn an_escape_without_end_hides_nothing_and_meets_the_limit_of_a_line() {
    pyre(&["search", "--ci", "-c", "ERROR"], "\x1b]\u{9d}".repeat(50_000) + "ERROR\nERROR\n").prints("2\n");
    pyre(&["search", "--ci", "--max-subject-size=1K", "x"], "\x1b[".to_owned() + &"1".repeat(9999))
        .fails("longer than 1 KiB");
}

#[test]
fn each_service_loses_its_prefix() {
    for prefix in [
        format!("{TIME} "),
        format!("\u{feff}{TIME} "),
        format!("build (3.12)\tRun tests\t\u{feff}{TIME} "),
        format!("{TIME} 0aE "),
        format!("{TIME} 00O+"),
        "2024-07-08T18:48:09.375004123+08:00 ".to_owned(),
        "2024-07-08T18:48:09.375004123+02:00 stderr F ".to_owned(),
        "2024-07-08T16:48:09.375Z stdout P ".to_owned(),
        "[2019-03-01T10:00:00.123Z] ".to_owned(),
    ] {
        shows("--ci", &format!("{prefix} x"), " x");
        shows("--ci", &format!("{}\r", prefix.trim_end()), "");
        shows("--ci", &format!("{prefix}9%\r{TIME} x"), &format!("{TIME} x"));
    }
}

#[test]
fn a_programs_own_timestamp_stays() {
    for line in [
        "2024-07-08T16:48:09Z x",
        "2024-07-08T16:48:09.375Z x",
        "2024-07-08T16:48:09.3750041234Z x",
        "2024-07-08T18:48:09.375004+02:00 x",
        "2024-07-08 16:48:09.375004Z x",
        "2024-07-08T16:48:09.375004Zx",
        "a\t2024-07-08T16:48:09.375004Z x",
    ] {
        shows("--ci", line, line);
    }
    shows("--ci", &format!("{TIME} {TIME} 00Ok"), &format!("{TIME} 00Ok"));
    shows("--ci", &format!("{TIME} stdout Failed"), "stdout Failed");
    shows("--render", &format!("{TIME} x"), &format!("{TIME} x"));
}

#[test]
fn gh_spells_out_every_escape() {
    let line = format!("j\tT\t{TIME} ^[[?25l^[]8;;http://h^Ga^[]8;;^G^[(B ^[0-9]");
    shows("--ci", &line, "a ^[0-9]");
    shows("--render", &line, &format!("j\tT\t{TIME} a ^[0-9]"));
}

/// The log with a time in place of each `@`.
pub fn stamped(log: &str) -> String {
    log.replace('@', TIME)
}

#[test]
fn the_later_lines_of_a_message_lose_the_columns_of_gh() {
    let log = stamped(&format!("j\tT\t@ E\n{}j\tT\t@ E\na\tb\tc\nj\tT\td\n", "j\tT\t  at\n".repeat(50)));
    everywhere(&["search", "--ci", "-c", "^  at$"], &log).prints("50\n");
    everywhere(&["search", "--ci", "-n", "\t"], &log).prints("53:a\tb\tc\n54:j\tT\td\n");
    everywhere(&["search", "--ci", "-c", r"--record-start=\S", ""], &log).prints("4\n");
}

#[test]
fn a_continued_line_has_the_number_and_time_of_its_first_piece() {
    let log =
        stamped("x\n@ 01O a\n2030-01-01T00:00:00.000000Z 01O+b\n@ 01O+c\n@ stdout P d\n@ stdout F e\n@ 01O+f\ng\n");
    let numbered = "1:x\n2:abc\n5:de\n7:f\n8:g\n";
    for option in ["-s", "--whole", "--record-start=x|f", "--raw", "--from=x", "--strip-prefix=z"] {
        everywhere(&["search", "--ci", "-n", option, "."], &log).prints(numbered);
    }
    everywhere(&["findall", "--ci", "-n", "$"], &log).prints("1:\n2:\n5:\n7:\n8:\n");
    everywhere(&["search", "--ci", "-nB1", "--record-start=x|g", "g"], &log).prints("1-x\n2-abc\n5-de\n7-f\n8:g\n");
    pyre(&["split", "--ci", "--json", "--from=b", "--until=e", ","], &log).prints(stamped(
        "{\"path\":null,\"line\":2,\"time\":\"@\",\"section\":null,\"fields\":[\"abc\"]}\n\
         {\"path\":null,\"line\":5,\"time\":\"@\",\"section\":null,\"fields\":[\"de\"]}\n",
    ));
}

#[test]
fn a_line_of_many_pieces_meets_the_limit_of_a_line() {
    let log = stamped(&format!("@ 01O a\n@ 01O+b\n@ 01O c\n{}@ 01O d\n", "@ 01O+c\n".repeat(99)));
    let run = everywhere(&["search", "--ci", "--max-subject-size=1K", ""], &log);
    run.ends(2, "ab\n").says("line 3 is longer than 1 KiB");
    everywhere(&["search", "--ci", "--max-subject-size=4K", "-c", ""], &log).prints("3\n");
    pyre(&["search", "--ci", "--max-subject-size=100", "b"], "a\x1b[200Cb\n").fails("line 1 is longer");
}

#[test]
fn a_line_that_may_have_lost_a_piece_gives_no_answer() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    packed.write_all(stamped("@ 01O a\n@ 01O ok\n@ 01O+ not at all\n").as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    pyre(&["search", "--ci", ""], &packed[..packed.len() - 20]).ends(2, "a\n");
}

#[test]
fn a_time_that_stays_is_named_as_the_reason_for_no_match() {
    let log = "[task 2025-03-01T10:00:01.100Z] make: Error 2\n";
    for pattern in ["^make", r"(?i)^\s*(?P<tool>make|cc)", r"^\[ERROR\]"] {
        pyre(&["search", "--ci", pattern], log).ends(1, "").says("--strip-prefix");
    }
    let pod = stamped("[pod/a/b] @ ERROR\n");
    pyre(&["search", "--ci", "^ERROR"], &pod).ends(1, "").says("--strip-prefix");
    pyre(&["search", "--ci", r"^\[pod/a/b\] .*FATAL"], &pod).finds_nothing();
    pyre(&["match", "make"], "Mar  1 10:00:01 make\n").ends(1, "").says("--strip-prefix");
    for pattern in ["absent", r"^\[task \S+ cc", r"^\S+ \S+ cc", "^2025.*cc", "^.*cc", "^Mar 2", "cc|^$"] {
        pyre(&["search", "--ci", pattern], log).finds_nothing();
    }
    pyre(&["search", "--ci", "^cc"], format!("a\nb\n{log}")).finds_nothing();
}

#[test]
fn ones_own_prefix_goes_last() {
    let log = format!("{TIME} \x1b[32mweb-1 | \x1b[0mERROR x\r\nother\nweb-1 | ");
    everywhere(&["search", "-n", "--ci", "--strip-prefix", r"\S+ \| ", ""], &log).prints("1:ERROR x\n2:other\n3:\n");
    everywhere(&["sub", "--strip-prefix", "a|#", "^b", "c"], "ab\r\nba\r\n").prints("c\r\nca\r\n");
}

#[test]
fn records_and_whole_inputs_are_made_of_rendered_lines() {
    let log = format!("{TIME} E one\n{TIME}   at a\n{TIME} E two\n{TIME}   at b\n");
    everywhere(&["search", "--ci", "--record-start=E", "at b"], &log).prints("E two\n  at b\n");
    everywhere(&["findall", "--ci", "--whole", r"(\w+)\n  at"], &log).prints("one\ntwo\n");
    everywhere(&["search", "--ci", "--record-start=E", "--max-subject-size=50", "b"], &log).fails("record at line 1");
}

#[test]
fn json_has_the_time_and_the_section() {
    let log = format!("x\n{TIME} ##[group]Run \"a\"\n[2019-03-01T10:00:00.123Z] x\n");
    let place =
        |line, time: &str, section: &str| format!(r#"{{"path":null,"line":{line},"time":{time},"section":{section},"#);
    let (first, last) = (place(1, "null", "null"), place(3, "\"2019-03-01T10:00:00.123Z\"", r#""Run \"a\"""#));
    let rows = String::from_utf8(pyre(&["split", "--ci", "--json", ","], &log).stdout).unwrap();
    assert!(rows.starts_with(&first) && rows.ends_with(&format!("{last}\"fields\":[\"x\"]}}\n")), "{rows}");
    let rows = String::from_utf8(pyre(&["search", "--ci", "--json", "Run"], &log).stdout).unwrap();
    assert!(rows.contains(&format!(r#""offset":11,"time":"{TIME}","section":"Run \"a\"","span""#)), "{rows}");
}

#[test]
fn a_changed_text_is_not_written_back() {
    let dir = Dir::new().with("in", "a\n");
    for option in ["--ci", "--render", "--strip-prefix=a"] {
        dir.pyre(&["sub", "--in-place", option, "a", "b", "in"]).fails("cannot be used with");
    }
}

#[test]
fn a_live_pipe_shows_each_line_at_once() {
    let mut child = spawn(&["search", "--ci", "--show-section", "--from=Run", "-v", "hidden"]);
    let (mut stdin, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, row) in [("##[group]Run a", "Run a:##[group]Run a"), ("1%\r\x1b[1mdone", "Run a:done")] {
        writeln!(stdin, "{TIME} {line}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), row);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_live_line_waits_for_its_pieces_but_not_for_ever() {
    let mut child = spawn(&["search", "--ci", "-n", ""]);
    let (mut stdin, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut exchange = |written: &str, row: &str| {
        stdin.write_all(stamped(written).as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), row);
    };
    // The second line has been read by the time that the first is printed.
    exchange("@ 01O a\n@ 01O b\n", "1:a");
    exchange("@ 01O+c\n", "2:bc");
    exchange("@ 01O+d\n", "4:d");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}
