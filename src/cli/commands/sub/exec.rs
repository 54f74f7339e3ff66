//! `sub --exec`: a shell command as the replacement.

use std::ffi::OsStr;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::thread;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;

/// Every pipe holds this much, so writing it cannot wait for the command.
const FITS_A_PIPE: usize = 512;

const WITHOUT_GROUPS: &str = "group with (?:...), and read the match from standard input";

/// Runs `script` and returns its output, less one final newline.
///
/// The match and the groups reach the shell as its input and its arguments, never as part of the script.
pub fn run<'a>(script: &OsStr, matched: &[u8], groups: impl Iterator<Item = &'a [u8]>) -> Result<Vec<u8>> {
    #[cfg(unix)]
    keep_exit_statuses();
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg("pyre").stdin(Stdio::piped()).stdout(Stdio::piped());
    for (group, number) in groups.zip(1..) {
        if group.contains(&0) {
            bail!("group {number} has a NUL byte, which no argument can hold; {WITHOUT_GROUPS}");
        }
        command.arg(group.to_os_str_lossy());
    }
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::ArgumentListTooLong => {
            bail!("the groups are too long to be a command's arguments; {WITHOUT_GROUPS}")
        }
        spawned => spawned.context("cannot run the --exec command with sh")?,
    };
    let mut stdin = child.stdin.take().expect("standard input is piped");
    // A command need not read its input, so a failed write is no error.
    let mut feed = move || _ = stdin.write_all(matched);
    let output = thread::scope(|scope| {
        if matched.len() <= FITS_A_PIPE {
            feed();
            drop(feed);
        } else {
            thread::Builder::new().spawn_scoped(scope, feed)?;
        }
        child.wait_with_output()
    });
    let mut output = output.context("cannot read the output of the --exec command")?;
    if !output.status.success() {
        bail!("the --exec command failed ({})", output.status);
    }
    output.stdout.pop_if(|byte| *byte == b'\n');
    Ok(output.stdout)
}

/// While SIGCHLD is ignored, as a parent may leave it, the system discards a command's status.
#[cfg(unix)]
#[allow(unsafe_code)]
fn keep_exit_statuses() {
    static DONE: std::sync::Once = std::sync::Once::new();
    // SAFETY: no handler is installed, and nothing else in the process has one for this signal.
    DONE.call_once(|| _ = unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) });
}
