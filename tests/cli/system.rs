//! What the operating system and the parent process may hand us, and results that must not pass for whole.

use crate::compressed::gzip;
use crate::support::{Dir, spawn};

#[test]
fn a_cut_off_input_gets_no_count_no_listing_and_no_tally() {
    let packed = gzip((0..20_000).map(|number| format!("line {number}\n")).collect::<String>().as_bytes());
    let dir = Dir::new().with("cut", &packed[..packed.len() / 2]).with("whole", "line\n");
    dir.pyre(&["search", "-c", "line", "cut", "whole"]).ends(2, "whole:1\n").says("cut off");
    dir.pyre(&["search", "-L", "absent", "cut", "whole"]).ends(2, "whole\n");
    dir.pyre(&["findall", "--tally", "line", "cut", "whole"]).ends(2, "");
    dir.pyre(&["search", "-s", "absent", "cut"]).fails("cut off");
}

#[test]
fn an_error_outlives_a_closed_pipe() {
    let dir = Dir::new().with("long", "line\n".repeat(500_000));
    let [missing, long] = ["missing", "long"].map(|name| dir.path(name).into_os_string().into_string().unwrap());
    for (paths, status) in [(&[&*missing, &*long][..], 2), (&["-s", &*missing, &*long], 2), (&[&*long], 0)] {
        let mut child = spawn(&[&["search", "line"], paths].concat());
        drop(child.stdout.take());
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(status), "{paths:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_input_that_does_not_block_is_waited_for() {
    use std::io::Write;
    use std::os::fd::OwnedFd;
    use std::process::Stdio;

    let dir = Dir::new().with("file", "a\nb\n");
    for arguments in [&["search", "a"][..], &["search", "-f", "-", "file"]] {
        let (mut ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let child = dir.command(arguments).stdin(OwnedFd::from(theirs)).stdout(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(300));
        ours.write_all(b"a\n").unwrap();
        drop(ours);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"a\n"[..]));
    }
}

#[cfg(unix)]
#[test]
#[allow(unsafe_code)]
fn a_command_has_its_status_though_the_parent_ignores_sigchld() {
    use std::os::unix::process::CommandExt;

    let run = |script| {
        let mut command = Dir::new().command(&["sub", "--exec", "a", script]);
        // SAFETY: `signal` may be called between `fork` and `exec`.
        unsafe { command.current_dir("/").pre_exec(|| Ok(_ = libc::signal(libc::SIGCHLD, libc::SIG_IGN))) };
        crate::support::run(command, "a\n")
    };
    run("echo b").prints("b\n");
    run("exit 3").fails("exit status: 3");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn a_large_file_of_the_kernels_is_read_once_and_in_order() {
    let dir = Dir::new();
    for path in [&["/proc/kallsyms"][..], &["-g", "kallsyms", "-g", "!*/", "/proc"]] {
        let mut strace = std::process::Command::new("strace");
        strace.args(["-f", "-P", "/proc/kallsyms", "-e", "trace=read,pread64,lseek", "-o"]).arg(dir.path("calls"));
        strace.args([env!("CARGO_BIN_EXE_pyre"), "search", "-c", "."]).args(path);
        crate::support::run(strace, "");
        let calls = dir.read("calls").to_string();
        assert!(
            calls.matches(" read(").count() > 16 && !calls.contains("pread64(") && !calls.contains("lseek("),
            "{path:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script"]
fn a_dumb_terminal_gets_no_escape() {
    let dir = Dir::new().with("file", "abc\n");
    let has_escapes = |terminal: &str, line: &str| {
        let mut script = std::process::Command::new("script");
        script.args(["-qc", line, "/dev/null"]).env("PYRE", env!("CARGO_BIN_EXE_pyre")).env_remove("NO_COLOR");
        script.env("TERM", terminal).env("CI", "true").env("SHELL", "/bin/sh").current_dir(dir.path(""));
        crate::support::run(script, "").stdout.contains(&0x1b)
    };
    let with_progress = r#"(seq 200000; sleep 3) | "$PYRE" search -c a >count"#;
    for line in [r#""$PYRE" search b file"#, r#""$PYRE" search --help"#, with_progress] {
        assert!(has_escapes("xterm", line) && !has_escapes("dumb", line), "{line}");
    }
}
