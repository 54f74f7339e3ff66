//! `pyre redact`: no form of a secret is left, and every other byte comes out as it went in.

use crate::archives::tar;
use crate::ci_logs::TIME;
use crate::compressed::gzip;
use crate::encodings::utf16;
use crate::support::{Dir, Run, pyre, run};

/// Runs `redact` with `value` in the variable V, on a pipe and on a file in blocks of several sizes.
#[track_caller]
fn redact_in(dir: Dir, arguments: &[&str], value: &str, input: impl AsRef<[u8]>) -> Run {
    let dir = dir.with("in", &input);
    let once = |more: &[&str]| {
        let mut command = dir.command(&[&["redact"], arguments, more].concat());
        command.env("V", value);
        run(command, &input)
    };
    let piped = once(&[]);
    for size in ["--block-size=1", "--block-size=13"] {
        let read = once(&[size, "in"]);
        assert!((read.status, &read.stdout) == (piped.status, &piped.stdout), "{size}: {read:?}, but {piped:?}");
    }
    piped
}

#[track_caller]
fn hides(value: &str, input: &str, expected: &str) {
    redact_in(Dir::new(), &["--env=V"], value, input.replace('@', TIME)).prints(expected.replace('@', TIME));
}

#[test]
fn a_value_is_hidden_in_each_of_its_forms() {
    let value = "p&ss/w0 \"é+1";
    for form in [value, "p%26ss%2Fw0%20%22%C3%A9%2B1", "p%26ss/w0+%22%c3%a9%2b1", r#"p\u0026ss\/w0 \"\u00e9+1"#] {
        hides(value, &format!("k={form};\r\n"), "k=***;\r\n");
    }
    // `correct horse?>` after 0, 1 and 2 other bytes, in both alphabets, and wrapped.
    hides("correct horse?>", "Y29ycmVjdCBob3JzZT8+ dWNvcnJlY3QgaG9yc2U_Pg==", "*** dW***g==");
    hides("correct horse?>", "dTpjb3JyZWN0\n  IGhvcnNlPz4=", "dTp***4=");
    hides("correct horse?>", "QUJDREVGR0hJSktMdTpj\n  b3JyZWN0IGhvcnNlPz4=", "QUJDREVGR0hJSktMdTp***4=");
    hides("correct horse?>", "QUJDREVGR0hJSktMdWNv\ncnJlY3QgaG9yc2U_Pg==", "QUJDREVGR0hJSktMdW***g==");
    hides("correct horse?>", "dTpj\nb3Jy\nZWN0\nIGhv\ncnNl\nPz4=", "dTpj\n***4=");
    hides("a-b_c.d~e ", "a%2Db%5Fc%2Ed%7Ee.", "***.");
    hides("secret\n", "a secret\nb", "a ***\nb");
    redact_in(Dir::new(), &["-i", "--env=V"], "Secret", "sECRET\n").prints("***\n");
}

#[test]
fn each_long_line_of_a_value_is_hidden_by_itself() {
    let value = "{\n  \"key\": 12345\n}";
    hides(value, "a {\r\n  \"key\": 12345\r\n} b", "a *** b");
    hides(value, "x{ \"key\": 12345 }", "x{ *** }");
    hides(value, r#"k="{\n  \"key\": 12345\n}""#, "k=\"***\"");
    // The base64 of the value with CRLF line ends.
    hides("first-line-1234\nsecond-line-5678", "Zmlyc3QtbGluZS0xMjM0DQpzZWNvbmQtbGluZS01Njc4DQo=", "***DQp***DQo=");
}

#[test]
fn secrets_that_overlap_become_one() {
    hides("abab", "xabababx abab abababab", "x***x *** ***");
    hides("aabaa", "aabaaabaabaa.", "***.");
    let dir = Dir::new().with("list", "abcdeX\r\n\r\nXprivate\r\n");
    redact_in(dir, &["--values=list", "--stats", "-e", r"te \w"], "", "abcdeXprivate end\n")
        .ends(0, "***nd\n")
        .says("1 repl");
}

#[test]
fn markup_inside_a_secret_goes_with_it_and_that_around_it_stays() {
    hides("hunter22", "@ \x1b[1mhun\x1b[0mter22\x1b[m ok\n", "@ \x1b[1m***\x1b[m ok\n");
    hides("hunter22", "hunter22\r100%\x1b]8;;http://u:hunter22.h\x07", "***\r100%\x1b]8;;http://u:***.h\x07");
    hides("hunter22", "@ stdout P k=hun\n@ stdout F ter22 ok\n", "@ stdout P k=*** ok\n");
    hides("hunter22", "@ 01O k=hun\n@ 01O+ter\n@ 01O+22\n@ 01O x\n", "@ 01O k=***\n@ 01O x\n");
    hides("hunter22", "j\ts\t@ hun^[[1mter22\n", "j\ts\t@ ***\n");
    hides("hunter22", "hun\x1b[8mha:note\x1b[0mter22", "***");
    hides("hunter22", "\x1b[8mhun\x1b[1mter22\x1b[0m", "\x1b[8m***\x1b[0m");
    let after_prefix = format!("{TIME} pin 12\nold\x1b[2Kpin 34\n");
    redact_in(Dir::new(), &["-e", r"^pin \d+$"], "", after_prefix).prints(format!("{TIME} ***\nold\x1b[2K***\n"));
}

#[test]
fn a_pattern_hides_its_secret_group_if_that_took_part() {
    let hidden = |pattern: &str, input: &str| redact_in(Dir::new(), &["--with=[x]", "-e", pattern], "", input);
    hidden(r"k=(?P<secret>\w+)|tok\d", "k=a tok1\n").prints("k=[x] [x]\n");
    hidden(r"(?<=(?P<secret>\d{4})) is the pin", "so 1234 is the pin\n").prints("so [x] is the pin\n");
    hidden(r"\s+tok\s+", "a\r\ntok\r\nb").prints("a\r\n[x]\r\nb");
    hidden(r"x*", "ab\n").prints("ab\n");
}

#[test]
fn a_rule_of_gitleaks_is_read_as_gitleaks_reads_it() {
    let with_rule = |rule: &str, input: &str| {
        let dir = Dir::new().with("rules", format!("title = 't'\n[[rules]]\nid = 'a'\nentropy = 9\n{rule}\n"));
        redact_in(dir, &["--rules=rules"], "", input)
    };
    with_rule(r"regex = '\bk[[:digit:]]{2}\b'", "密钥k12钥 xk12\n").prints("密钥***钥 xk12\n");
    with_rule(r"regex = '(?i)\bк=[\w-.]+\W'", "aК=k-.é\n").prints("a***\n");
    with_rule("regex = '(a)=(b)'\nsecretGroup = 2", "a=b\n").prints("a=***\n");
    with_rule(r"pattern = '\bk\d'", "密k1 k2\n").prints("密k1 ***\n");
    let keyed = "regex = '[0-9]{4}( acme)?'\nkeywords = ['none', 'Acme']";
    with_rule(keyed, "1111 x AC\x1b[mME\n2222\n").prints("1111 x AC\x1b[mME\n***\n");
    with_rule(keyed, "1111 2222 acme\n").prints("1111 ***\n");
}

#[test]
fn the_encoding_is_kept() {
    let wide = |text: &str| utf16(text, u16::to_le_bytes);
    redact_in(Dir::new(), &["--env=V"], "pä55", wide("\u{feff}é pä55\r\n")).prints(wide("\u{feff}é ***\r\n"));
    redact_in(Dir::new(), &["--env=V", "--encoding=cp1252"], "pä55", b"\xe9 p\xe455\n").prints(b"\xe9 ***\n");
    redact_in(Dir::new(), &["--env=V"], "pä55", b"p\xe455\n").says("--encoding");
}

#[test]
#[cfg(unix)]
fn what_is_decided_comes_out_at_once_and_the_rest_never_does_after_a_signal() {
    use std::io::{Read, Write};

    let mut child = crate::support::spawn(&["redact", "-e", r"(?s)BEGIN.*?END", "-e", r"(?:^|\n)?tok_\w+"]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for (written, shown) in
        [("9%\rone", "9%\rone"), ("\nUse tok_12? ", "\nUse ***? "), ("y\nnow BEGIN\nkey\n", "y\nnow ")]
    {
        input.write_all(written.as_bytes()).unwrap();
        let mut read = vec![0; shown.len()];
        output.read_exact(&mut read).unwrap();
        assert_eq!(String::from_utf8_lossy(&read), shown);
    }
    child.kill().unwrap();
    assert_eq!(output.read_to_end(&mut Vec::new()).unwrap(), 0);
    child.wait().unwrap();
}

#[test]
fn an_error_holds_back_what_was_undecided() {
    let text = format!("ok\nBEGIN\n{}END\n", "key\n".repeat(500));
    let packed = gzip(text.replace("END", "").as_bytes());
    pyre(&["redact", "-e", "(?s)BEGIN.*?END"], &packed[..packed.len() - 4]).fails("cut off").ends(2, "ok\n");
    let limited = ["redact", "--max-subject-size=1K", "--block-size=64", "-e", "(?s)BEGIN.*?END"];
    pyre(&limited, text).fails("--max-subject-size").ends(2, "ok\n");
}

#[test]
fn no_message_holds_a_secret() {
    assert!(
        !redact_in(Dir::new(), &["--env=V", "--debug"], "hunter22", "hunter22\n")
            .ends(0, "***\n")
            .stderr
            .contains("unter")
    );
    assert!(!pyre(&["redact", "--env=hunter22"], "").fails("not set").stderr.contains("hunter"));
    assert!(!pyre(&["redact", "--values=hunter22"], "").fails("--values").stderr.contains("hunter"));
    for slip in ["--regexp=hunter22(", "hunter22"] {
        let mut command = crate::support::command();
        command.args(["redact", "--env=V", slip]).env("V", "hunter22");
        assert!(!run(command, "").fails("***").stderr.contains("hunter"));
    }
    pyre(&["redact", "--env=NO_SUCH_VARIABLE"], "a\n").fails("NO_SUCH_VARIABLE").ends(2, "");
    redact_in(Dir::new(), &["--env=V"], "", "a\n").ends(0, "a\n").says("empty");
    pyre(&["redact"], "a\n").fails("--env");
}

#[test]
fn a_directory_is_taken_whole_but_for_git_and_what_cannot_be_edited_is_an_error() {
    let names = ["d/.env", "d/ignored.log", "d/blob", "d/.git/config"];
    let dir = names.iter().fold(Dir::new().with("d/.gitignore", "*.log\n"), |dir, name| dir.with(name, "\0tok_1\n"));
    dir.pyre(&["redact", "-e", r"tok_\d", "d"]).prints("\0***\n*.log\n\0***\n\0***\n");
    dir.pyre(&["redact", "--in-place", "--stats", "-e", r"tok_\d", "d"]).ends(0, "").says("3 replacements in 3 files");
    assert_eq!(names.map(|name| dir.read(name)), ["\0***\n", "\0***\n", "\0***\n", "\0tok_1\n"]);

    let dir = Dir::new().with("d/a.tar", tar(&[("a", b"tok_1\n")])).with("e/a.gz", gzip(b"tok_1\n"));
    dir.pyre(&["redact", "-e", r"tok_\d", "d"]).fails("unpack it").ends(2, "");
    dir.pyre(&["redact", "-e", r"tok_\d", "e"]).prints("***\n");
    dir.pyre(&["redact", "--in-place", "-e", "absent", "e"]).fails("decompress it");
    dir.pyre(&["redact", "--exit-status", "-e", "absent", "e"]).ends(1, "tok_1\n");
}

/// A log in one service's form, in which secrets are cut by colours and by continued lines.
struct PlantedLog {
    rng: fastrand::Rng,
    /// What starts a line, a piece that is continued, and a piece that continues one.
    prefixes: [String; 3],
    text: String,
    /// The text with `***` in place of each secret.
    expected: String,
}

impl PlantedLog {
    fn plain(&mut self, text: &str) {
        self.text += text;
        self.expected += text;
    }

    fn line(&mut self, secret: Option<&str>) {
        let words = ["make ", "\x1b[32mok\x1b[0m ", "10%\r", "é ", "#1 ", "a\\b ", "^[[1m ", "token? "];
        let is_continued = secret.is_some() && !self.prefixes[2].is_empty() && self.rng.bool();
        let start = self.prefixes[usize::from(is_continued)].clone();
        self.plain(&start);
        for _ in 0..self.rng.usize(..6) {
            let word = words[self.rng.usize(..words.len())];
            self.plain(word);
        }
        if let Some(secret) = secret {
            let seam = if is_continued { self.rng.usize(1..secret.find('\n').unwrap_or(secret.len())) } else { 0 };
            // With only its end cut, a key would match in the raw text up to the next key, and hide the lines between.
            let uncut_end = secret.find("-----END").unwrap_or(secret.len());
            for (at, character) in secret.char_indices() {
                if at > 0 && at == seam {
                    self.text += &format!("\n{}", self.prefixes[2]);
                } else if (1..uncut_end).contains(&at) && self.rng.usize(..12) == 0 {
                    self.text += ["\x1b[1m", "\x1b[m\x1b[K", "\x1b(B", "^[[31m"][self.rng.usize(..4)];
                }
                self.text.push(character);
                self.text += if character == '\n' { &self.prefixes[0] } else { "" };
            }
            self.expected += "***";
        }
        let end = [" done\n", "\n", "\r\n"][self.rng.usize(..3)];
        self.plain(end);
    }
}

#[test]
fn planted_secrets_go_and_all_else_stays() {
    const VALUE: &str = "s3cr:t/+value";
    let secrets = [
        VALUE,
        "s3cr%3At%2F%2Bvalue",
        r"s3cr:t\/\u002Bvalue",
        "czNjcjp0Lyt2YWx1Z",
        "tok_0123456789abcdef",
        "-----BEGIN KEY-----\nQUJD\nREVG\n-----END KEY-----",
    ];
    let rules = "[[rules]]\nid = 'a'\nregex = '\\btok_[0-9a-f]{16}\\b'\nkeywords = ['tok_']\n\
                 [[rules]]\nid = 'b'\nregex = '-----BEGIN KEY-----[\\s\\S]+?KEY-----'\n";
    let services = [
        ["", "", ""],
        ["@ ", "", ""],
        ["job\tstep\t@ ", "", ""],
        ["@ 01O ", "@ 01O ", "@ 01O+"],
        ["@ stdout F ", "@ stdout P ", "@ stdout F "],
    ];
    for (seed, prefixes) in (1..).zip(services) {
        let (rng, prefixes) = (fastrand::Rng::with_seed(seed), prefixes.map(|prefix| prefix.replace('@', TIME)));
        let mut log = PlantedLog { rng, prefixes, text: String::new(), expected: String::new() };
        // Enough for the two views to be searched side by side.
        while log.text.len() < 80_000 {
            let secret = secrets.get(log.rng.usize(..4 * secrets.len()));
            log.line(secret.copied());
        }
        let dir = Dir::new().with("rules", rules).with("in", &log.text);
        let command = |more: &[&str]| {
            let mut command = dir.command(&[&["redact", "--env=V", "--rules=rules"], more].concat());
            command.env("V", VALUE);
            command
        };
        // A pipe gives small blocks as they come, and so decides all that it can at each of their edges.
        for more in [&["in"][..], &["-j1", "--block-size=97", "in"], &["--block-size=509"]] {
            let output = String::from_utf8(run(command(more), &log.text).stdout).unwrap();
            let difference = output.lines().zip(log.expected.lines()).find(|(line, expected)| line != expected);
            assert!(output == log.expected, "seed {seed}, {more:?}: {difference:?}");
        }
    }
}
