//! Opens an input, and chooses how it is read.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use pyre_engine::block::Separator;

use super::blocks::{Head, Mapping, Origin, Source};
use super::decode::{self, Form, IsComing};
use super::options::Options;
use super::pipe_wait::PipeWait;
use super::stream::{HEAD, Peeking};
use super::unpack::{self, Compression};
use super::walk::{Binaries, Entry, Failure, Original};
use crate::system::{is_standard_output, pipes, standard_input};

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
    let (live, inherited) = (!metadata.is_file(), path.is_none());
    if !live && is_standard_output(&metadata) {
        let reason = "this input is also the output; write to another file, or use sub --in-place";
        return Err(Failure::Refused(format!("{}: {reason}", name.display())).into());
    }
    let Reading { compression, form, source, size } = match live {
        true => {
            pipes::enlarge(&file);
            Reading::of_stream(file, true, options)
        }
        false => Reading::of_file(file, metadata.len(), inherited, one_of_several, options).map_err(unreadable)?,
    };
    let is_clean = source.is_clean(|| options.thread_count());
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
        spelling: form.spelling,
        original: target.filter(|_| !live).map(|target| Box::new(Original { target: *target, metadata })),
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
}

impl Reading {
    fn of_stream(file: File, live: bool, options: &Options) -> Reading {
        let wait = (live && options.minds_binary).then(|| PipeWait::with(&file)).flatten();
        let has_more = || wait.as_ref().is_some_and(PipeWait::has_more);
        let bytes = Peeking::new(Box::new(file), live);
        let (compression, bytes) = if options.decoding.raw { (None, bytes) } else { unpack::decompress(bytes) };
        let (form, text) = decode::open(bytes, wait.is_some().then_some(&has_more as IsComing), &options.decoding);
        Reading { compression, form, source: Source::stream(text, live), size: None }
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
        let is_plain = options.decoding.raw || !unpack::is_packed(head.text());
        let Some(form) = is_plain.then(|| decode::plain_form(head.text(), &options.decoding)).flatten() else {
            file.seek(SeekFrom::Start(start))?;
            return Ok(Reading::of_stream(file, false, options));
        };
        let mark = form.spelling.mark.len();
        let source = match fits_a_block && head.is_all() {
            true => Source::held(head, mark),
            false => Source::file(file, start + mark as u64, size, &options.cutting)?,
        };
        Ok(Reading { compression: None, form, source, size: Some(size) })
    }
}
