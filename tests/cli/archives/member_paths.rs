//! A printed `ARCHIVE/MEMBER`, given back as a path.

use super::{FORMS, tar, zip};
use crate::compressed::gzip;
use crate::support::Dir;

#[test]
fn every_printed_name_can_be_given_back() {
    let inner = gzip(&tar(&[("d/deep", b"hit 4\n"), ("other", b"hit 5\n")]));
    let odd = zip(&[("../up", b"hit 6\n"), ("/root", b"hit 7\n"), ("./line\nend", b"hit 8\n")]);
    for pack in FORMS {
        let members = [("a", &b"hit 1\n"[..]), ("ab", b"hit 2\n"), ("d/a b", b"hit 3\n"), ("d/t", &inner), ("z", &odd)];
        let dir = Dir::new().with("logs/run", pack(&members));
        let listed = String::from_utf8(dir.pyre(&["search", "--archives", "hit", "logs/run"]).stdout).unwrap();
        assert_eq!(listed.lines().count(), 8);
        for (path, line) in listed.lines().map(|row| row.split_once(':').unwrap()) {
            dir.pyre(&["search", "hit", path]).prints(format!("{line}\n"));
            dir.pyre(&["search", "--ci", "-H", "hit", path]).prints(format!("{path}:{line}\n"));
        }
    }
}

fn logs() -> Dir {
    let inner = zip(&[("c", b"hit c\n")]);
    Dir::new().with("l.zip", zip(&[("a", b"hit a\n"), ("d/b.log", b"hit b\n"), ("d/in", &inner), ("bin", b"hit\0\n")]))
}

#[test]
fn a_member_is_read_as_a_named_file_is() {
    let dir = logs();
    dir.pyre(&["search", "-c", "hit", "l.zip/a"]).prints("1\n");
    dir.pyre(&["search", "-c", "hit", "l.zip/bin"]).prints("1\n");
    dir.pyre(&["search", "hit", "l.zip/d/b.log", "l.zip/a"]).prints("l.zip/d/b.log:hit b\nl.zip/a:hit a\n");
    dir.pyre(&["findall", "--csv", "h.t", "l.zip/a"]).prints("0\r\nhit\r\n");
    dir.pyre(&["sub", "hit", "miss", "l.zip/a"]).prints("miss a\n");
}

#[test]
fn a_folder_or_an_archive_in_an_archive_is_read_as_a_directory_is() {
    let dir = logs();
    dir.pyre(&["search", "hit", "l.zip/d/"]).prints("l.zip/d/b.log:hit b\nl.zip/d/in/c:hit c\n");
    dir.pyre(&["search", "hit", "l.zip/d/in"]).prints("l.zip/d/in/c:hit c\n");
    dir.pyre(&["search", "-g", "*.log", "hit", "l.zip/d"]).prints("l.zip/d/b.log:hit b\n");
}

#[test]
fn a_path_that_names_no_member_is_an_error() {
    let dir = logs().with("plain", "hit\n");
    for path in ["l.zip/missing", "l.zip/d/b", "l.zip/a/below", "l.zip/d/in/missing"] {
        dir.pyre(&["search", "hit", path]).ends(2, "").says(&format!("{path}: the archive has no regular file"));
    }
    dir.pyre(&["search", "hit", "plain/a"]).ends(2, "").says("plain/a: plain is neither a directory nor an archive");
    dir.pyre(&["search", "--raw", "hit", "l.zip/a"]).ends(2, "").says("--raw");
}

#[test]
fn a_member_is_not_edited() {
    let (dir, before) = (logs(), logs().read("l.zip"));
    for how in ["--in-place", "--diff"] {
        dir.pyre(&["sub", how, "hit", "miss", "l.zip/a"]).ends(2, "").says("not edited");
    }
    assert_eq!(dir.read("l.zip"), before);
}
