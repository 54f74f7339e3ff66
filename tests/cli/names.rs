//! A name from an input stays text: it puts no escape, and no line of its own, into the output or a message.

use crate::archives::tar;
use crate::support::Dir;

const NAME: &str = "a\x1b[2J\n::error::x\u{9b}";
const SHOWN: &str = r"a\x1b[2J\n::error::x\x9b";

#[test]
fn the_controls_in_a_members_name_are_escaped_in_every_form() {
    let dir = Dir::new().with("t", tar(&[(NAME, b"hit\n")]));
    let search = |form: &str| dir.pyre(&["search", "--archives", form, "hit", "t"]);
    search("-n").prints(format!("t/{SHOWN}:1:hit\n"));
    search("-c").prints(format!("t/{SHOWN}:1\n"));
    search("-lZ").prints(format!("t/{SHOWN}\0"));
    search("--csv").prints(format!("path,0\r\nt/{SHOWN},hit\r\n"));
    assert!(search("--json").stdout.starts_with(br#"{"path":"t/a\u001b[2J\n::error::x\u009b","#));
}

#[test]
fn a_message_is_one_line_whatever_it_quotes() {
    let dir = Dir::new().with("t", tar(&[(NAME, b"\x1f\x8b\x08"), (NAME, b"Rar!\x1a\x07")])).with("n", "1\x1b[2J\n");
    for layout in ["--archives", "-n"] {
        let run = dir.pyre(&["search", layout, "hit", "t"]);
        assert!(run.fails(SHOWN).stderr.lines().all(|line| line.starts_with("pyre: ") && !line.contains('\x1b')));
    }
    assert_eq!(dir.pyre(&["search", "hit", NAME]).fails(SHOWN).stderr.lines().count(), 1);
    assert!(!dir.pyre(&["findall", "--sum", ".+", "n"]).fails("line 1").stderr.contains('\x1b'));
}

#[cfg(unix)]
#[test]
fn a_files_name_reaches_a_script_as_it_is_and_the_log_of_a_gate_escaped() {
    let dir = Dir::new().with(NAME, "hit\n");
    dir.pyre(&["search", "-l", "hit", NAME]).prints(format!("{NAME}\n"));
    dir.pyre(&["search", "--strict", "-lZ", "hit", NAME]).prints(format!("{NAME}\0"));
    dir.pyre(&["search", "--forbid", "-l", "hit", NAME]).ends(1, format!("{SHOWN}\n"));
}
