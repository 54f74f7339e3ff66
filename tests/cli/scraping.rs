//! The small options that scraping needs: sums, long lines, editors' lists, and replacing part of a match.

use crate::support::{Dir, pyre};

#[test]
fn sum_adds_the_last_cell_under_the_others_exactly() {
    let times = "build 1.10\ntest 2\nlint 2\nbuild 2.20\nidle -0.5\n";
    let sum = |options: &[&str], pattern| pyre(&[&["findall", "--sum", pattern], options].concat(), times);
    sum(&[], r"(\w+) (\S+)").prints("3.30\tbuild\n2\tlint\n2\ttest\n-0.5\tidle\n");
    sum(&[], r"\S+$").prints("6.80\n");
    sum(&["--format", r"\1!\t\2"], r"(b\w+) (\S+)").prints("3.30\tbuild!\n");
    sum(&["--csv"], r"(?P<step>b\w+) (?P<time>\S+)").prints("sum,step\r\n3.30,build\r\n");
    pyre(&["search", "--sum", "a"], "a\t1\na\t2\n").prints("3\ta\n");
}

#[test]
fn a_sum_is_the_same_with_any_threads() {
    let dir = Dir::new().with("in", "a 0.1\nb 1e2\na 0.25\n".repeat(1000));
    for threads in ["1", "3"] {
        let run = dir.pyre(&["findall", "--sum", "--block-size=64", "-j", threads, r"(\w) (\S+)", "in"]);
        run.prints("100000\tb\n350.00\ta\n");
    }
}

#[test]
fn a_cell_that_is_no_number_names_its_line_and_leaves_no_sum() {
    pyre(&["findall", "--sum", r"(\w) (.*)"], "a 1\na x\t2\n")
        .ends(2, "")
        .says("line 2")
        .says(r#""x\t2" is no number"#);
    pyre(&["findall", "--sum", r"(\w) (\d)?"], "a 1\na 2\na \n").ends(2, "").says("line 3");
    pyre(&["search", "--sum", "a"], "b\na\n").ends(2, "").says("line 2");
}

#[cfg(unix)]
#[test]
fn an_interrupt_prints_the_tally_so_far_and_ends_by_the_signal() {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;

    for closes_input in [false, true] {
        let mut child = crate::support::spawn(&["findall", "--tally", "-j1", "a"]);
        let mut input = child.stdin.take();
        // More than a pipe and a block hold, so that the first line has been counted when the write returns.
        input.as_mut().unwrap().write_all(format!("a a\n{}", "\n".repeat(2 << 20)).as_bytes()).unwrap();
        let kill = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
        assert!(kill.unwrap().success());
        input.take_if(|_| closes_input);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(2), &b"2\ta\n"[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    }
}

#[test]
fn a_long_line_is_cut_around_its_first_match() {
    let cut = |pattern, line| pyre(&["search", "--max-columns=5", pattern], line);
    cut("X", "ééééXàààà\r\n").prints("…ééXàà…\r\n");
    cut("X", "Xbcdefg\n").prints("Xbcde…\n");
    cut("X", "abcdefX").prints("…cdefX\n");
    cut("X", "abXde\n").prints("abXde\n");
    cut("X+", "abXXXXXXXc\n").prints("…XXXXX…\n");
    pyre(&["search", "--max-columns=3", "-B1", "X"], "abcdef\nX\n").prints("abc…\nX\n");
    pyre(&["search", "--max-columns=0", "X"], "abXdef\n").prints("abXdef\n");
    pyre(&["search", "--max-columns=3", "--color=always", "X+"], "aXXXXb\n").prints("…\x1b[1m\x1b[31mXXX\x1b[0m…\n");
}

#[test]
fn vimgrep_prints_the_line_for_each_match_with_its_column_in_bytes() {
    let dir = Dir::new().with("f", "x\né ab ab\n");
    for command in ["search", "findall"] {
        dir.pyre(&[command, "--vimgrep", "a(b)", "f"]).prints("f:2:4:é ab ab\nf:2:7:é ab ab\n");
    }
    dir.pyre(&["search", "--vimgrep", "-o", "ab", "f"]).prints("f:2:4:ab\nf:2:7:ab\n");
    dir.pyre(&["search", "--vimgrep", "--whole", r"x\né", "f"]).prints("f:1:1:x\n");
}

#[test]
fn sub_replaces_only_the_named_group() {
    pyre(&["sub", "--group=v", r"(\w)=(?P<v>\w+)?;", r"<\1>"], "a=bc; b=; c=d;\n").prints("a=<a>; b=; c=<c>;\n");
    pyre(&["sub", "--group=1", r"(?=(\w+))", "X"], "abc de\n").prints("X X\n");
    pyre(&["sub", "--group=2", "(a)", "X"], "").fails("no such group");
    #[cfg(unix)]
    pyre(&["sub", "--group=1", "--exec", r"k=(\w+)", "tr a-z A-Z"], "k=ab\n").prints("k=AB\n");
}

#[test]
fn the_longest_fixed_text_wins_on_request() {
    pyre(&["findall", "-F", "-e", "ab", "-e", "abc"], "abcd ab\n").prints("ab\nab\n");
    pyre(&["findall", "-F", "--longest", "-e", "ab", "-e", "abc"], "abcd ab\n").prints("abc\nab\n");
    pyre(&["sub", "-F", "--longest", "-e", "ab", "1", "-e", "abc", "2"], "abcd ab\n").prints("2d 1\n");
    pyre(&["findall", "--longest", "a"], "").fails("--fixed-strings");
}

#[test]
fn a_number_as_an_option_is_context() {
    let lines: String = (1..=30).map(|number| format!("{number}\n")).collect();
    pyre(&["search", "-1", "-x", "5"], &lines).prints("4\n5\n6\n");
    pyre(&["search", "-n1x", "1"], &lines).prints("1:1\n2-2\n");
    assert_eq!(pyre(&["search", "-x", "15", "-12"], &lines), pyre(&["search", "-x", "-C12", "15"], &lines));
    pyre(&["search", "-e", "-1", "-m", "-1"], "a\n-1\nb\n").prints("-1\n");
    pyre(&["split", "-1", "a"], "").fails("unexpected argument");
}
