//! `sub --in-place`. The faults are real: `--exec` brings them about while the new file is half written.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::compressed::gzip;
#[cfg(target_os = "linux")]
use crate::skip::skip;
use crate::support::{Dir, Run};

const OLD: &str = "first a\nsecond line\nthird line\nlast b\n";

fn edit(dir: &Dir, arguments: &str) -> Run {
    dir.pyre(&["sub", "--in-place"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

/// Edits `file`, and runs `fault` at its last line, once the first has been written.
fn edit_with_fault(fault: &str) -> (Dir, Run) {
    let dir = Dir::new().with("file", OLD);
    let script = format!(r#"if [ "$1" = b ]; then ls .pyre-* >/dev/null || exit 1; {fault}; fi; echo new"#);
    let run = dir.pyre(&["sub", "--in-place", "--block-size", "4", "--exec", " ([ab])$", &script, "file"]);
    (dir, run)
}

fn names(dir: &Dir) -> String {
    let entries = fs::read_dir(dir.path("")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names.join(" ")
}

#[track_caller]
fn is_untouched(dir: &Dir) {
    assert_eq!((dir.read("file"), names(dir)), (OLD.into(), "file".to_owned()));
}

#[test]
fn a_tree_is_edited_and_counted() {
    let dir = (0..40).fold(Dir::new(), |dir, number| dir.with(format!("d{}/{number}", number % 3), "a\r\nb\na"));
    let dir = dir.with("other", "b\n").with("binary", "a\0\0\0");
    edit(&dir, "--stats -j4 a x .").ends(0, "").says("80 replacements in 40 files\n");
    assert!((0..40).all(|number| dir.read(format!("d{}/{number}", number % 3)) == "x\r\nb\nx"));
    assert_eq!(dir.read("binary"), "a\0\0\0");
    edit(&dir, "--exit-status a x .").ends(1, "").says("binary files were skipped");
}

#[test]
fn the_file_gets_what_a_filter_would_print() {
    let text: String = (0..3000).map(|number| format!("line {number}\n")).collect();
    let long = "x".repeat(600);
    let edits = [
        &["^line 2999$", "end"][..],
        &["-W", r"line 2999\n", ""],
        &["-W", "(?s).+", ""],
        &["^", &long],
        &["-e", "1", "2", "-e", "22", "3"],
    ];
    for arguments in edits {
        for block_size in ["100", "100000"] {
            let dir = Dir::new().with("file", format!("\u{feff}{text}"));
            let filter = [&["sub", "-j3", "--block-size", block_size], arguments, &["file"]].concat();
            let expected = dir.pyre(&filter).stdout;
            dir.pyre(&[&filter[..], &["--in-place"]].concat()).prints("");
            assert!(dir.read("file") == expected, "{arguments:?}");
        }
    }
}

#[test]
fn a_file_without_a_change_is_not_touched() {
    let dir = Dir::new().with("file", OLD);
    let stamp = || fs::metadata(dir.path("file")).map(|file| (file.ino(), file.modified().unwrap())).unwrap();
    let before = stamp();
    edit(&dir, "--backup .bak absent x file").prints("");
    edit(&dir, "--backup .bak --stats line line file").says("2 replacements in 0 files");
    assert_eq!(stamp(), before);
    is_untouched(&dir);
}

#[test]
fn mode_owner_and_extended_attributes_are_kept() {
    let dir = Dir::new().with("file", "a");
    // Only root can give a file away, and not every file system has attributes.
    _ = chown(dir.path("file"), Some(1234), Some(5678));
    _ = xattr::set(dir.path("file"), "user.note", b"kept");
    fs::set_permissions(dir.path("file"), Permissions::from_mode(0o4751)).unwrap();
    let attributes = || {
        let file = fs::metadata(dir.path("file")).unwrap();
        (file.mode(), file.uid(), file.gid(), xattr::get(dir.path("file"), "user.note").ok())
    };
    let before = attributes();
    edit(&dir, "a b file").prints("");
    assert_eq!((dir.read("file"), attributes()), ("b".into(), before));
}

#[test]
fn a_link_stays_a_link_and_a_file_is_edited_once() {
    let dir = Dir::new().with("sub/file", "a");
    symlink("sub/file", dir.path("link")).unwrap();
    edit(&dir, "a aa link sub/file ./sub/../sub/file . link").prints("");
    assert_eq!(dir.read("sub/file"), "aa");
    assert!(dir.path("link").is_symlink());
}

#[test]
fn parting_a_hard_link_gets_a_warning() {
    let dir = Dir::new().with("one", "a");
    ["two", "three"].iter().for_each(|name| fs::hard_link(dir.path("one"), dir.path(name)).unwrap());
    edit(&dir, "--backup ~ a aa one two").ends(0, "").says("one: the edit has parted").says("two: ").says("hard link");
    assert_eq!(["one", "two", "three", "one~"].map(|name| dir.read(name)), ["aa", "aa", "a", "a"]);
    assert_eq!(fs::metadata(dir.path("one~")).unwrap().nlink(), 1);
}

#[test]
fn git_is_never_entered() {
    let dir = Dir::new().with(".git/config", "a").with("module/.git", "a").with(".hidden", "a");
    edit(&dir, "-r a b").prints("");
    edit(&dir, "a b .git/config").fails(".git");
    edit(&dir, "a b .git").fails(".git");
    assert_eq!([".git/config", "module/.git", ".hidden"].map(|name| dir.read(name)), ["a", "a", "b"]);
}

#[test]
fn a_backup_holds_the_old_file_and_never_replaces_an_input() {
    let dir = Dir::new().with("file", "a").with("file.bak", "precious");
    for inputs in ["file file.bak", "file.bak file", "."] {
        edit(&dir, &format!("--backup .bak a b {inputs}")).fails("backup would overwrite");
        assert_eq!(["file", "file.bak"].map(|name| dir.read(name)), ["a", "precious"]);
    }
    edit(&dir, "--backup .bak a b file").prints("");
    assert_eq!(["file", "file.bak"].map(|name| dir.read(name)), ["b", "a"]);
    fs::create_dir(dir.path("file.d")).unwrap();
    edit(&dir, "--backup .d b c file").fails("cannot make the backup");
    assert_eq!((dir.read("file"), names(&dir)), ("b".into(), "file file.bak file.d".to_owned()));
}

#[test]
fn each_refusal_names_its_cause_and_spares_the_other_files() {
    let dir = Dir::new().with("locked", "a").with("packed", gzip(b"a")).with("plain", "a");
    fs::set_permissions(dir.path("locked"), Permissions::from_mode(0o444)).unwrap();
    dir.shell("mkfifo pipe").prints("");
    let run = edit(&dir, "a b locked packed pipe - plain");
    run.fails("locked: not edited: it is read-only")
        .says("compressed with gzip")
        .says("pipe: not edited: it is not a regular");
    assert_eq!(["locked", "packed", "plain"].map(|name| dir.read(name)), [b"a".to_vec(), gzip(b"a"), b"b".to_vec()]);
}

#[test]
fn options_that_cannot_work_are_refused() {
    let dir = Dir::new().with("file", OLD);
    edit(&dir, "a b").fails("standard input");
    edit(&dir, "--backup= a b file").fails("suffix");
    edit(&dir, "--strip-ansi a b file").fails("--strip-ansi");
    dir.pyre(&["sub", "--backup", ".bak", "a", "b", "file"]).fails("--in-place");
    is_untouched(&dir);
}

#[test]
fn a_late_refusal_leaves_the_file_wholly_old() {
    let dir = Dir::new().with("file", OLD);
    edit(&dir, "--block-size 4 --encoding cp1252 -e first 1st -e last ж file").fails("cp1252 cannot hold");
    edit(&dir, "--block-size 4 --max-subject-size 8 first 1st file").fails("line 2");
    is_untouched(&dir);
}

#[test]
fn without_a_fault_the_edit_goes_through() {
    let (dir, run) = edit_with_fault("true");
    run.prints("");
    assert_eq!(
        (dir.read("file"), names(&dir)),
        ("firstnew\nsecond line\nthird line\nlastnew\n".into(), "file".to_owned())
    );
}

#[test]
fn a_kill_leaves_the_old_file() {
    let (dir, run) = edit_with_fault("kill -KILL $PPID");
    assert_eq!((run.status, dir.read("file")), (None, OLD.into()));
}

#[test]
fn an_interrupt_leaves_no_temporary_file() {
    for signal in ["INT", "TERM"] {
        // A shell's background job ignores Ctrl-C, and so do we then. The second signal ends such a run.
        let wait = "exec 2>&-; for n in 1 2 3 4 5 6 7 8 9; do ls .pyre-* || exit; sleep 0.2; done; kill $PPID; sleep 1";
        let (dir, run) = edit_with_fault(&format!("kill -{signal} $PPID; {wait}"));
        assert_eq!(run.status, None, "{run:?}");
        is_untouched(&dir);
    }
}

#[test]
fn a_command_that_fails_leaves_the_old_file() {
    let (dir, run) = edit_with_fault("exit 3");
    run.fails("--exec");
    is_untouched(&dir);
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let dir = Dir::new().with("file", OLD);
    dir.shell(&format!("ulimit -f 1; exec \"$0\" sub --in-place last {} file", "x".repeat(5000)))
        .fails("File too large");
    is_untouched(&dir);
}

#[test]
fn a_change_by_someone_else_is_kept() {
    let (dir, run) = edit_with_fault("echo more >> file");
    run.fails("changed it meanwhile");
    assert_eq!((dir.read("file"), names(&dir)), (format!("{OLD}more\n").into(), "file".to_owned()));
    let (dir, run) = edit_with_fault("cp -p file copy; mv copy file");
    run.fails("changed it meanwhile");
    is_untouched(&dir);
    let (dir, run) = edit_with_fault("rm file");
    run.fails("changed it meanwhile");
    assert_eq!(names(&dir), "");
}

#[test]
fn a_reader_of_the_old_file_sees_none_of_the_new() {
    let dir = Dir::new().with("file", OLD);
    let reader = File::open(dir.path("file")).unwrap();
    edit(&dir, "line x file").prints("");
    assert_eq!(std::io::read_to_string(reader).unwrap(), OLD);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_leaves_the_old_file() {
    let text = "a\n".repeat(999) + &"b".repeat(1 << 20);
    let dir = Dir::new().with("file", &text);
    let script = format!(
        "ulimit -v 200000; exec \"$0\" sub -j1 --in-place --block-size 1000 --where . . {} file",
        "x".repeat(999)
    );
    dir.shell(&script).fails("out of memory");
    assert!(dir.read("file") == text && names(&dir) == "file");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs unshare, and the right to mount"]
fn a_mount_point_and_a_full_disk_leave_the_old_file() {
    let dir = Dir::new().with("file", OLD).with("small/file", "");
    if dir.shell("unshare -rm mount --bind file file").status != Some(0) {
        return skip("mounting is not allowed here");
    }
    let with_own_mounts = |script: &str| dir.shell(&format!("unshare -rm sh -c '{script}' \"$0\""));
    with_own_mounts("mount --bind file file && \"$0\" sub --in-place a b file").fails("mount point");
    let fill = "mount -t tmpfs -o nr_blocks=1 none small && cp file small && \"$0\" sub --in-place a b small/file";
    with_own_mounts(&format!("{fill} || cat small/file && ls -A small"))
        .ends(0, format!("{OLD}file\n"))
        .says("No space left");
    assert_eq!((dir.read("file"), names(&dir)), (OLD.into(), "file small".to_owned()));
}

/// Linux's form of an access control list that lets the owner read and write, and `user` read.
#[cfg(target_os = "linux")]
fn list_with_reader(user: u32) -> Vec<u8> {
    let (owner, named_user, group, mask, others) = (0x01u16, 0x02, 0x04, 0x10, 0x20);
    let entries = [(owner, 6u16, !0), (named_user, 4, user), (group, 0, !0), (mask, 4, !0), (others, 0, !0)];
    let entries =
        entries.map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    [2u32.to_le_bytes().to_vec(), entries.concat()].concat()
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_keeps_its_access_control_list_and_takes_none_from_its_directory() {
    const ACCESS: &str = "system.posix_acl_access";
    let dir = Dir::new().with("plain", OLD).with("linked", OLD).with("shared", OLD);
    fs::hard_link(dir.path("linked"), dir.path("other name")).unwrap();
    if let Err(error) = xattr::set(dir.path("shared"), ACCESS, &list_with_reader(1001)) {
        return skip(format!("the directory for temporary files has no access control lists: {error}"));
    }
    xattr::set(dir.path(""), "system.posix_acl_default", &list_with_reader(1002)).unwrap();
    edit(&dir, "--backup .old a x plain linked shared").ends(0, "");
    for name in ["plain", "plain.old", "linked", "linked.old", "shared", "shared.old"] {
        let expected = name.starts_with("shared").then(|| list_with_reader(1001));
        assert_eq!(xattr::get(dir.path(name), ACCESS).unwrap(), expected, "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs unshare, and the right to mount"]
fn a_file_in_the_lower_layer_of_an_overlay_is_edited() {
    // With its layers on two file systems, an overlay gives a file another identity when it copies it up.
    for mount_upper in ["true", "mount -t tmpfs none top"] {
        let dir = Dir::new().with("lower/one", "a\n").with("lower/sub/two", "a\n");
        let script = format!(
            r#"mkdir top merged && {mount_upper} && mkdir top/upper top/work &&
            mount -t overlay -o lowerdir=lower,upperdir=top/upper,workdir=top/work none merged || exit 77
            cd merged && "$0" sub --in-place a b one && "$0" sub --in-place --backup .old a c sub && cat one sub/*"#
        );
        let run = dir.shell(&format!(r#"unshare -rm true || exit 77; unshare -rm sh -c '{script}' "$0""#));
        if run.status == Some(77) {
            skip(format!("no overlay can be mounted here: {}", run.stderr.trim()));
        } else {
            run.prints("b\nc\na\n");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn the_file_is_flushed_before_the_rename_and_its_directory_after() {
    let dir = Dir::new().with("folder/file", OLD);
    dir.shell(r#"strace -fy -e trace=fsync,/rename -o calls "$0" sub --in-place a b folder/file"#).prints("");
    let calls = dir.read("calls").to_string();
    let calls: Vec<_> = calls.lines().filter(|line| line.ends_with("= 0")).collect();
    let [file, rename, directory] = calls[..] else { panic!("{calls:?}") };
    assert!(file.contains(".tmp>)") && rename.contains("rename") && directory.contains("/folder>)"), "{calls:?}");
}

#[test]
fn a_walk_edits_each_file_once_and_no_backup_replaces_one_that_it_reads() {
    for operands in [&["d"][..], &["d", "d"], &["d/e", "d"], &["d", "d/e/b"], &["d/e/b", "d"], &["--follow", "d"]] {
        let dir = Dir::new().with("d/a", "x\n").with("d/a~", "old x\n").with("d/e/b", "x\n");
        dir.pyre(&[&["sub", "--in-place", "--backup=~", "x", "xx"], operands].concat()).fails("a~");
        let texts = ["d/a", "d/a~", "d/a~~", "d/e/b", "d/e/b~"].map(|name| dir.read(name));
        assert_eq!(texts, ["x\n", "old xx\n", "old x\n", "xx\n", "x\n"], "{operands:?}");
    }
}
