//! Opens an input, and chooses how it is read.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use pyre_engine::block::Separator;

use super::blocks::{Head, Mapping, Origin, Source, Subjects};
use super::decode::{self, Form, IsComing, hole};
use super::options::Options;
use super::pipe_wait::PipeWait;
use super::stream::{HEAD, Peeking, Stream};
use super::unpack::{self, Compression};
use super::walk::{Binaries, Entry, Failure, Original};
use crate::system::{Blocking, is_standard_output, pipes, standard_input};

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

/// Why an entry gives no text.
pub enum Unopened {
    Failed(Failure),
    /// A binary file that a walk passes over.
    Unlisted,
    /// A binary file under `-I`, which counts as one without a match.
    Skipped(Box<Origin>),
}

impl From<Failure> for Unopened {
    fn from(failure: Failure) -> Unopened {
        Unopened::Failed(failure)
    }
}

pub fn open(entry: Entry, options: &Options, one_of_several: bool) -> Result<Opened, Unopened> {
    let (path, walked, target) = match entry {
        Entry::Failed(failure) => return Err(failure.into()),
        Entry::StandardInput => (None, false, None),
        Entry::Special(path) => (Some(path), false, None),
        Entry::File { path, walked, target } => (Some(path), walked, target),
    };
    let known_name = path.as_deref().or(options.label.as_ref().map(Path::new));
    let name = known_name.unwrap_or("(standard input)".as_ref());
    let unreadable = |error| Failure::unreadable(name, &error);
    let file = path.as_deref().map_or_else(standard_input, File::open).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    // A named file that claims to be empty may be one of the kernel's, whose reads wait as a pipe's do.
    let (live, inherited) = (!metadata.is_file() || (metadata.len() == 0 && !walked), path.is_none());
    if metadata.is_file() && is_standard_output(&metadata) {
        let reason = "this input is also the output; write to another file, or use sub --in-place";
        return Err(Failure::Refused(format!("{}: {reason}", name.display())).into());
    }
    let Reading { compression, form, source, size, is_clean } = match live {
        true => {
            pipes::enlarge(&file);
            let wait = options.minds_binary.then(|| PipeWait::with(&file)).flatten();
            Reading::of_stream(Box::new(Blocking(file)), true, wait, options)
        }
        false => Reading::of_file(file, metadata.len(), inherited, one_of_several, options).map_err(unreadable)?,
    };
    let origin = Origin {
        name: name.as_os_str().as_encoded_bytes().to_vec(),
        anonymous: known_name.is_none(),
        one_of_several,
        separator: match () {
            () if options.decoding.null_data => Separator::Nul,
            () if options.decoding.raw || is_clean => Separator::Lf,
            () if form.lone_returns => Separator::AnyNewline,
            () => Separator::LfOrCrLf,
        },
        binary: form.binary,
        is_well_formed: is_clean,
        compression,
        hole: form.hole,
        spelling: form.spelling,
        changes: form.changes.filter(|_| !options.rendering.changes_text()),
        original: target.filter(|_| metadata.is_file()).map(|target| Box::new(Original { target: *target, metadata })),
        first_line_end: Default::default(),
    };
    match options.selection.binaries {
        Binaries::ReadIfNamed if origin.binary && walked => Err(Unopened::Unlisted),
        Binaries::Skipped if origin.binary => Err(Unopened::Skipped(Box::new(origin))),
        _ => Ok(Opened { origin, source, live, inherited, size }),
    }
}

/// The way in which an input is read.
struct Reading {
    compression: Option<Compression>,
    form: Form,
    source: Source,
    size: Option<u64>,
    /// Whether all of it is known to be UTF-8 without a CR.
    is_clean: bool,
}

impl Reading {
    fn of_stream(bytes: Stream, live: bool, wait: Option<PipeWait>, options: &Options) -> Reading {
        let has_more = || wait.as_ref().is_some_and(PipeWait::has_more);
        let bytes = Peeking::new(bytes, live);
        let (compression, bytes) = if options.decoding.raw { (None, bytes) } else { unpack::decompress(bytes) };
        let (form, text) = decode::open(bytes, wait.is_some().then_some(&has_more as IsComing), &options.decoding);
        Reading { compression, form, source: Source::stream(text, live), size: None, is_clean: false }
    }

    /// An `inherited` file is read from where the last program left it.
    fn of_file(
        mut file: File,
        length: u64,
        inherited: bool,
        one_of_several: bool,
        options: &Options,
    ) -> io::Result<Reading> {
        let start = if inherited { file.stream_position()? } else { 0 };
        let size = length.saturating_sub(start);
        let fits_a_block = size <= options.cutting.block_size as u64 && !inherited;
        let may_map = fits_a_block && !one_of_several && options.cutting.mapping != Mapping::Never;
        let head = match may_map.then(|| Head::map(&file, size)).flatten() {
            Some(head) => head,
            None => Head::read(&mut file, size, if fits_a_block { HEAD.max(size as usize) } else { HEAD })?,
        };
        if head.text().len() as u64 > size && !head.is_all() {
            // Its size is untrue, as under /proc, where a file is made anew for a read at another offset.
            let bytes = Cursor::new(head.text().to_vec()).chain(file);
            return Ok(Reading::of_stream(Box::new(bytes), false, None, options));
        }
        if !hole::may_start(head.text(), &options.decoding) {
            return Reading::from_head(file, start, size, head, fits_a_block, options);
        }
        let hole = hole::in_file(&file, start, &options.decoding)?;
        let (start, size) = (file.seek(SeekFrom::Start(start + hole))?, size.saturating_sub(hole));
        let head = Head::read(&mut file, size, HEAD)?;
        let mut reading = Reading::from_head(file, start, size, head, false, options)?;
        reading.form.hole += hole;
        Ok(reading)
    }

    /// `size` bytes of a file from `start` on, which begin with `head`. That may be its only block, if it `fits`.
    fn from_head(
        mut file: File,
        start: u64,
        size: u64,
        head: Head,
        fits: bool,
        options: &Options,
    ) -> io::Result<Reading> {
        let (is_all, is_plain) = (fits && head.is_all(), options.decoding.raw || !unpack::is_packed(head.text()));
        let Some((form, watcher)) =
            is_plain.then(|| decode::plain_form(head.text(), is_all, &options.decoding)).flatten()
        else {
            file.seek(SeekFrom::Start(start))?;
            return Ok(Reading::of_stream(Box::new(file), false, None, options));
        };
        let mark = form.spelling.mark.len();
        let (source, is_clean) = match options.cutting.subjects {
            _ if is_all => (Source::held(head, mark), false),
            Subjects::Whole => {
                Source::whole_file(file, start + mark as u64, watcher, &options.cutting, || options.thread_count())?
            }
            _ => (Source::file(file, start + mark as u64, size, watcher, &options.cutting), false),
        };
        Ok(Reading { compression: None, form, source, size: Some(size), is_clean })
    }
}
