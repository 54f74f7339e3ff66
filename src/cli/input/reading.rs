//! Chooses how an input's text is read: a plain file as it lies, and anything else as a stream.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::OnceLock;

use pyre_engine::block::Separator;

use super::blocks::{Head, Mapping, Origin, Source, newline_separator};
use super::decode::{self, Form, IsComing, hole};
use super::observations::Observations;
use super::options::Options;
use super::pipe_wait::PipeWait;
use super::stream::{HEAD, Peeking, Stream};
use super::unpack;
use super::walk::{Binaries, Failure};
use crate::system::{Doubt, controls, large_page};

/// A file of so many bytes makes the run large, before its first buffer is allocated.
const LARGE_FILE: u64 = 1 << 20;

/// An input whose blocks can be taken.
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
    /// A file that a walk passes over, and the sign that this leaves.
    Unlisted(Observations),
    /// A binary file under `-I`, which counts as one without a match.
    Skipped(Box<Origin>),
}

impl From<Failure> for Unopened {
    fn from(failure: Failure) -> Unopened {
        Unopened::Failed(failure)
    }
}

/// The doubt about a binary file that `-I` has left out.
pub fn skipped_binary(name: impl Display) -> Doubt {
    Doubt::about_input(format_args!("{name}: it is binary, so -I skipped it; -a reads it")).only_if_strict()
}

impl Opened {
    /// Applies the rule for binary files. If a walk has found it, `walked` is the sign of passing it over.
    pub(super) fn unless_binary(self, walked: Option<Observations>, options: &Options) -> Result<Opened, Unopened> {
        match (options.selection.binaries, walked) {
            (Binaries::ReadIfNamed, Some(sign)) if self.origin.binary => {
                // The warning at the end of the run names no file.
                let name = self.origin.display();
                Doubt::about_input(format_args!("{name}: skipped, since it is no text")).only_if_strict().record();
                Err(Unopened::Unlisted(sign))
            }
            (Binaries::Skipped, _) if self.origin.binary => {
                skipped_binary(self.origin.display()).record();
                Err(Unopened::Skipped(Box::new(self.origin)))
            }
            _ => Ok(self),
        }
    }
}

pub struct DecodedText {
    pub form: Form,
    source: Source,
    size: Option<u64>,
}

/// What the start of a regular file has shown.
pub enum Start {
    Plain(DecodedText),
    /// It has to go through the stages that work on a stream.
    Bytes {
        bytes: Stream,
        /// The NULs that were passed over before them.
        hole: u64,
        /// The same bytes, to be read at offsets, if they start as packed data does or end as a zip does.
        file: Option<File>,
    },
}

impl DecodedText {
    /// Decodes bytes that have been unpacked. With a `wait`, a live input is given a moment to show if it is binary.
    pub fn of_stream(bytes: Peeking, wait: Option<PipeWait>, options: &Options) -> DecodedText {
        let (live, has_more) = (bytes.is_live(), || wait.as_ref().is_some_and(PipeWait::has_more));
        let pauses = bytes.pauses();
        let (form, text) = decode::open(bytes, wait.is_some().then_some(&has_more as IsComing), &options.decoding);
        // The decoder of another encoding may take bytes and give no text, so the pipe would not tell if a read has to wait.
        let pauses = pauses.filter(|_| form.spelling.charset.is_utf8());
        DecodedText { form, source: Source::stream(text, live, pauses), size: None }
    }

    pub fn of_text(form: Form, text: Stream, live: bool) -> DecodedText {
        DecodedText { form, source: Source::stream(text, live, None), size: None }
    }

    /// The input as a file of this name that nobody else reads or writes.
    pub fn named(self, name: Vec<u8>, one_of_several: bool, options: &Options) -> Opened {
        let DecodedText { form, source, size } = self;
        let separator = match () {
            () if options.decoding.null_data => Some(Separator::Nul),
            () if options.decoding.raw => Some(Separator::Lf),
            () => form.lone_returns.map(newline_separator),
        };
        let origin = Origin {
            shown_name: if options.escapes_names { controls::escaped(&name).into_owned() } else { name.clone() },
            name,
            job: None,
            anonymous: false,
            one_of_several,
            known_separator: separator.map_or_else(OnceLock::new, OnceLock::from),
            binary: form.binary,
            compression: None,
            hole: form.hole,
            spelling: form.spelling,
            changes: form.changes.filter(|_| !options.rendering.changes_text()),
            original: None,
            first_line_end: Default::default(),
        };
        Opened { origin, source, live: false, inherited: false, size }
    }
}

impl Start {
    /// An `inherited` file is read from where the last program left it.
    pub fn of_file(
        mut file: File,
        length: u64,
        inherited: bool,
        one_of_several: bool,
        options: &Options,
    ) -> io::Result<Start> {
        let start = if inherited { file.stream_position()? } else { 0 };
        let size = length.saturating_sub(start);
        if size >= LARGE_FILE {
            large_page::reserve();
        }
        let fits_a_block = size <= options.cutting.block_size as u64 && !inherited;
        let may_map = fits_a_block && !one_of_several && options.cutting.mapping != Mapping::Never;
        let head = match may_map.then(|| Head::map(&file, size)).flatten() {
            Some(head) => head,
            None => Head::read(&mut file, size, if fits_a_block { HEAD.max(size as usize) } else { HEAD })?,
        };
        if head.text().len() as u64 > size && !head.is_all() {
            // Its size is untrue, as under /proc, where a file is made anew for a read at another offset.
            let bytes = Cursor::new(head.text().to_vec()).chain(file);
            return Ok(Start::Bytes { bytes: Box::new(bytes), hole: 0, file: None });
        }
        if !hole::may_start(head.text(), &options.decoding) {
            return Start::from_head(file, start, size, head, fits_a_block, one_of_several, options);
        }
        let hole = hole::in_file(&file, start, &options.decoding)?;
        let (start, size) = (file.seek(SeekFrom::Start(start + hole))?, size.saturating_sub(hole));
        let head = Head::read(&mut file, size, HEAD)?;
        let mut found = Start::from_head(file, start, size, head, false, one_of_several, options)?;
        let (Start::Plain(DecodedText { form: Form { hole: passed, .. }, .. }) | Start::Bytes { hole: passed, .. }) =
            &mut found;
        *passed += hole;
        Ok(found)
    }

    /// `size` bytes of a file from `start` on, which begin with `head`. That may be its only block, if it `fits`.
    fn from_head(
        mut file: File,
        start: u64,
        size: u64,
        head: Head,
        fits: bool,
        one_of_several: bool,
        options: &Options,
    ) -> io::Result<Start> {
        let (is_all, whole) = (fits && head.is_all(), head.is_all().then(|| head.text()));
        let is_plain = options.decoding.raw
            || !(unpack::is_packed(head.text()) || unpack::ends_as_zip(&file, start + size, whole, one_of_several));
        let Some((form, watcher)) =
            is_plain.then(|| decode::plain_form(head.text(), is_all, &options.decoding)).flatten()
        else {
            file.seek(SeekFrom::Start(start))?;
            let same = (!is_plain && start == 0).then(|| file.try_clone()).transpose()?;
            return Ok(Start::Bytes { bytes: Box::new(file), hole: 0, file: same });
        };
        let mark = form.spelling.mark.len();
        let source = match is_all {
            true => Source::held(head, mark),
            false => Source::file(file, start + mark as u64, size, watcher, &options.cutting),
        };
        Ok(Start::Plain(DecodedText { form, source, size: Some(size) }))
    }
}
