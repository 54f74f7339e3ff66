//! The memory promise: the peak follows the longest line, and never the number of matches, lines or files.
//!
//! `--debug` counts the bytes that are allocated. Each run is compared with one on ten times the input.
#![cfg(unix)]

use crate::support::Dir;

const RULES: &str = "[[rule]]\nname = 'a'\npattern = '(a)'\n[[rule]]\nname = 'b'\npattern = '(\\w)'\n";

/// Each command with each form of output. `a` matches, as both rules do.
const FORMS: [&str; 39] = [
    "search a",
    "search -v b",
    "search -nb a",
    "search -c a",
    "search -o a",
    "search -C2 a",
    "search -m99999999 -n a",
    "search --column a",
    "search --max-columns=80 a",
    "search --color=always (a)",
    "search --color=always --vimgrep --max-columns=9 a$",
    "search --vimgrep --max-columns=9 a",
    "search --ci -n --show-section a",
    "search --section-start=a --show-section -c a",
    "search --from=a --until=a -n a",
    "search --rules=rules",
    "search --rules=rules --color=always",
    "search --rules=rules --best -C2",
    "match --groups (a)",
    "fullmatch --json a+",
    "findall a",
    "findall --tally a",
    "findall --csv (a)",
    "findall --json (a)",
    "findall --format=\\1 -n (a)",
    "findall --rules=rules",
    "finditer a",
    "split a",
    "split --fields=1 a",
    "split --fields=-1,2- (a)",
    "split --csv a",
    "split --json a",
    "sub a b",
    "sub --json a b",
    "sub -e a b -e b c",
    "sub --rules=rules <\\1>",
    "sub --rules=rules --group=1 b",
    "sub --in-place a b",
    "redact -e b",
];

struct Allocated {
    at_the_peak: usize,
    in_all: usize,
}

fn allocated(dir: &Dir, arguments: &str) -> Allocated {
    let run = dir.pyre(&[&arguments.split(' ').collect::<Vec<_>>()[..], &["-j1", "--debug", "in"]].concat());
    assert_eq!(run.status, Some(0), "{arguments}: {}", run.stderr);
    let report = run.stderr.split_once("bytes allocated").expect("--debug counts them").1;
    let mut numbers = report.split_whitespace().filter_map(|word| word.parse().ok());
    Allocated { at_the_peak: numbers.next().unwrap(), in_all: numbers.next().unwrap() }
}

/// What the arguments take on the `text` for `n`, and on that for ten times as much.
fn at_both_sizes(arguments: &str, n: usize, text: impl Fn(usize) -> String) -> [Allocated; 2] {
    [n, 10 * n].map(|n| allocated(&Dir::new().with("rules", RULES).with("in", text(n)), arguments))
}

/// The output's buffer and the batches of matches fill up between the two sizes.
const BOUNDED_BUFFERS: usize = 3 << 20;

#[test]
fn a_long_line_takes_a_small_multiple_of_its_length() {
    const N: usize = 40_000;
    for arguments in FORMS {
        // Spans of groups wait for 64 KiB of text, in case a lookbehind reaches back.
        let n = if arguments.contains("--group=") { 2 * N } else { N };
        let [small, large] = at_both_sizes(arguments, n, |n| "a".repeat(n) + "\n").map(|one| one.at_the_peak);
        let allowed = if n > N { 2 * small } else { small + 4 * 9 * n + BOUNDED_BUFFERS };
        assert!(large <= allowed, "{arguments}: {small} and {large} bytes");
    }
}

#[test]
fn more_lines_take_no_more_memory() {
    for arguments in FORMS.into_iter().chain(["sub --diff aa b"]) {
        let arguments = format!("{arguments} --block-size=1000");
        let text = |n| ["aa\n", &"a\n".repeat(n)].concat();
        let [small, large] = at_both_sizes(&arguments, 2000, text).map(|one| one.at_the_peak);
        // Standard output is written 64 KiB at a time, and its buffer doubles to reach that.
        assert!(large <= small + (140 << 10), "{arguments}: {small} and {large} bytes");
    }
}

#[test]
fn best_copies_its_context_only_once() {
    for (context, first, others) in [("-A", "a\n", "b\n"), ("-B", "b\n", "b\nb\nb\na\n")] {
        let arguments = format!("search --best -e a {context} 99999999 --block-size=4000");
        let [small, large] = at_both_sizes(&arguments, 20_000 / others.len(), |n| [first, &others.repeat(n)].concat());
        assert!(large.in_all <= 10 * small.in_all, "{arguments}: {} and {} bytes", small.in_all, large.in_all);
    }
}

#[test]
fn an_edit_keeps_no_list_of_its_files() {
    let [small, large] = [2, 20].map(|folders| {
        let names = (0..folders).flat_map(|folder| (0..50).map(move |file| format!("in/{folder}/{file}")));
        allocated(&names.fold(Dir::new(), |dir, name| dir.with(name, "a\n")), "sub --in-place --backup=~ b c")
            .at_the_peak
    });
    assert!(large <= small + 10_000, "{small} and {large} bytes");
}
