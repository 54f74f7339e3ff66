//! Runs `pyre` and checks what it did: `pyre(&["search", "a"], "a\nb\n").prints("a\n")`.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::thread;

use bstr::ByteSlice;

/// The binary, shielded from the settings of whoever runs the tests.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pyre"));
    command.env_remove("NO_COLOR").env("LC_ALL", "C.UTF-8");
    command
}

/// Runs `command` to its end, with `input` on a pipe to its standard input.
pub fn run(command: Command, input: impl AsRef<[u8]>) -> Run {
    run_on_bytes(command, input.as_ref())
}

fn run_on_bytes(mut command: Command, input: &[u8]) -> Run {
    /// A pipe takes so many bytes at once on every system. More need a thread, since the output must be read meanwhile.
    const SURELY_FITS: usize = 512;

    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("pyre starts");
    let mut stdin = child.stdin.take().unwrap();
    // The write fails if the command ends without reading all of its input.
    let mut write = move || drop(stdin.write_all(input));
    let Output { status, stdout, stderr } = thread::scope(|scope| {
        if input.len() <= SURELY_FITS {
            write();
            drop(write);
        } else {
            scope.spawn(write);
        }
        child.wait_with_output().unwrap()
    });
    Run { status: status.code(), stdout, stderr: String::from_utf8_lossy(&stderr).into_owned() }
}

/// Runs `pyre ARGS` with `input` on its standard input.
pub fn pyre(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Run {
    let mut command = command();
    command.args(args);
    run(command, input)
}

/// Starts `pyre ARGS`, with a pipe for each of its streams.
pub fn spawn(args: &[&str]) -> Child {
    let mut command = command();
    #[cfg(unix)]
    restore_interrupt(&mut command);
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Tests that run as a shell's background job ignore Ctrl-C, and pyre would inherit that.
#[cfg(unix)]
#[allow(unsafe_code)]
fn restore_interrupt(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_DFL))) };
}

/// A finished run.
#[derive(PartialEq)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    /// Status 0, exactly this output, and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, expected: impl AsRef<[u8]>) {
        self.ends(0, expected);
        assert_eq!(self.stderr, "");
    }

    /// Status 1, and nothing written.
    #[track_caller]
    pub fn finds_nothing(&self) {
        self.ends(1, "");
        assert_eq!(self.stderr, "");
    }

    /// Status 2, with `words` on standard error.
    #[track_caller]
    pub fn fails(&self, words: &str) -> &Run {
        assert_eq!(self.status, Some(2), "{self:?}");
        self.says(words)
    }

    /// This status and exactly this output, whatever is on standard error.
    #[track_caller]
    pub fn ends(&self, status: i32, expected: impl AsRef<[u8]>) -> &Run {
        let (printed, expected) = (with_slashes(&self.stdout), with_slashes(expected.as_ref()));
        assert_eq!((self.status, printed.as_bstr()), (Some(status), expected.as_bstr()), "{}", self.stderr);
        self
    }

    /// `words` are on standard error.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Run {
        assert!(self.stderr.contains(words), "no {words:?} in {self:?}");
        self
    }
}

/// On Windows a walk joins names with a backslash.
fn with_slashes(output: &[u8]) -> Vec<u8> {
    if cfg!(windows) { output.replace("\\", "/") } else { output.to_vec() }
}

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "status {:?}, stdout {:?}, stderr {:?}", self.status, self.stdout.as_bstr(), self.stderr)
    }
}

/// A temporary directory in which to run `pyre`.
pub struct Dir(tempfile::TempDir);

impl Dir {
    pub fn new() -> Dir {
        Dir(tempfile::tempdir().expect("a temporary directory"))
    }

    /// Adds a file, and the folders on the way to it.
    pub fn with(self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Dir {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: impl AsRef<Path>) -> bstr::BString {
        fs::read(self.path(name)).unwrap().into()
    }

    /// `pyre ARGS`, set to run in this directory.
    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = command();
        command.args(args).current_dir(self.0.path());
        command
    }

    /// Runs a script of `sh` in this directory. `$0` is pyre.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_pyre")]).current_dir(self.0.path()).env("LC_ALL", "C.UTF-8");
        run(shell, "")
    }

    /// Runs `pyre ARGS` in this directory, with an empty standard input.
    pub fn pyre(&self, args: &[impl AsRef<OsStr>]) -> Run {
        run(self.command(args), "")
    }
}
