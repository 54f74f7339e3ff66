//! `--forbid` and `--strict`: a gate passes only if all was read, and each way of missing a match is a doubt.

use std::io::Write;

use crate::archives::tar;
use crate::compressed::gzip;
use crate::support::{Dir, pyre, spawn};

/// Checks that the arguments pass a gate without `--strict`, and fail one with it for the `reason`, under `-s` too.
#[track_caller]
fn is_doubted(dir: &Dir, arguments: &[&str], reason: &str) {
    let gate = |more: &[&str]| dir.pyre(&[&["search", "--forbid"], more, arguments].concat());
    gate(&[]).ends(0, "");
    gate(&["--strict"]).fails(reason).says("--strict");
    gate(&["--strict", "-sq"]).fails(reason);
}

#[track_caller]
fn passes(dir: &Dir, arguments: &[&str]) {
    dir.pyre(&[&["search", "--forbid", "--strict"], arguments].concat()).prints("");
}

#[test]
fn forbid_swaps_the_two_answers_and_leaves_errors_and_output_alone() {
    let dir = Dir::new().with("in", "ok\n");
    dir.pyre(&["search", "--forbid", "bad", "in"]).prints("");
    dir.pyre(&["search", "--forbid", "-Hn", "ok", "in"]).ends(1, "in:1:ok\n");
    dir.pyre(&["findall", "--forbid", "-c", "bad", "in"]).prints("0\n");
    dir.pyre(&["search", "--forbid", "-v", "bad", "in"]).ends(1, "ok\n");
    dir.pyre(&["search", "--forbid", "-q", "ok", "in"]).ends(1, "");
    dir.pyre(&["sub", "--forbid", "ok", "x", "in"]).ends(1, "x\n");
    dir.pyre(&["split", "--forbid", ",", "in"]).prints("ok\n");
    for pattern in ["bad", "ok"] {
        dir.pyre(&["search", "--forbid", "-q", pattern, "missing", "in"]).fails("missing");
    }
}

#[test]
fn a_closed_pipe_does_not_pass_a_gate() {
    let status = |arguments: &[&str]| {
        let mut child = spawn(arguments);
        drop(child.stdout.take());
        _ = child.stdin.take().unwrap().write_all(b"bad\n");
        child.wait().unwrap().code()
    };
    assert_eq!(status(&["search", "bad"]), Some(0));
    assert_eq!(status(&["search", "--forbid", "bad"]), Some(1));
    assert_eq!(status(&["sub", "--forbid", "absent", "x"]), Some(2));
}

#[test]
fn a_doubt_is_no_error_once_something_is_selected() {
    let dir = Dir::new().with("empty", "").with("in", "bad\n\x1b[31m\n");
    dir.pyre(&["search", "--strict", "-h", "bad", "empty", "in"]).prints("bad\n");
    dir.pyre(&["search", "--strict", "--forbid", "-h", "bad", "empty", "in"]).ends(1, "bad\n");
}

#[test]
fn an_input_without_text_is_a_doubt() {
    let texts = [&b""[..], b"\n", b" \r\n", b"\xff\xfe", b"\xef\xbb\xbf", &gzip(b""), &tar(&[("a", b"")])];
    for text in texts {
        let dir = Dir::new().with("d/in", text).with("ok", "ok\n");
        is_doubted(&dir, &["bad", "ok", "d/in"], "in: it has no text");
        is_doubted(&dir, &["-W", "--archives", "bad", "d"], "no text");
        pyre(&["search", "--strict", "bad"], text).fails("(standard input): it has no text");
        pyre(&["search", "bad"], text).finds_nothing();
    }
    passes(&Dir::new().with("in", "\n\n\n\n\nok\n\n\n\n"), &["--block-size=2", "bad", "in"]);
}

#[test]
fn to_read_no_file_is_a_doubt() {
    let dir = Dir::new().with("runs/41/0.txt", "bad\n").with("ok", "ok\n").with("t", tar(&[("job/0.txt", b"bad\n")]));
    std::fs::create_dir(dir.path("none")).unwrap();
    is_doubted(&dir, &["bad", "ok", "none"], "none: the directory has no file");
    for globs in [&["-g", "!*/", "runs"][..], &["--include=*.log", "ok"], &["--archives", "-g", "!*/", "t"]] {
        let arguments = [&["bad"], globs].concat();
        is_doubted(&dir, &arguments, "the globs left out every one");
        dir.pyre(&[&["search"], &arguments[..]].concat()).ends(1, "").says("globs");
    }
    passes(&dir, &["--exclude=*.txt", "bad", "ok", "runs"]);
}

#[test]
fn each_kind_of_file_that_a_walk_skips_is_a_doubt() {
    let archive = tar(&[("a", b"bad\n")]);
    let skipped: [(&str, &[u8], &str); 4] = [
        ("d/.env", b"bad\n", ".env: skipped, since it is hidden; --hidden"),
        ("d/blob", b"bad\0\n", "blob: skipped"),
        ("d/a.tar", &archive, "--archives"),
        ("d/a.7z", b"7z\xbc\xaf\x27\x1c\0\x04", "-a"),
    ];
    for (name, text, fix) in skipped {
        let dir = Dir::new().with("d/ok", "ok\n").with("d/.git/config", "").with(name, text);
        is_doubted(&dir, &["bad", "d"], fix);
        passes(&dir, &["-g", "ok", "bad", "d"]);
    }
    let dir = Dir::new().with("d/ok", "ok\n").with("d/.gitignore", "out\n").with("d/out", "bad\n");
    is_doubted(&dir, &["--hidden", "bad", "d"], "--no-ignore");
    let dir = Dir::new().with("blob", "bad\0\n").with("t", tar(&[("ok", b"ok\n"), ("blob", b"bad\0\n")]));
    is_doubted(&dir, &["-I", "bad", "blob"], "blob: it is binary");
    is_doubted(&dir, &["-I", "bad", "t"], "t/blob: it is binary");
}

#[cfg(unix)]
#[test]
fn a_link_or_a_socket_in_a_walk_is_a_doubt_and_a_loop_is_none() {
    let dir = Dir::new().with("d/ok", "ok\n");
    std::os::unix::fs::symlink(".", dir.path("d/again")).unwrap();
    is_doubted(&dir, &["bad", "d"], "-R");
    dir.pyre(&["search", "--strict", "-R", "bad", "d"]).ends(1, "").says("loop");
    let _socket = std::os::unix::net::UnixListener::bind(dir.path("d/socket")).unwrap();
    is_doubted(&dir, &["-R", "bad", "d"], "socket: skipped");
}

#[test]
fn a_file_that_is_not_what_its_name_says_is_a_doubt() {
    let page = b"{\"message\":\"Not Found\"}\n";
    for (name, text) in [("logs.zip", &page[..]), ("LOG.GZ", page), ("a.tar", page), ("a.tar.gz", &gzip(page))] {
        let dir = Dir::new().with(format!("d/{name}"), text);
        is_doubted(&dir, &["--ci", "bad", &format!("d/{name}")], "it is not");
        is_doubted(&dir, &["--ci", "bad", "d"], "it is not");
        dir.pyre(&["search", "-c", "Found", &format!("d/{name}")]).ends(0, "1\n").says("it is not");
        dir.pyre(&["search", "-ch", "Found", "d"]).prints("1\n");
    }
    passes(&Dir::new().with("a.gz", gzip(page)), &["bad", "a.gz"]);
    passes(&Dir::new().with("a.zip", page), &["--raw", "bad", "a.zip"]);
}

#[test]
fn text_that_may_be_misread_is_a_doubt_however_deep_it_lies() {
    let filler = "ok\n".repeat(30_000);
    let cases: [(&[u8], &str, &str); 6] = [
        (b"\x1b[31mbad\x1b[m: x\n", "bad: ", "--ci"),
        (b"9%\rbad\n", "^bad", "--ci"),
        (b"2025-03-01T10:00:01.1000000Z bad\n", "^bad", "--ci"),
        (b"caf\xe9\n", "café", "--encoding"),
        (b"\xef\xbb\xbfbad\n", "^bad", "byte-order mark"),
        (b"\x01\x02\0\0\x03\x04\n", "bad", "NUL"),
    ];
    for (line, pattern, reason) in cases {
        is_doubted(&Dir::new().with("in", [filler.as_bytes(), line].concat()), &[pattern, "in"], reason);
    }
    is_doubted(&Dir::new().with("in", gzip(b"bad\n")), &["--raw", "^bad$", "in"], "NUL");
    is_doubted(&Dir::new().with("in", b"b\0a\0d\0"), &["--bytes", "bad", "in"], "NUL");
    passes(&Dir::new().with("in", "a\0b\n"), &["-a", "bad", "in"]);
}

#[test]
fn a_pattern_that_could_not_match_or_an_option_that_never_did_is_a_doubt() {
    let dir = Dir::new().with("in", "# a\nBEGIN\nx\nEND\n# b\n").with("none", "").with("latin", b"caf\xe9\n");
    let cases: [(&[&str], &str); 16] = [
        (&[r"BEGIN\nx"], "--whole"),
        (&[r"BEGIN[\s\S]*END"], "--whole"),
        (&[r"BEGIN\r"], "--raw"),
        (&[r"BEGIN\|END"], "grep's"),
        (&["-W", "^END"], "-M"),
        (&["[[:digit:]]"], "warning"),
        (&["^[ERROR] "], "brackets"),
        (&["-f", "none"], "no pattern"),
        (&["-f", "latin"], "not UTF-8"),
        (&["-m0", "x"], "select nothing"),
        (&["--record-start=z", "bad"], "--record-start"),
        (&["--section-start=z", "bad"], "--section-start"),
        (&["--section-start=#", "--section=z", "bad"], "--section pattern"),
        (&["--section=a", "bad"], "no sections"),
        (&["--from=z", "bad"], "--from"),
        (&["--section-start=#", "--section=b", "--until=END", "bad"], "no line lies in"),
    ];
    for (arguments, reason) in cases {
        is_doubted(&dir, &[arguments, &["in"]].concat(), reason);
    }
    passes(&dir, &["--section-start=#", "--section=a", "--from=BEGIN", "bad", "in"]);
}

#[test]
fn what_a_rule_file_ignores_is_a_doubt_only_if_it_could_find_more() {
    let rule = "[[rules]]\nid = 'a'\nregex = 'bad \\| x'\n";
    let with = |more: &str| Dir::new().with("in", "ok\n").with("rules", format!("{rule}{more}"));
    for more in ["[extend]\nuseDefault = true\n", "flags = 'i'\n", "[[rules]]\nid = 'b'\n"] {
        is_doubted(&with(more), &["--rules=rules", "in"], "--rules ignores");
    }
    is_doubted(&with("[[rules]]\nid = 'pem'\nregex = 'A(?s:.){9}'\n"), &["--rules=rules", "in"], "\"pem\"");
    passes(&with(""), &["--rules=rules", "in"]);
    let harmless = with("entropy = 3\n[[rules]]\nid = 'b'\npath = 'p12$'\n");
    harmless.pyre(&["search", "--strict", "--rules=rules", "in"]).ends(1, "").says("--rules ignores");
}

#[test]
fn many_doubts_are_counted_and_not_all_listed() {
    let dir = (0..30).fold(Dir::new(), |dir, number| dir.with(format!("d/{number}"), ""));
    assert_eq!(dir.pyre(&["search", "--strict", "bad", "d"]).fails("10 more doubts").stderr.lines().count(), 22);
}

#[test]
fn a_servers_reply_in_place_of_a_log_is_a_doubt() {
    let replies =
        ["{\n  \"message\": \"Not Found\"\n}\n", "\n<!DOCTYPE html>\n<h1>502", "<?xml version=\"1.0\"?>\n<Error>"];
    for reply in replies {
        is_doubted(&Dir::new().with("run.log", reply), &["--ci", "bad", "run.log"], "web server");
        passes(&Dir::new().with("page", reply), &["bad", "page"]);
    }
    passes(&Dir::new().with("run.log", "{\"message\":\"a\"}\n{\"message\":\"b\"}\n"), &["--ci", "bad", "run.log"]);
}
