//! `sub --exec`: a shell command as the replacement.

use std::env;
use std::ffi::OsStr;
use std::io::{ErrorKind, Write};
use std::path::Path;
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
    let groups: Vec<_> = groups.collect();
    if let Some(index) = groups.iter().position(|group| group.contains(&0)) {
        bail!("group {} has a NUL byte, which no argument can hold; {WITHOUT_GROUPS}", index + 1);
    }
    let mut command =
        if cfg!(windows) { through_environment(script, &groups) } else { with_arguments(script, &groups) };
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::ArgumentListTooLong => {
            bail!("the groups are too long to be a command's arguments; {WITHOUT_GROUPS}")
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("--exec runs its command with sh, which is not on the PATH; on Windows, Git for Windows has one")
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
    if output.stdout.pop_if(|byte| *byte == b'\n').is_some() && cfg!(windows) {
        output.stdout.pop_if(|byte| *byte == b'\r');
    }
    Ok(output.stdout)
}

fn with_arguments(script: &OsStr, groups: &[&[u8]]) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg("pyre").args(groups.iter().map(|group| group.to_os_str_lossy()));
    command
}

/// On Windows a command line is one text, in which `sh` would expand a group's quotes and wildcards.
fn through_environment(script: &OsStr, groups: &[&[u8]]) -> Command {
    // Git's installer does not put its shell on the PATH.
    let is_on_path =
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join("sh.exe").is_file());
    let gits = env::var_os("ProgramFiles").map(|folder| Path::new(&folder).join(r"Git\bin\sh.exe"));
    let mut command = Command::new(gits.filter(|_| !is_on_path).unwrap_or_else(|| "sh".into()));
    let mut opening = "set --".to_owned();
    for (group, number) in groups.iter().zip(1..) {
        command.env(format!("PYRE_GROUP_{number}"), group.to_os_str_lossy());
        opening += &format!(r#" "$PYRE_GROUP_{number}""#);
    }
    command.env("PYRE_SCRIPT", script).args(["-c", &format!(r#"{opening}; eval "$PYRE_SCRIPT""#), "pyre"]);
    command
}

/// While SIGCHLD is ignored, as a parent may leave it, the system discards a command's status.
#[cfg(unix)]
#[allow(unsafe_code)]
fn keep_exit_statuses() {
    static DONE: std::sync::Once = std::sync::Once::new();
    // SAFETY: no handler is installed, and nothing else in the process has one for this signal.
    DONE.call_once(|| _ = unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) });
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn groups_reach_the_shell_unchanged_either_way() {
        let groups: [&[u8]; 3] = [br#"it's "*" $(false) \"#, b"", b"a  b"];
        for start in [with_arguments, through_environment] {
            let output = start(r#"printf '<%s>' "$0" "$@""#.as_ref(), &groups).output().unwrap();
            assert_eq!(output.stdout.as_bstr(), r#"<pyre><it's "*" $(false) \><><a  b>"#);
        }
    }
}
