//! A writer that pauses inside a line: what is decided shows at once, and no pause changes the output.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use bstr::{BStr, BString};

use crate::ci_logs::TIME;
use crate::support::{Dir, run};

/// What starts each line of a log. `@` stands for a time.
const PREFIXES: [&str; 6] = ["", "@ ", "[2025-03-01T10:00:01.100Z] ", "job\tstep\t@ ", "@ 01O ", "@ stdout F "];

/// A run whose input stays open.
struct Live {
    child: Child,
    output: Receiver<u8>,
}

impl Live {
    fn start(mut command: Command) -> Live {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (stdout, (sender, output)) = (child.stdout.take().unwrap(), mpsc::channel());
        thread::spawn(move || std::io::BufReader::new(stdout).bytes().try_for_each(|byte| sender.send(byte.unwrap())));
        Live { child, output }
    }

    /// Starts with NULs, after which pyre no longer holds an unfinished line for 50 ms to see if its encoding changes.
    fn start_binary(command: Command, prefix: &str) -> Live {
        let text = format!("{prefix}Start.\n{prefix}These are no UTF-16: \0\0\0\0{}\n", ".".repeat(99));
        let mut live = Live::start(command);
        live.shows(&text, &text);
        live
    }

    fn write(&mut self, text: impl AsRef<[u8]>) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_ref()).unwrap();
    }

    /// Writes `text`, and waits for `shown`. The time limit only keeps a failing test from hanging.
    #[track_caller]
    fn shows(&mut self, text: &str, shown: &str) {
        self.write(text);
        let read = shown.bytes().map_while(|_| self.output.recv_timeout(Duration::from_secs(20)).ok());
        assert_eq!(read.collect::<BString>(), shown, "after {text:?}");
    }

    /// Ends the input, and gives the rest of the output.
    fn finish(mut self) -> BString {
        assert!(self.child.wait().unwrap().success());
        self.output.iter().collect()
    }
}

fn word(rng: &mut fastrand::Rng, lengths: std::ops::Range<usize>) -> String {
    (0..rng.usize(lengths)).map(|_| rng.alphanumeric()).collect()
}

#[test]
fn a_prompt_shows_at_once_whatever_the_line_before_it_may_have_begun() {
    let prompts = ["Prompt: ", "\x1b[1mName?\x1b[0m ", "a\tb\tc> ", "1) ", "[y/n] ", "2025-03-01 ok? ", "é: ", "/ #"];
    for (seed, prefix) in (1..).zip(PREFIXES) {
        let (rng, prefix) = (&mut fastrand::Rng::with_seed(seed), prefix.replace('@', TIME));
        let values: Vec<String> = (0..40).map(|_| word(rng, 6..20)).collect();
        let dir = Dir::new().with("values", values.join("\n"));
        let patterns = [r"key\s+\d{5}", r"(?<=pin=)(?P<secret>\d+)"];
        let mut command = dir.command(&["redact", "--values=values", "--env=V", "-e", patterns[0], "-e", patterns[1]]);
        command.env("V", "first\nsecond");
        let mut live = Live::start_binary(command, &prefix);
        for _ in 0..40 {
            // Each of these may go on in the next line: as base64 that is wrapped, as a value, or as a match.
            let line = [&word(rng, 1..40), "first", "the key"][rng.usize(..3)].to_owned();
            let (value, prompt) = (&values[rng.usize(..values.len())], prompts[rng.usize(..prompts.len())]);
            let text = format!("{prefix}{value} {line}\n{prefix}{prompt}");
            live.shows(&text, &text.replace(value, "***"));
            live.shows("yes.\n", "yes.\n");
        }
        assert_eq!(live.finish(), "");
    }
}

#[test]
fn a_line_of_words_shows_at_once_though_base64_may_start_with_its_last_letter() {
    // These start with `k` and `Rl` where two bytes and one come before them.
    let dir = Dir::new().with("values", "defghi\n");
    let mut live = Live::start(dir.command(&["redact", "--values=values"]));
    for line in ["ok\n", "see the URl\n", "benchmark\n"] {
        live.shows(line, line);
    }
    // A note of Jenkins starts in the same way as a prompt that conceals its answer.
    live.shows("PIN: \x1b[8m", "PIN: \x1b[8m");
    live.shows("QUJDREVGR0hJSktMdTpk\n", "QUJDREVGR0hJSktMdTp");
    live.shows("ZWZnaGk=\n", "***k=\n");
    assert_eq!(live.finish(), "");
}

#[test]
fn no_pause_lets_a_part_of_a_secret_out() {
    let lines =
        ["first", "second", "hun#033[1mter22", "hun\x1b[8mha:x\x1b[mter22", "key", "2025", "a\tb\t", "20", "ok"];
    let mut hidden = 0;
    for (seed, prefix) in (1..).zip(PREFIXES) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut line = |_| {
            let prefix = if rng.usize(..5) == 0 { PREFIXES[rng.usize(..PREFIXES.len())] } else { prefix };
            let first = rng.usize(..lines.len() - 1);
            format!("{prefix}{}\n{prefix}{}\n", lines[first], lines[first + 1]).replace('@', TIME)
        };
        let (text, dir) = ((0..12).map(&mut line).collect::<String>(), Dir::new());
        let command = || {
            let mut command = dir.command(&["redact", "--env=V", "-e", "hunter22", "-e", r"key\s+\d{4}$"]);
            command.env("V", "first\nsecond");
            command
        };
        let (mut live, mut rest) = (Live::start_binary(command(), ""), text.as_bytes());
        while !rest.is_empty() {
            live.write(rest.split_off(..rng.usize(1..20).min(rest.len())).unwrap());
            thread::sleep(Duration::from_millis(5));
        }
        let at_once = run(command(), format!("\n{text}")).stdout.split_off(1);
        hidden += at_once.iter().filter(|&&byte| byte == b'*').count() / 3;
        assert_eq!(live.finish(), BStr::new(&at_once), "seed {seed}");
    }
    assert!(hidden > 20, "{hidden}");
}
