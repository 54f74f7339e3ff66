//! Opens an input, and chooses how it is read.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::path::Path;
use std::sync::OnceLock;

use pyre_engine::block::Separator;

use super::decode::{self, Form, HEAD};
use super::patience::Patience;
use super::{Binaries, Entry};
use crate::blocks::{Head, Origin, Source};
use crate::edit::Original;
use crate::job::{Mapping, Run};
use crate::output::{self, report};
use crate::pipes;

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
    Refused(String),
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
        let (path, walked, target) = match self {
            Entry::Failed(failure) => return Err(failure),
            Entry::StandardInput => (None, false, None),
            Entry::Special(path) => (Some(path), false, None),
            Entry::File { path, walked, target } => (Some(path), walked, target),
        };
        let known_name = path.as_deref().or(run.label.as_ref().map(Path::new));
        let name = known_name.unwrap_or("(standard input)".as_ref());
        let unreadable = |error| Unopened::unreadable(name, &error);
        let file = path.as_deref().map_or_else(standard_input, File::open).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        let (live, inherited) = (!metadata.is_file(), path.is_none());
        if !live && is_standard_output(&metadata) {
            let reason = "this input is also the output; write to another file, or use sub --in-place";
            return Err(Unopened::Refused(format!("{}: {reason}", name.display())));
        }
        let Reading { form, source, size } = match live {
            true => {
                pipes::enlarge(&file);
                Reading::of_stream(file, true, run)
            }
            false => Reading::of_file(file, metadata.len(), inherited, one_of_several, run).map_err(unreadable)?,
        };
        let is_clean = source.is_clean(|| run.thread_count());
        let origin = Origin {
            name: name.as_os_str().as_encoded_bytes().to_vec(),
            anonymous: known_name.is_none(),
            one_of_several,
            separator: match () {
                () if run.decoding.null_data => Separator::Nul,
                () if run.decoding.raw || is_clean => Separator::Lf,
                () if form.lone_returns => Separator::AnyNewline,
                () => Separator::LfOrCrLf,
            },
            binary: form.binary,
            is_well_formed: is_clean,
            compression: form.compression,
            spelling: form.spelling,
            original: target.filter(|_| !live).map(|target| Box::new(Original { target: *target, metadata })),
            first_line_end: Default::default(),
        };
        match run.selection.binaries {
            Binaries::ReadIfNamed if origin.binary && walked => Err(Unopened::Unlisted),
            Binaries::Skipped if origin.binary => Err(Unopened::Skipped(Box::new(origin))),
            _ => Ok(Opened { origin, source, live, inherited, size }),
        }
    }
}

/// The way in which an input is read.
struct Reading {
    form: Form,
    source: Source,
    size: Option<u64>,
}

impl Reading {
    fn of_stream(file: File, live: bool, run: &Run) -> Reading {
        let (form, text) = match (live && run.minds_binary).then(|| Patience::with(&file)).flatten() {
            Some(patience) => decode::open_patiently(Box::new(file), &|| patience.is_rewarded(), &run.decoding),
            None => decode::open(Box::new(file), live, &run.decoding),
        };
        Reading { form, source: Source::stream(text, live), size: None }
    }

    /// An `inherited` file is read from where the last program left it.
    fn of_file(mut file: File, length: u64, inherited: bool, one_of_several: bool, run: &Run) -> io::Result<Reading> {
        let start = if inherited { file.stream_position()? } else { 0 };
        let size = length.saturating_sub(start);
        let fits_a_block = size <= run.cutting.block_size as u64 && !inherited;
        let may_map = fits_a_block && !one_of_several && run.cutting.mapping != Mapping::Never;
        let head = match may_map.then(|| Head::map(&file, size)).flatten() {
            Some(head) => head,
            None => Head::read(&mut file, size, if fits_a_block { HEAD.max(size as usize) } else { HEAD })?,
        };
        let Some(form) = decode::plain_form(head.text(), &run.decoding) else {
            file.seek(SeekFrom::Start(start))?;
            return Ok(Reading::of_stream(file, false, run));
        };
        let mark = form.spelling.mark.len();
        let source = match fits_a_block && head.is_all() {
            true => Source::held(head, mark),
            false => Source::file(file, start + mark as u64, size, &run.cutting)?,
        };
        Ok(Reading { form, source, size: Some(size) })
    }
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
#[cfg(unix)]
pub fn identity(file: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;

    Some((file.dev(), file.ino()))
}

#[cfg(not(unix))]
pub fn identity(_file: &Metadata) -> Option<(u64, u64)> {
    None
}
