//! `--whole` on input of several blocks, which is searched as it comes.

use crate::compressed::gzip;
use crate::encodings::utf16;
use crate::support::{Dir, pyre, run};

const RULES: &str = "[[rule]]\nname = 'rare'\npattern = 'id=(7)\\nlast'\n\
    [[rule]]\nname = 'key'\npattern = '(?s)BEGIN (.*?)END'\n\
    [[rule]]\nname = 'word'\npattern = 'é(\\w+)\\s+\\w'\n\
    [[rule]]\nname = 'end'\npattern = 'D\\n(i)'\n";

fn log() -> String {
    let entry = |number| {
        format!("step {number}\nété one\n\n  BEGIN a{number}\nb END\nid={number}\nlast, é\nplain\nplain\nplain\n")
    };
    (0..9).map(entry).collect::<String>() + "no end"
}

/// Arguments, with `¦` between them.
const FORMS: &[&str] = &[
    r"search¦-n¦\d\nlast",
    r"search¦-b¦-C1¦(?s)BEGIN.*?END",
    r"search¦-n¦-B3¦-A2¦id=[37]\n",
    r"search¦--color=always¦(\d)\n(la)|é",
    r"search¦--column¦--max-columns=4¦END\nid",
    r"search¦--vimgrep¦a\d\nb|l",
    r"search¦-n¦(?m)^$|d\Z",
    r"search¦-o¦-A1¦(?<=id=)\d\s",
    r"search¦--json¦id=(5)\n",
    r"search¦-c¦id=5\n",
    r"search¦-v¦-n¦id=5\nx",
    r"search¦-v¦id=5\n",
    r"search¦-L¦id=5\nx",
    r"search¦--tally¦n\np",
    r"search¦--pos=40¦--endpos=200¦-n¦é",
    r"match¦-n¦step.*\n.*",
    r"fullmatch¦-c¦(?s).*end",
    r"findall¦-c¦\s+",
    r"findall¦-n¦--column¦-b¦é(\w*)\s+(\w)",
    r"findall¦--csv¦(?=(\d\n\w+))",
    r"finditer¦(?<=(é))t|(\d)\n",
    r"findall¦--json¦-P¦id=\K\d",
    r"findall¦--tally¦\w+\n",
    r"findall¦--csv¦--show=text¦id=3",
    r"search¦--rules=rules¦-n¦-C1",
    r"search¦--rules=rules¦--color=always¦--until=id=3",
    r"search¦--rules=rules¦--json",
    r"search¦--rules=rules¦--vimgrep",
    r"search¦--rules=rules¦-l",
    r"search¦--rules=rules¦--best¦--from=^step¦--until=^last",
    r"findall¦--rules=rules¦-n",
    r"search¦-n¦-m2¦--from=BEGIN¦--until=^id¦D\n",
    r"findall¦--json¦--from=BEGIN¦--until=^id¦\A.|.\n\Z",
    r"split¦\n\n",
    r"split¦--json¦(,)|(=)\d\n",
    r"split¦--fields=2,4-5,99¦\n\n",
    r"split¦--fields=3-¦--csv¦\n\n",
    r"split¦--fields=-1¦\n\n",
    r"sub¦--stats¦(?s)BEGIN(.*?)END¦<\1\n>",
    r"sub¦(?m)^|\s*$¦-",
    r"sub¦--count=3¦\n+¦ ",
    r"sub¦--group=1¦(?<=(id=))\d\n¦#",
    r"sub¦-e¦\n\n¦\r¦-e¦\s+BEGIN¦\nB¦-e¦e\nB¦!",
    r"sub¦--where=id=8\n¦é¦e",
    r"sub¦--where=id=9\n¦é¦e",
    r"sub¦--from=BEGIN¦--until=^id¦\A|\n¦~",
    r"sub¦--json¦--from=BEGIN¦--until=^id¦\n¦~",
    r"sub¦--rules=rules¦[\1]",
    r"sub¦--rules=rules¦--group=1¦--count=7¦*",
    r"sub¦--diff¦[26]\nlast¦\nfirst\n",
    r"sub¦--diff¦--from=BEGIN¦--until=^id¦a4\nb¦c",
];

/// An input of one block is searched as a subject that is all there, so it is the reference for the same in many.
#[test]
fn no_answer_depends_on_the_blocks() {
    let changing =
        [log().into_bytes(), b"\n".to_vec(), utf16(&format!("\u{feff}{}", log()), u16::to_le_bytes)].concat();
    let inputs = [
        log().into_bytes(),
        log().replace('\n', "\r\n").into_bytes(),
        log().replace('\n', "\r").into_bytes(),
        changing,
    ];
    for (index, input) in inputs.iter().enumerate() {
        let dir = Dir::new().with("in", input).with("rules", RULES);
        for form in FORMS {
            let run =
                |options: &[&str]| dir.pyre(&[&form.split('¦').collect::<Vec<_>>(), options, &["-W", "in"]].concat());
            let expected = run(&[]);
            assert!(expected.status != Some(2), "{form}: {expected:?}");
            for options in [["--block-size=1", "-j1"], ["--block-size=70", "-j3"]] {
                assert_eq!(run(&options), expected, "{form} {options:?} on input {index}");
            }
        }
    }
}

#[test]
fn a_first_block_that_runs_on_to_the_end_leaves_no_thread_waiting() {
    let dir = Dir::new().with("in", "a".repeat(3_000_000));
    dir.pyre(&["findall", "-Wc", "-j4", "--block-size=100000", "a+", "in"]).prints("1\n");
}

#[test]
fn a_slow_search_for_which_text_is_gathered_has_the_same_answers() {
    let dir = Dir::new().with("in", log().replace('\n', "\r\n").repeat(3600));
    for form in [r"sub¦(\w+)\s+(\w+)¦\2", r"search¦-nb¦(?=\w*\d)\w+\s+l", r"split¦--fields=3,120000-¦(?<=\w)\s+(?=\w)"]
    {
        let run = |threads: &str| {
            dir.pyre(&[&form.split('¦').collect::<Vec<_>>()[..], &[threads, "--block-size=16384", "-W", "in"]].concat())
        };
        let alone = run("-j1");
        assert!(alone.status == Some(0) && run("-j2") == alone, "{form}");
    }
}

#[test]
fn a_ci_log_keeps_its_times_sections_and_line_numbers() {
    let line = |number: usize| match number % 5 {
        0 => format!("2025-03-01T10:00:{number:02}.1000000Z ##[group]Run step {number}\n"),
        _ => format!("2025-03-01T10:00:{number:02}.1000000Z \x1b[31merror\x1b[0m {number}\n"),
    };
    let pieces = "2025-03-01T10:00:01.1Z stdout P err\n2025-03-01T10:00:02.1Z stdout F or 1\n2025-03-01T10:00:03.1Z stdout F error 2\n";
    for log in [(0..40).map(line).collect(), pieces.repeat(9)] {
        let dir = Dir::new().with("in", log);
        for form in [
            r"findall¦--json¦\d\nerror (\d+)",
            r"search¦-n¦-B1¦--show=time,section¦2\ne",
            r"findall¦-n¦--from=error 1¦--until=2¦(?s)\A.*",
        ] {
            let run = |options: &[&str]| {
                dir.pyre(&[&form.split('¦').collect::<Vec<_>>(), options, &["--ci", "-W", "in"]].concat())
            };
            assert_eq!(run(&[]).status, Some(0), "{form}");
            for size in ["--block-size=1", "--block-size=150"] {
                assert_eq!(run(&[size]), run(&[]), "{form} {size}");
            }
        }
    }
}

#[test]
fn an_edit_in_blocks_is_that_of_the_whole_file() {
    for input in [
        log().into_bytes(),
        log().replace('\n', "\r\n").into_bytes(),
        utf16(&format!("\u{feff}{}", log()), u16::to_le_bytes),
    ] {
        for pairs in
            [&[r"[58]\nlast", r"\n"][..], &["no end", ""], &["plain", "plain"], &["-e", "é", "ab", "-e", r"b\n", "c"]]
        {
            let edit = |size: &str| {
                let dir = Dir::new().with("in", &input);
                (dir.pyre(&[&["sub", "-W", "--in-place", "--stats", size], pairs, &["in"]].concat()), dir.read("in"))
            };
            assert_eq!(edit("--block-size=9"), edit("--block-size=99999"), "{pairs:?}");
        }
    }
}

#[test]
fn the_limit_is_on_what_is_undecided_and_not_on_the_input() {
    let dir = Dir::new().with("in", log().repeat(30)).with("rules", RULES);
    let forms = [
        r"search¦-C1¦\d\nlast",
        r"finditer¦(?s)BEGIN.*?END",
        r"split¦\n\n",
        r"sub¦--rules=rules¦*",
        r"sub¦--diff¦\d\nl¦L",
        r"search¦-vc¦\nx",
    ];
    for form in forms {
        let run = |options: &[&str]| dir.pyre(&[&form.split('¦').collect::<Vec<_>>(), options, &["-W", "in"]].concat());
        assert_eq!(run(&["--max-subject-size=100", "--block-size=500"]), run(&[]), "{form}");
    }
    let endless = ["sub", "-W", "--max-subject-size=100", "--block-size=500", "(?s)one.*?never", "", "in"];
    dir.pyre(&endless).ends(2, "step 0\nété ").says("cannot be decided yet is longer than 100 bytes");
}

#[test]
fn explain_says_whether_what_is_held_has_a_bound() {
    let cases = [
        (r"ab(?!\nc)", "at most 5 bytes"),
        (r"tok_\w+", "at most one line"),
        (r"error: (.*)\n +at \S+", "a bounded number of lines"),
        (r"(?s)BEGIN.*?END", "no bound"),
        (r"a\s*b", "no bound"),
    ];
    for (pattern, words) in cases {
        let text = String::from_utf8(pyre(&["explain", pattern], "").stdout).unwrap();
        assert!(text.lines().any(|line| line.starts_with("Stream:") && line.contains(words)), "{text}");
    }
}

#[test]
fn what_was_undecided_when_the_input_was_cut_off_is_not_printed() {
    let text = format!("start\nBEGIN\n{}END\n", (0..50_000).map(|number| format!("{number}\n")).collect::<String>());
    let packed = gzip(text.as_bytes());
    pyre(&["sub", "-W", "(?s)BEGIN.*?END", "X"], &packed).prints("start\nX\n");
    pyre(&["sub", "-W", "(?s)BEGIN.*?END", "X"], &packed[..packed.len() / 2]).ends(2, "start\n");
}

#[test]
fn a_search_that_gives_up_names_the_line_in_an_earlier_block() {
    let dir = Dir::new().with("in", format!("a\nb\nS{}y\n", "x\n".repeat(101)));
    let command =
        dir.command(&["findall", "-W", "--block-size=16", "--step-limit=5000", r"(?s)S(.*)(.*)(.*)\1\2\3y", "in"]);
    run(command, "").fails("line 3: gave up");
}

/// Only on Unix can pyre tell that a writer has paused inside a line.
#[cfg(unix)]
mod live {
    use std::io::{Read, Write};
    use std::process::Child;

    use crate::support::spawn;

    /// Writes `input` to a running pyre, and reads as much as `output` has, which it must be.
    #[track_caller]
    fn answers(child: &mut Child, input: &[u8], output: &str) {
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        let mut printed = vec![0; output.len()];
        child.stdout.as_mut().unwrap().read_exact(&mut printed).unwrap();
        assert_eq!(String::from_utf8_lossy(&printed), output);
    }

    #[test]
    fn all_that_is_decided_is_written_before_a_wait() {
        let mut child = spawn(&["sub", "-W", r"(?s)BEGIN.*?END|tok_\w+", "X"]);
        answers(&mut child, b"Name: ", "Name: ");
        answers(&mut child, b"one\r\nContinue? ", "one\r\nContinue? ");
        answers(&mut child, b"y\r\nBEGIN\r\nkey\r", "y\r\n");
        answers(&mut child, b"\nEND a tok_\xc3", "X a ");
        answers(&mut child, b"\xa9 BEG", "X ");
        assert_eq!(child.wait_with_output().unwrap().stdout, b"BEG");

        for (command, rows) in [("search", "2:a\n3:b\n"), ("findall", "2:a\nb\n")] {
            let mut child = spawn(&[command, "-W", "-n", r"a\nb"]);
            answers(&mut child, b"x\na\nb\na\n", rows);
            assert_eq!(child.wait_with_output().unwrap().stdout, b"");
        }
    }

    #[test]
    fn a_pause_in_the_first_line_does_not_decide_whether_a_return_ends_it() {
        let long = "x".repeat(64 << 10);
        for (rest, expected) in [
            ("\rb\r", "\r>b\r>".to_owned()),
            ("\rb\n", "\rb\n>".to_owned()),
            (&format!("\r{long}\n"), format!("\r>{long}\n>")),
            (&format!("{long}\rb"), format!("{long}\rb")),
        ] {
            let mut child = spawn(&["sub", "-W", "(?m)^", ">"]);
            answers(&mut child, b"one", ">one");
            // The text before a CR does not wait either.
            answers(&mut child, &[b" two", &rest.as_bytes()[..1]].concat(), " two");
            let mut stdin = child.stdin.take().unwrap();
            let output = std::thread::scope(|scope| {
                scope.spawn(move || stdin.write_all(&rest.as_bytes()[1..]).unwrap());
                child.wait_with_output().unwrap().stdout
            });
            assert!(output == expected.as_bytes(), "{:?}", &rest[..2]);
        }
    }

    #[test]
    fn the_first_decided_match_ends_the_run_though_the_pipe_stays_open() {
        for flag in ["-q", "-l"] {
            let mut child = spawn(&["search", "-W", flag, r"a\nb"]);
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(b"a\nb").unwrap();
            assert!(child.wait().unwrap().success(), "{flag}");
        }
    }
}
