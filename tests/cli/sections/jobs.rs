//! Jobs, steps and time: `--show`, fields in `--format`, `--best` for each job, `pyre sections`, and headings.

use crate::archives::tar;
use crate::encodings::everywhere;
use crate::support::{Dir, pyre};

/// A log as gh prints it, from lines of `JOB STEP SECOND TEXT`.
fn run_log(lines: &[&str]) -> String {
    let line = |line: &&str| {
        let [job, step, second, text] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        format!("{job}\t{step}\t{} {text}\n", time(second.parse().unwrap()))
    };
    lines.iter().map(line).collect()
}

fn time(second: u8) -> String {
    format!("2025-03-01T10:00:{second:02}.0000000Z")
}

fn matrix() -> String {
    run_log(&[
        "linux Build 0 make",
        "linux Test 10 FAILED a",
        "linux Test 14 done",
        "mac Test 2 FAILED a",
        "mac Test 5 Killed, 9",
    ])
}

const RULES: &str = "[[rule]]\nname = 'oom'\npattern = 'Killed'\n[[rule]]\nname = 'test'\npattern = 'FAILED'\n";

#[test]
fn show_adds_its_columns_in_one_order_to_every_form() {
    let (log, [two, five]) = (matrix(), [2, 5].map(time));
    everywhere(&["search", "--ci", "-nB1", "--show=time,section", "--show=job,text", "Kill"], &log)
        .prints(format!("4-mac-Test-{two}-FAILED a\n5:mac:Test:{five}:Killed, 9\n"));
    everywhere(&["findall", "--ci", "--tally", "--show=job", "FAILED"], &log)
        .prints("1\tlinux:FAILED\n1\tmac:FAILED\n");
    everywhere(&["findall", "--ci", "--csv", "--show=text,time,job", r"(?P<signal>\d)"], &log)
        .prints(format!("job,time,text,signal\r\nmac,{five},\"Killed, 9\",9\r\n"));
    pyre(&["split", "--ci", "--json", "--show=job,text", "--from=Kill", ", "], &log).prints(format!(
        r#"{{"path":null,"line":5,"job":"mac","time":"{five}","section":"Test","text":"Killed, 9","fields":["Killed","9"]}}{}"#,
        "\n"
    ));
    everywhere(&["search", "--ci", "--show=job,time", "x"], "x\n").prints("::x\n");
}

#[test]
fn the_text_is_the_whole_subject_as_the_pattern_sees_it() {
    everywhere(&["findall", "--csv", "--show=text", "--record-start=E", "b"], "E a\r\n b\r\nE c\r\n")
        .prints("text,0\r\n\"E a\n b\",b\r\n");
    everywhere(&["findall", "--csv", "--show=text", "--whole", "b"], "a\nb\nc\n")
        .prints("text,0\r\n\"a\nb\nc\n\",b\r\n");
    let rows = pyre(&["search", "--json", "--bytes", "--show=text", "a"], b"a\xe9\n").stdout;
    assert!(String::from_utf8(rows).unwrap().contains(r#""text":"aé""#));
}

#[test]
fn what_cannot_be_shown_is_refused_or_told() {
    pyre(&["findall", "--show=text", "a"], "").fails("--csv");
    pyre(&["split", "--show=text", "a"], "").fails("--csv");
    pyre(&["sub", "--json", "--show=text", "a", "b"], "").fails("new subject");
    pyre(&["sub", "--ci", "--show=job", "a", "b"], "").fails("needs --json");
    pyre(&["search", "--show=step", "a"], "").fails("section");
    pyre(&["search", "--show=job", "a"], "a\n").ends(0, ":a\n").says("--ci");
}

#[test]
fn a_template_has_the_fields_of_its_row() {
    let dir = Dir::new().with("log", matrix()).with("rules", RULES);
    let template = r"--format=\g<@path>:\g<@line> \g<@job> \g<@section> \g<@time> \g<@rule> \g<0>\\g<@line>";
    dir.pyre(&["search", "--ci", "--best", "--rules=rules", "--block-size=9", template, "log"])
        .prints(format!("log:5 mac Test {} oom Killed\\g<@line>\n", time(5)));
    pyre(&["search", template, "a"], "a\n").ends(0, ":1     a\\g<@line>\n");
    everywhere(&["search", r"--section-start=\S", r"--format=\g<@section>:\1", r" (\d)"], "a.js\n 3\n")
        .prints("a.js:3\n");
    pyre(&["search", r"--format=\g<@step>", "a"], "").fails("@section");
    pyre(&["search", r"--format=é\g<@job>\1.", "a"], "").fails("position 10").says("é\\g<@job>\\1.\n            ^");
}

#[test]
fn a_field_that_can_only_be_empty_is_told() {
    for field in ["job", "time", "section"] {
        pyre(&["search", &format!(r"--format=\g<@{field}>."), "a"], "a\n").ends(0, ".\n").says("--ci");
    }
}

#[test]
fn a_field_in_a_template_replaces_its_own_prefix() {
    let dir = Dir::new().with("a", matrix()).with("b", "");
    let search = |options: &[&str]| dir.pyre(&[&["search", "--ci", "FAILED", "a", "b"], options].concat());
    search(&["-h", "--best", "--show=job", r"--format=::error \g<@job>"]).prints("::error linux\n::error mac\n");
    search(&["-n", "--show=job", r"--format=<\g<@path>>"]).prints("2:linux:<a>\n4:mac:<a>\n");
    search(&["-nm1", "--show=job,section,time", r"--format=\g<@line> \g<@section> \g<@time>"])
        .prints(format!("a:linux:2 Test {}\n", time(10)));
    search(&["-m1", "-B1", r"--format=<\g<@path>>"]).prints("a-make\na:<a>\n");
    search(&["-c", r"--format=\g<@path>"]).prints("a:2\nb:0\n");
}

#[test]
fn a_line_of_another_job_or_of_a_script_neither_opens_nor_closes_a_range() {
    let mac = |options: &[&str]| everywhere(&[&["search", "--ci", "--job=mac", ""], options].concat(), matrix());
    mac(&["--until=FAILED"]).prints("FAILED a\n");
    mac(&["--until=FAILED", "--record-start=."]).prints("FAILED a\n");
    mac(&["--from=done|Killed"]).prints("Killed, 9\n");
    mac(&["--from=done"]).ends(1, "").says("never opened");
    let log = "##[group]Run a\necho BEGIN END\n##[endgroup]\nx\nBEGIN\nEND\ny\n";
    everywhere(&["search", "--ci", "--no-script", "--until=END", ""], log).prints("x\nBEGIN\nEND\n");
    everywhere(&["search", "--ci", "--no-script", "--from=BEGIN", ""], log).prints("BEGIN\nEND\ny\n");
    everywhere(&["search", "--ci", "--section=Test", "--from=make", "done"], matrix()).prints("done\n");
}

#[test]
fn a_pasted_name_is_shown_as_a_pattern() {
    let log = format!("test (mac, 3.10)\tc [x]\t{} x\n", time(1));
    let search = |option: &str| pyre(&["search", "--ci", option, "x"], &log);
    search("--job=test (mac, 3.10)").ends(1, "").says(r"'test \(mac, 3\.10\)'");
    search(r"--job=test \(mac, 3\.10\)").prints("x\n");
    search("--section=c [x]").ends(1, "").says(r"'c \[x\]'");
    for option in [r"--job=test \(win\)", "--job=3.9"] {
        assert!(!search(option).says("no job's name").stderr.contains("is a pattern"));
    }
}

#[test]
fn an_action_that_never_ends_is_told_if_it_hid_a_header() {
    let (start, end) = ("##[group]Run a\n##[start-action id=b]\n", "##[end-action id=b]\n");
    let (log, row) = (format!("{start}Post job cleanup.\n"), "\t1\t\tRun a\n");
    everywhere(&["sections"], &log).ends(0, row).says("##[end-action");
    everywhere(&["search", "--ci", "--section=Post", ""], &log).ends(1, "").says("##[end-action");
    everywhere(&["sections"], format!("{log}{end}")).prints(row);
    everywhere(&["sections"], start).prints(row);
    let of_gh = |step: &str| {
        let line = |job, text| format!("{job}\t{step}\t{} {text}\n", time(1));
        log.lines().map(|text| line("a", text)).collect::<String>() + &line("b", "x")
    };
    everywhere(&["sections"], of_gh("UNKNOWN STEP")).says("##[end-action");
    everywhere(&["sections"], of_gh("S")).prints("0.0\t1\ta\tS\n0.0\t4\tb\tS\n");
}

#[test]
fn a_member_without_timestamps_has_no_job_and_is_no_copy() {
    let dir = Dir::new().with("z", tar(&["2024_docs.txt", "docs/1_intro.txt"].map(|name| (name, &b"x\n"[..]))));
    dir.pyre(&["search", "--ci", "--tally", "--show=job", "x", "z"]).prints("2\t:x\n");
    dir.pyre(&["search", "-c", "x", "z"]).prints("2\n");
}

#[test]
fn a_stretch_without_times_is_passed_over() {
    let [first, second] = ["00", "05"].map(|minute| format!("[2025-03-01T10:{minute}:01.100Z] x\n"));
    let log = format!("[Pipeline] {{ (A)\n{first}[Pipeline] // stage\n[Pipeline] {{ (B)\n[Pipeline] {{ (C)\n{second}");
    everywhere(&["sections"], log).prints("300.0\t1\t\tA\n\t4\t\tB\n0.0\t5\t\tC\n");
}

#[test]
fn best_gives_a_result_for_each_job_in_the_order_in_which_they_began() {
    let log = run_log(&[
        "a S 0 x",
        "b S 0 FAILED 1",
        "b S 0 Killed",
        "b S 0 FAILED 2",
        "c S 0 x",
        "a T 0 FAILED 3",
        "a T 0 y",
    ]);
    let best = |options: &[&str]| {
        everywhere(&[&["search", "--ci", "--best", "-n", "-eKilled", "-eFAILED"], options].concat(), &log)
    };
    best(&["--show=section"]).prints("3:S:Killed\n");
    best(&["--show=job"]).prints("6:a:FAILED 3\n3:b:Killed\n");
    best(&["--show=job", "--whole"]).prints("6:a:FAILED 3\n3:b:Killed\n");
    best(&["--show=job", "--record-start=."]).prints("6:a:FAILED 3\n3:b:Killed\n");
    best(&["--show=job", "-c"]).prints("2\n");
    best(&["--show=job", "--from=2"]).prints("6:a:FAILED 3\n4:b:FAILED 2\n");
    best(&["--show=job", "-C2"]).prints("6:a:FAILED 3\n7-a-y\n--\n2-b-FAILED 1\n3:b:Killed\n4-b-FAILED 2\n");
}

#[test]
fn a_member_of_githubs_zip_has_the_job_of_its_name_and_a_count_of_both_copies_is_told() {
    let log = format!("{} ##[group]Run make\n{} bad\n", time(1), time(3));
    let names =
        ["3_test (mac).txt", "test (mac)/2_Run.txt", "lint\x1b[2J/system.txt", "other.txt", "1_lint\x1b[2J.txt"];
    let dir = Dir::new().with("z", tar(&names.map(|name| (name, log.as_bytes()))));
    let search = |options: &[&str]| dir.pyre(&[&["search", "bad", "z"], options].concat());
    search(&["--ci", "-h", "--show=job"]).prints("test (mac):bad\ntest (mac):bad\nlint:bad\n:bad\nlint:bad\n");
    dir.pyre(&["sections", "--job=mac", "z/3_test (mac).txt"]).prints("2.0\t1\ttest (mac)\tRun make\n");

    search(&["--ci", "--tally"]).ends(0, "5\tbad\n").says("twice").says("-g '!*/'");
    search(&["-c"]).ends(0, "5\n").says("--archives -g '!*/'");
    search(&["--ci", "--tally", "-g", "!*/"]).prints("3\tbad\n");
    search(&["--ci", "--tally", "-g", "!3_*"]).prints("4\tbad\n");
    search(&["--ci", "--tally", "-s"]).prints("5\tbad\n");
    search(&["--ci", "--best", "-h"]).ends(0, "bad\n".repeat(5)).says("twice");
    search(&["--best", "-o"]).prints("bad\n");
    let (sections, row) = (["sections", "-h", "--job=mac", "z"], "2.0\t1\ttest (mac)\tRun make\n");
    dir.pyre(&sections).ends(0, row.repeat(2)).says("twice");
    dir.pyre(&[&sections[..], &["-g", "!*/"]].concat()).prints(row);
}

#[test]
fn a_stretch_lasts_to_the_next_of_its_job_or_else_to_its_own_last_time() {
    everywhere(&["sections"], matrix()).prints("10.0\t1\tlinux\tBuild\n4.0\t2\tlinux\tTest\n3.0\t4\tmac\tTest\n");
    let mixed = run_log(&["a S 1 x", "b S 2 x", "b S 4 x", "a T 9 x", "a U 5 x", "a U 4 x"]);
    everywhere(&["sections"], mixed).prints("8.0\t1\ta\tS\n2.0\t2\tb\tS\n0.0\t4\ta\tT\n\t5\ta\tU\n");
    let cleanups = [1, 3, 7].map(|second| format!("{} Post job cleanup.\n", time(second))).concat();
    everywhere(&["sections"], cleanups)
        .prints("2.0\t1\t\tPost job cleanup.\n4.0\t2\t\tPost job cleanup.\n0.0\t3\t\tPost job cleanup.\n");
    let stages = "[Pipeline] { (A)\n[2019-03-01T10:00:00.000Z] x\n[2019-03-01T10:00:01.260Z] x\n[Pipeline] // stage\n[Pipeline] { (B)\n";
    everywhere(&["sections"], stages).prints("1.3\t1\t\tA\n\t5\t\tB\n");
}

#[test]
fn markers_give_the_times_of_lines_that_have_none() {
    let log = ["start:100:a", "start:110:b", "end:130:b", "end:175:a"]
        .map(|marker| format!("section_{marker}\r\x1b[0K\nx\n"));
    everywhere(&["sections"], log.concat()).prints("10.0\t1\t\ta\n20.0\t3\t\tb\n45.0\t5\t\ta\n");
    let log = format!("{0} 00O section_start:1:a\r\n{0} 00O+\x1b[0KA\n{1} 00O section_end:99:a\r\n", time(1), time(3));
    everywhere(&["sections"], log).prints("2.0\t1\t\ta\n");
}

#[test]
fn the_contents_can_be_narrowed_and_have_every_form() {
    let (dir, two) = (Dir::new().with("a", matrix()).with("b", "= \"B\"\nx\n"), time(2));
    dir.pyre(&["sections", "-i", "--section=build", "a", "b"]).prints("a:10.0\t1\tlinux\tBuild\n");
    dir.pyre(&["sections", "--job=mac", "--csv", "a"])
        .prints(format!("path,line,job,section,time,seconds\r\na,4,mac,Test,{two},3.0\r\n"));
    pyre(&["sections", "--job=mac", "--json"], matrix()).prints(format!(
        r#"{{"path":null,"line":4,"job":"mac","section":"Test","time":"{two}","seconds":3.0}}{}"#,
        "\n"
    ));
    dir.pyre(&["sections", "--json", "--section-start== (.*)", "b"])
        .prints(concat!(r#"{"path":"b","line":1,"job":null,"section":"\"B\"","time":null,"seconds":null}"#, "\n"));
    dir.pyre(&["sections", "b"]).ends(1, "").says("--section-start");
    dir.pyre(&["sections", "--job=.", "--section-start==", "b"]).ends(1, "").says("no job's name");
}

#[test]
fn the_contents_of_a_log_that_ends_in_an_error_go_as_far_as_it_was_read() {
    let run = everywhere(&["sections", "--max-subject-size=99"], matrix() + &"x".repeat(100));
    run.ends(2, "10.0\t1\tlinux\tBuild\n4.0\t2\tlinux\tTest\n\t4\tmac\tTest\n");
}

#[test]
fn the_last_stretch_of_a_job_does_not_hold_back_the_others_for_ever() {
    let steps: String = (0..40_000).map(|step| run_log(&[&format!("b {step} 9 x")])).collect();
    let rows = pyre(&["sections", "--job=a"], run_log(&["a S 1 x", "a S 2 x"]) + &steps + &run_log(&["a T 9 x"]));
    rows.prints("1.0\t1\ta\tS\n0.0\t40003\ta\tT\n");
}

/// What `pyre ARGS` prints on a terminal, without colour.
#[cfg(unix)]
fn on_terminal(dir: &Dir, args: &[&str]) -> String {
    use std::io::Read;
    use std::os::fd::{FromRawFd, OwnedFd};
    use std::ptr::null_mut;

    let (mut screen, mut device) = (0, 0);
    #[allow(unsafe_code)]
    // SAFETY: the last three arguments may be null, and on success the two descriptors are open and ours.
    let (mut screen, device) = unsafe {
        assert_eq!(libc::openpty(&raw mut screen, &raw mut device, null_mut(), null_mut(), null_mut()), 0);
        (std::fs::File::from_raw_fd(screen), OwnedFd::from_raw_fd(device))
    };
    let mut child = dir.command(args).env("NO_COLOR", "1").stdout(device).spawn().unwrap();
    let mut shown = Vec::new();
    // Linux ends the text with an error.
    _ = screen.read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_the_path_job_and_title_once_as_a_heading() {
    let dir = Dir::new().with("a", matrix()).with("b", "e\n");
    for tuning in ["-j1", "--block-size=1"] {
        let shown = |args: &[&str]| on_terminal(&dir, &[&["search", "-n", tuning], args].concat());
        assert_eq!(
            shown(&["--ci", "--show=job,section", "e|a$", "a", "b"]),
            "a: linux: Build\n1:make\n\na: linux: Test\n2:FAILED a\n3:done\n\na: mac: Test\n4:FAILED a\n5:Killed, 9\n\nb\n1:e\n"
        );
        assert_eq!(shown(&["--ci", "--show=job", "-B1", "done", "a"]), "linux\n2-FAILED a\n3:done\n");
        assert_eq!(shown(&["--ci", "--show=job", "--best", "a$", "a"]), "linux\n2:FAILED a\n\nmac\n4:FAILED a\n");
        assert_eq!(shown(&["--ci", "done", "a"]), "3:done\n");
        assert_eq!(shown(&["--ci", "--vimgrep", "done", "a"]), "a:3:1:done\n");
        assert_eq!(shown(&["-H", "e", "b"]), "b:1:e\n");
    }
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_the_contents_with_bars_on_one_scale() {
    let dir = Dir::new().with("a", run_log(&["j S 0 x", "j S 10 x"])).with("b", run_log(&["k T 0 x", "k T 5 x"]));
    let (full, half) = ("█".repeat(20), format!("{:20}", "█".repeat(10)));
    assert_eq!(
        on_terminal(&dir, &["sections", "a", "b"]),
        format!("a: j\n10.0s {full} 1 S\n\nb: k\n 5.0s {half} 1 T\n")
    );
}
