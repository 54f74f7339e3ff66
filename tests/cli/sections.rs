//! Sections and ranges.

mod jobs;

use fastrand::Rng;

use crate::ci_logs::{TIME, stamped};
use crate::encodings::everywhere;
use crate::support::{Dir, pyre, run};

#[track_caller]
fn titles(lines: &[&str], expected: &str) {
    let log = lines.join("\n").replace('@', TIME) + "\n";
    everywhere(&["match", "--ci", "--show-section", "x"], log).prints(expected.replace(',', ":x\n") + ":x\n");
}

#[test]
fn each_service_has_its_headers() {
    titles(
        &["@ x", "@ ##[group]Run a", "@ ##[group]inner", "@ x", "@ Post job cleanup.", "@ x"],
        ",Run a,Post job cleanup.",
    );
    titles(&["@ ##[section]Starting: Build", "@ x", "@ ##[section]Finishing: Build", "@ x"], "Build,Build");
    titles(&["\x1b[8mha:AA\x1b[0m[Pipeline] { (Test (unit))", "[Pipeline] {", "x"], "Test (unit)");
    titles(&["\x1b_bk;t=1\x07~~~ Setup\r", "--- a/diff", "x", "\x1b_bk;t=2\x07+++ Test", "x"], "Setup,Test");
    titles(&["travis_fold:start:git\r\x1b[0Kx", "travis_fold:end:git\r\x1b[0Kx"], "git,");
}

#[test]
fn the_step_column_of_gh_is_the_section_unless_it_is_unknown() {
    titles(&["j\tSet up\t@ x", "j\tTest\t@ ##[group]Run make", "j\tTest\t@ x"], "Set up,Test");
    let unknown = ["j\tUNKNOWN STEP\t@ ##[group]Run make", "j\tUNKNOWN STEP\t@ x", "k\tUNKNOWN STEP\t@ x"];
    titles(&unknown, "Run make,");
}

#[test]
fn a_composite_action_is_one_step() {
    let (start, end) =
        (|id| format!("##[start-action display=a;id={id}]"), |id| format!("##[end-action id={id};outcome=success]"));
    let (outer, inner) = ("##[group]Run outer", "##[group]Run inner");
    titles(
        &[outer, &start("a"), &start("a.b"), inner, &end("a.b"), inner, "x", &start("a.c"), &end("a"), "x", inner, "x"],
        "Run outer,Run outer,Run inner",
    );
    titles(&[&end("a"), outer, "x"], "Run outer");
    titles(&[&format!("j\tUNKNOWN STEP\t@ {}", start("a")), "k\tUNKNOWN STEP\t@ ##[group]Run b", "x"], "Run b");
}

#[test]
fn a_stage_of_jenkins_ends_and_has_the_lines_of_its_branches() {
    let log = ["{ (All)", "parallel", "{ (Branch: win)", "{ (win)", "x", "parallel", "// parallel", "// stage", "x"]
        .into_iter()
        .chain(["// parallel", "{ (Pack)", "x", "// stage", "x", "// stage", "x"])
        .map(|line| if line == "x" { line.to_owned() } else { format!("[Pipeline] {line}") })
        .collect::<Vec<_>>();
    titles(&log.iter().map(String::as_str).collect::<Vec<_>>(), "All,All,Pack,All,");
    let count = |title| everywhere(&["search", "--ci", "-c", "--section", title, "^x"], log.join("\n"));
    let missed = count("win");
    assert_eq!(missed.ends(1, "0\n").says("parallel branch").stderr.lines().count(), 1);
    count("win|Pack").ends(0, "1\n").says("parallel branch");
    count("win|All").prints("3\n");
}

#[test]
fn no_script_leaves_out_what_github_echoes() {
    let lines = ["a", "##[group]Run b", "b", "##[endgroup]", "c", "##[group]d", "##[endgroup]", "##[group]Run e", "e"];
    for columns in ["", "j\tUNKNOWN STEP\t", "j\tT\t"] {
        let log = stamped(&(lines.map(|line| format!("{columns}@ {line}\n")).concat() + "k\tU\t@ f\n"));
        for option in ["-a", "--section-start=.", "--section=|"] {
            let first = if option == "--section=|" && columns != "j\tT\t" { "" } else { "1:a\n" };
            everywhere(&["search", "--ci", "--no-script", "-n", option, ""], &log)
                .ends(0, format!("{first}5:c\n6:##[group]d\n7:##[endgroup]\n10:f\n"))
                .says("no ##[endgroup]");
        }
    }
    let gate = |log| everywhere(&["search", "--ci", "--no-script", "--forbid", "--strict", "error"], log);
    gate("##[group]Run a\nerror\n##[endgroup]\nb\n").prints("");
    for unended in ["b\n##[group]Run a\nerror\n", "##[group]Run a\nerror\n##[group]Run b\n##[endgroup]\nb\n"] {
        gate(unended).fails("no ##[endgroup]");
    }
    pyre(&["search", "--no-script", "a"], "a\n").ends(0, "a\n").says("--ci");
}

#[test]
fn only_the_subjects_of_a_wanted_job_count() {
    let log = stamped("linux\tT\t@ x1\nmac\tT\t@ x2\nmac\tT\tx3\nx4\nmac\tU\t@ x5\n");
    everywhere(&["search", "--ci", "--job=ac", "x"], &log).prints("x2\nx3\nx5\n");
    everywhere(&["search", "--ci", "--job=ac", "--section=T", "x"], &log).prints("x2\nx3\n");
    everywhere(&["sub", "--ci", "--job=linux", "x", ""], &log).prints("1\nx2\nx3\nx4\nx5\n");
    everywhere(&["search", "--ci", "--job=win", "x"], &log).ends(1, "").says("no job's name");
}

#[test]
fn a_title_has_no_control_characters() {
    titles(&["j\t\x1b[2Ja\rb\u{202e}\t@ x"], r"ab\u202e");
    pyre(&["search", "--section-start==(.*)", "--show-section", "x"], "=\x1b[1ma\tb\x07\nx\n").prints("a b:x\n");
}

#[test]
fn the_options_of_a_marker_may_have_spaces() {
    let start = "a [b] section_start:1:build[collapsed=true, hide_duration=true]\r\x1b[0K";
    titles(&[start, "x", "section_start:2:two words[a=b]\r\x1b[0K", "x"], "build,build");
}

#[test]
fn an_end_marker_returns_to_the_enclosing_section() {
    let [outer, inner, next] =
        ["outer[collapsed=true]", "inner", "next"].map(|name| format!("section_start:1:{name}\r\x1b[0K"));
    let end = |name| format!("section_end:2:{name}\r\x1b[0K");
    let last = end("inner") + &next + "x";
    titles(
        &[&outer, &inner, "x", &end("inner"), "x", &end("absent"), "x", &inner, &last, &end("outer"), "x"],
        "inner,outer,outer,next,",
    );
}

const INI: &str = "k=0\n[a]\nk=1\n[b,c]\nk=2\nj=3\n[d]\nk=4\n";

fn in_ini(args: &[&str]) -> crate::support::Run {
    everywhere(&[args, &["--section-start", r"\[(.*)\]"]].concat(), INI)
}

#[test]
fn the_title_is_a_column_of_every_form() {
    in_ini(&["search", "-n", "--show-section", "-B1", "[04]"]).prints("1::k=0\n--\n7-d-[d]\n8:d:k=4\n");
    in_ini(&["findall", "--csv", "--show-section", r"j=(?P<n>\d)"]).prints("section,n\r\n\"b,c\",3\r\n");
    in_ini(&["findall", "--tally", "--show-section", "="]).prints("2\tb,c:=\n1\t:=\n1\ta:=\n1\td:=\n");
    in_ini(&["findall", "--sum", "--show-section", "[1-3]"]).prints("5\tb,c:\n1\ta:\n");
    in_ini(&["split", "--show-section", "--section=a", "="]).prints("a:[a]\na:k\t1\n");
    pyre(&["search", "--section-start==", "--show-section", "x"], "= A\nx\n").prints("= A:x\n");
}

#[test]
fn only_the_subjects_of_a_wanted_section_count() {
    in_ini(&["search", "--section=b", "-n", ""]).prints("4:[b,c]\n5:k=2\n6:j=3\n");
    in_ini(&["search", "-i", "--section=A|D", "-vc", "k"]).prints("2\n");
    in_ini(&["search", "--section=a|d", "-C9", "1|4"]).prints("[a]\nk=1\n--\n[d]\nk=4\n");
    in_ini(&["findall", "--section=a|d", "--whole", r"(?s)\A.(.).*(\d)"]).prints("a\t1\nd\t4\n");
    in_ini(&["search", "--section=b", "--from=1", "--until=2", ""]).prints("[b,c]\nk=2\n");
}

#[test]
fn a_pattern_that_a_later_one_replaces_is_told_of() {
    in_ini(&["search", "--section=a", "--section=d", "k"]).ends(0, "k=4\n").says("only the last --section");
    in_ini(&["search", "--section=d", "--section=d", "k"]).prints("k=4\n");
}

#[test]
fn a_range_is_seds() {
    let lines = |options: &[&str]| everywhere(&[&["search", "-n", ""], options].concat(), "a\nb\nab\nc\nb\nc\n");
    lines(&["--from=a", "--until=b"]).prints("1:a\n2:b\n3:ab\n4:c\n5:b\n");
    lines(&["--from=c"]).prints("4:c\n5:b\n6:c\n");
    lines(&["--until=a"]).prints("1:a\n");
    lines(&["--record-start=a|c", "--from=b", "--until=b"]).prints("1:a\n2:b\n3:ab\n4:c\n5:b\n6:c\n");
}

#[test]
fn sub_passes_the_other_subjects_through() {
    let (text, edited) = ("x\r\n<\r\nx\r\n>\r\nx", "x\r\n<\r\ny\r\n>\r\nx");
    let args = ["sub", "--from=<", "--until=>", "x", "y"];
    for option in ["-s", "--where=.", "--whole", "--record-start=."] {
        everywhere(&[&args[..], &[option]].concat(), text).prints(edited);
    }
    for (option, counts) in [("-s", "00100"), ("--whole", "010")] {
        let rows = pyre(&[&args[..], &["--json", option]].concat(), text).stdout;
        pyre(&["sub", "--whole", r#".*"count":(\d)\}\n"#, r"\1"], rows).prints(counts);
    }
    let dir = Dir::new().with("in", text);
    dir.pyre(&[&args[..], &["--in-place", "in"]].concat()).prints("");
    assert_eq!(dir.read("in"), edited);
}

/// A log, and for each line its section and whether it is in the range from `<` to `>`.
fn random_log(rng: &mut Rng) -> (String, Vec<(String, bool)>) {
    let (mut log, mut expected, mut stack, mut in_range) = (String::new(), Vec::new(), vec![String::new()], false);
    for _ in 0..rng.usize(20..120) {
        let name = rng.choice(["one", "two"]).unwrap();
        let word = rng.choice(["a", "b", "ab", "<", ">", "<>", ""]).unwrap();
        log += &stamped(["@ ", "@ 01O ", ""][rng.usize(..3)]);
        match rng.usize(..12) {
            0 => {
                log += &format!("section_start:1:{name}\r\x1b[0K");
                stack.push(name.to_owned());
            }
            1 if stack.len() > 1 => log += &format!("section_end:1:{}\r\x1b[0K", stack.pop().unwrap()),
            2 => log += "< 10%\r\x1b[K",
            3 => log += "\x1b[8m>\x1b[m",
            _ => {}
        }
        log += &format!("{word}{}", rng.choice(["\n", "\r\n", "\x1b[0m\n"]).unwrap());
        expected.push((stack.last().unwrap().clone(), in_range || word.contains('<')));
        in_range = word.contains(if in_range { '>' } else { '<' }) != in_range;
    }
    (log, expected)
}

#[test]
fn sections_and_ranges_are_those_of_a_plain_loop() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20 {
        let (log, lines) = random_log(&mut rng);
        let wanted = lines.iter().zip(1..).filter(|((title, in_range), _)| *in_range && !title.is_empty());
        let expected: String = wanted.map(|((title, _), number)| format!("{number}:{title}:\n")).collect();
        let size = format!("--block-size={}", rng.usize(1..300));
        let args = [
            "findall",
            "--ci",
            "-n",
            "--show-section",
            "--section=.",
            "--from=<",
            "--until=>",
            "-j3",
            &size,
            "^",
            "in",
        ];
        let found = Dir::new().with("in", &log).pyre(&args);
        assert_eq!(String::from_utf8_lossy(&found.stdout), expected, "{log:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_pause_after_a_first_line_that_is_held_back_loses_no_section() {
    let log = r"printf '2024-07-08T16:48:09.3750041Z 01O <>\n'; sleep 0.3; printf 'a\n>\na\n'";
    let script = format!("({log}) | \"$0\" sub a - '--section-start=(<)?>' '--section=<' --whole --ci");
    Dir::new().shell(&script).prints("<>\n-\n>\na\n");
}

#[test]
fn no_output_depends_on_threads_or_on_how_reads_are_cut() {
    let commands: [&[&str]; 7] = [
        &["search", "-nbC2", "--show-section", "ab"],
        &["search", "-vc", "a"],
        &["search", "-m3", "-A2", "b"],
        &["finditer", "--json", "b|$"],
        &["split", "--csv", "--show-section", "a"],
        &["sub", "a*", "-"],
        &["sub", "--json", "-e", "a", "b", "-e", "b$", ""],
    ];
    let scopes: [&[&str]; 6] = [
        &[],
        &["--section=one"],
        &["--from=<", "--until=>"],
        &["--until=<>", "--strip-prefix=a"],
        &["--record-start=a", "--section=two", "--from=<"],
        &["--section-start=(<)?>", "--section=<", "--whole"],
    ];
    let mut rng = Rng::with_seed(5);
    for (command, scope) in commands.iter().flat_map(|command| scopes.map(|scope| (command, scope))) {
        let more = ["@ 01O ", "@ 01O+", "@ 01O+", "@ stdout P ", "@ stdout F ", "j\tone\t@ ", "j\tone\t", "j\tone\t"];
        let more: String =
            (0..60).map(|_| more[rng.usize(..8)].to_owned() + ["a\n", "b\n", "<\r\n"][rng.usize(..3)]).collect();
        let log = random_log(&mut rng).0 + &stamped(&more);
        let dir = Dir::new().with("in", &log);
        let args = [command, scope, &["--ci", "in", "-"]].concat();
        let run_with = |tuning: &[&str]| run(dir.command(&[&args, tuning].concat()), &log);
        let expected = run_with(&["-j1"]);
        assert!(expected.status != Some(2), "{expected:?}");
        for (most, mapping) in [(8, "--mapping=never"), (300, "--mapping=always")] {
            let size = format!("--block-size={}", rng.usize(1..most));
            assert_eq!(run_with(&["-j3", &size, mapping]), expected, "{args:?} {size} {log:?}");
        }
    }
}
