//! Each limit gives a refusal that names it.

use crate::support::{Dir, pyre};

const BACKREFERENCE_BOMB: &str = r"^(a*)*(a*)*(a*)*\1\2\3b$";

#[test]
fn a_subject_over_the_limit_ends_its_input() {
    let text = "abcd\r\nabcde\nab\n";
    let dir = Dir::new().with("long", text).with("short", "a\n");
    let run = dir.pyre(&["search", "--max-subject-size", "4", "a", "long", "short"]);
    run.fails("long: line 2").says("--max-subject-size").ends(2, "long:abcd\r\nshort:a\n");
    pyre(&["search", "-c", "--max-subject-size", "4", "a"], text).fails("line 2").ends(2, "");
    pyre(&["search", "-Wv", "--max-subject-size", "1K", "--block-size=100", "b"], "a\n".repeat(600))
        .fails("1 KiB")
        .ends(2, "");
    pyre(&["search", "-Wc", "--max-subject-size", "1K", "a"], "a\n".repeat(512)).prints("1\n");
    pyre(&["search", "--record-start", "a", "--max-subject-size", "4", "."], "a\nb\na\nb\nc\n")
        .fails("line 3")
        .ends(2, "a\nb\n");
    pyre(&["search", "--max-subject-size", "lots", "a"], "").fails("such as 64M");
}

#[test]
fn the_limit_falls_on_the_same_record_in_any_blocks() {
    let text = ["a\n", &" \r\n".repeat(6), "a\n", &" \n".repeat(50), "a\n"].concat();
    let dir = Dir::new().with("in", &text);
    for (size, path) in ["1", "7", "1000"].into_iter().flat_map(|size| [(size, "in"), (size, "-")]) {
        let arguments = ["findall", "--record-start=a", "--max-subject-size=18", "--block-size", size, "a", path];
        crate::support::run(dir.command(&arguments), &text).fails("the record at line 8").ends(2, "a\n");
    }
}

#[cfg(unix)]
#[test]
fn an_endless_line_is_refused() {
    pyre(&["search", "--max-subject-size", "1M", "a", "/dev/zero"], "").fails("--max-subject-size");
}

#[test]
fn giving_up_is_an_error_and_never_a_missing_match() {
    let dir = Dir::new().with("in", format!("b\n{}cb\nb\n", "a".repeat(200)));
    let run =
        |flags: &[&str]| dir.pyre(&[&["search", "--step-limit", "2000", BACKREFERENCE_BOMB, "in"], flags].concat());
    run(&[]).fails("in: line 2").says("--step-limit").ends(2, "b\n");
    run(&["--block-size", "2"]).fails("in: line 2").ends(2, "b\n");
    for flag in ["-v", "-c", "--tally"] {
        run(&[flag]).fails("--step-limit").ends(2, "");
    }
    run(&["-m1"]).prints("b\n");
}

#[test]
fn all_patterns_together_are_at_most_16_mib() {
    let dir = Dir::new().with("half", "a".repeat((8 << 20) + 1));
    dir.pyre(&["search", "-F", "-f", "half", "-f", "half"]).fails("16 MiB");
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_thread_that_finds_no_memory_as_it_starts_is_no_crash() {
    // A thread's stack has 2 MiB. At some limit in as wide a range, there is room for that and not for its stack for signals.
    let script = r#"
        unset RUST_BACKTRACE
        limit=9000
        while [ $limit -lt 11100 ]; do
            (ulimit -d $limit; exec "$0" search -c -j8 --block-size=1000 a in) >/dev/null 2>&1
            echo $?
            limit=$((limit + 8))
        done"#;
    let statuses = Dir::new().with("in", "a\n".repeat(2000)).shell(script).stdout;
    let statuses = String::from_utf8_lossy(&statuses);
    assert!(
        statuses.lines().count() > 200 && statuses.lines().all(|status| status == "0" || status == "2"),
        "{statuses}"
    );
}
