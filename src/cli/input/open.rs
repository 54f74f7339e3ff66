//! Opens an input, and chooses how it is read.

use std::fs::{File, Metadata};
use std::io::{self, Seek};
use std::path::Path;
use std::sync::OnceLock;

use pyre_engine::block::Separator;

use super::{Binaries, Entry};
use crate::blocks::{Head, Origin, Source};
use crate::job::Run;
use crate::output::{self, report};

const HEAD: usize = 64 << 10;

pub struct Opened {
    pub origin: Origin,
    pub source: Source,
    /// Whether a read may wait for a writer.
    pub live: bool,
    /// Whether other programs may read on from where we stop.
    pub inherited: bool,
    /// The bytes of its text, if a file's size tells.
    pub size: Option<u64>,
}

/// Why an entry gives no text. Each message starts with its name.
pub enum Unopened {
    Unreadable(String),
    /// A binary file that a walk passes over.
    Unlisted,
    /// A binary file under `-I`, which counts as one without a match.
    Skipped(Box<Origin>),
}

impl Unopened {
    pub(super) fn unreadable(path: &Path, error: &io::Error) -> Unopened {
        Unopened::Unreadable(format!("{}: {}", path.display(), report::cause(error)))
    }
}

impl Entry {
    pub fn open(self, run: &Run, one_of_several: bool) -> Result<Opened, Unopened> {
        let walked = matches!(self, Entry::Walked(_));
        let path = match self {
            Entry::Failed(failure) => return Err(failure),
            Entry::StandardInput => None,
            Entry::Named(path) | Entry::Special(path) | Entry::Walked(path) => Some(path),
        };
        let name = path.as_deref().or(run.label.as_ref().map(Path::new));
        let origin = Origin {
            name: name.map_or(&b"(standard input)"[..], |name| name.as_os_str().as_encoded_bytes()).to_vec(),
            anonymous: name.is_none(),
            one_of_several,
            separator: match () {
                () if run.null_data => Separator::Nul,
                () if run.raw => Separator::Lf,
                () => Separator::LfOrCrLf,
            },
            binary: false,
            first_line_end: Default::default(),
        };
        let opened = open(path.as_deref(), origin, run)
            .map_err(|error| Unopened::unreadable(name.unwrap_or("(standard input)".as_ref()), &error))?;
        match run.selection.binaries {
            Binaries::ReadIfNamed if opened.origin.binary && walked => Err(Unopened::Unlisted),
            Binaries::Skipped if opened.origin.binary => Err(Unopened::Skipped(Box::new(opened.origin))),
            _ => Ok(opened),
        }
    }
}

fn open(path: Option<&Path>, mut origin: Origin, run: &Run) -> io::Result<Opened> {
    let (mut file, inherited) = (path.map_or_else(standard_input, File::open)?, path.is_none());
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Ok(Opened { origin, source: Source::stream(Box::new(file), true), live: true, inherited, size: None });
    }
    if is_standard_output(&metadata) {
        return Err(io::Error::other("this input is also the output; write to another file, or use sub --in-place"));
    }
    let start = if inherited { file.stream_position()? } else { 0 };
    let size = metadata.len().saturating_sub(start);
    let fits_a_block = size <= run.cutting.block_size as u64 && !inherited;
    let head = Head::read(&mut file, size, if fits_a_block { HEAD.max(size as usize) } else { HEAD })?;
    origin.binary = !run.null_data && memchr::memchr(0, &head.text()[..HEAD.min(head.text().len())]).is_some();
    let source =
        if fits_a_block && head.is_all() { Source::held(head, 0) } else { Source::file(file, start, &run.cutting) };
    Ok(Opened { origin, source, live: false, inherited, size: Some(size) })
}

/// Without the standard library's buffer, which would read more than is used.
fn standard_input() -> io::Result<File> {
    #[cfg(unix)]
    let duplicate = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let duplicate = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    duplicate.map(File::from)
}

fn is_standard_output(file: &Metadata) -> bool {
    static OUTPUT: OnceLock<Option<(u64, u64)>> = OnceLock::new();
    OUTPUT.get_or_init(|| identity(&output::metadata()?)).is_some_and(|output| Some(output) == identity(file))
}

/// The device and the file's number on it, where the system tells.
pub fn identity(file: &Metadata) -> Option<(u64, u64)> {
    #[cfg(unix)]
    return Some((std::os::unix::fs::MetadataExt::dev(file), std::os::unix::fs::MetadataExt::ino(file)));
    #[cfg(not(unix))]
    None
}
