//! Standard output, in large writes straight to the descriptor.

use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use super::{progress, report};

/// Small pieces are gathered until there is this much, which is what a pipe holds.
const GATHERED: usize = 64 << 10;

/// Standard output. A write that fails ends the process: no work is left that anybody could see,
/// and other threads may be waiting for input that never comes.
#[derive(Default)]
pub struct Stdout {
    gathered: Vec<u8>,
}

impl Stdout {
    pub fn write(&mut self, piece: &[u8]) {
        if piece.len() >= GATHERED / 2 {
            self.flush();
            return write_now(piece);
        }
        if self.gathered.len() + piece.len() > GATHERED {
            self.flush();
        }
        self.gathered.extend_from_slice(piece);
    }

    pub fn flush(&mut self) {
        write_now(&self.gathered);
        self.gathered.clear();
    }
}

fn write_now(mut bytes: &[u8]) {
    while !bytes.is_empty() {
        progress::before_output();
        match write_some(bytes) {
            Ok(0) => give_up(ErrorKind::WriteZero.into()),
            Ok(written) => bytes = &bytes[written..],
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // Some CI runners hand their children a pipe that does not block.
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            Err(error) => give_up(error),
        }
    }
}

fn give_up(error: io::Error) -> ! {
    if error.kind() == ErrorKind::BrokenPipe {
        progress::stop();
        std::process::exit(0);
    }
    report::error(format_args!("cannot write the output: {}", report::cause(&error)));
    std::process::exit(2)
}

/// The standard library's handle buffers by line, which would cost a search and a copy.
#[cfg(unix)]
fn write_some(bytes: &[u8]) -> io::Result<usize> {
    use std::fs::File;
    use std::os::fd::AsFd;
    use std::sync::OnceLock;

    static DESCRIPTOR: OnceLock<Option<File>> = OnceLock::new();
    match DESCRIPTOR.get_or_init(|| io::stdout().as_fd().try_clone_to_owned().ok().map(File::from)).as_ref() {
        Some(mut file) => file.write(bytes),
        None => write_buffered(bytes),
    }
}

#[cfg(not(unix))]
use write_buffered as write_some;

fn write_buffered(bytes: &[u8]) -> io::Result<usize> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write(bytes)?;
    stdout.flush().map(|()| written)
}
