//! Opens an entry, and stacks the stages that it needs.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Once;

use super::extensions::{self, Packing};
use super::members::{self, Members};
use super::observations::Observations;
use super::options::Options;
use super::pipe_wait::PipeWait;
use super::reading::{DecodedText, Opened, Start, Unopened};
use super::stream::{Peeking, Stream};
use super::unpack::{self, Archive, Compression};
use super::walk::{Archives, Binaries, Entry, Failure, GlobMatch, Original};
use crate::system::{
    Doubt, Inode, bytes_in_order, is_standard_output, long_paths, pipes, regular_metadata, report, standard_input,
};

pub enum Input {
    Text(Opened),
    /// An archive that is taken for a directory.
    Archive(Members),
}

/// How an entry came to be read.
struct Found<'a> {
    name: &'a Path,
    walked: bool,
    glob_match: GlobMatch,
    live: bool,
}

/// What a stream has turned out to hold.
enum Content {
    Text { reading: DecodedText, compression: Option<Compression>, is_archive: bool },
    Archive(Members),
}

pub fn open(entry: Entry, options: &Options, one_of_several: bool) -> Result<Input, Unopened> {
    let (path, walked, glob_match, target) = match entry {
        Entry::Failed(failure) => return Err(failure.into()),
        Entry::StandardInput => (None, false, GlobMatch::Neutral, None),
        Entry::Special(path) => (Some(path), false, GlobMatch::Neutral, None),
        Entry::File { path, walked, glob_match, target } => (Some(path), walked, glob_match, target),
    };
    let known_name = path.as_deref().or(options.label.as_ref().map(Path::new));
    let name = known_name.unwrap_or("(standard input)".as_ref());
    let unreadable = |error| Failure::unreadable(name, &error);
    let file = match path.as_deref().map_or_else(standard_input, long_paths::open) {
        Err(error) if glob_match == GlobMatch::Unlisted => {
            let (name, cause) = (name.display(), report::cause(&error));
            Doubt::about_input(format_args!("{name}: cannot tell if it is an archive: {cause}"))
                .only_if_strict()
                .record();
            return Err(Unopened::Unlisted(Observations::empty()));
        }
        opened => opened.map_err(unreadable)?,
    };
    let metadata = regular_metadata(&file).map_err(unreadable)?;
    // A named file that claims to be empty may be one of the kernel's, whose reads wait as a pipe's do.
    let (live, inherited) = (metadata.as_ref().is_none_or(|regular| regular.len() == 0 && !walked), path.is_none());
    if metadata.as_ref().is_some_and(|metadata| is_standard_output(&file, metadata)) {
        let reason = "this input is also the output; write to another file, or use sub --in-place";
        let refusal = Failure::Refused(format!("{}: {reason}", name.display()));
        return Err(if walked { Unopened::Unlisted(Observations::empty()) } else { refusal.into() });
    }
    let length = metadata.as_ref().map_or(0, Metadata::len);
    let original = target.zip(metadata).map(|(target, metadata)| {
        let identity = Inode::of(&file, &metadata).map(|inode| inode.identity);
        Box::new(Original { target: *target, metadata, identity })
    });
    let found = Found { name, walked, glob_match, live };
    let content = if cfg!(windows) && original.is_some() {
        found.content(Box::new(ClosedAtEnd(Some(file))), None, None, options)?
    } else if live {
        pipes::enlarge(&file);
        let wait = options.minds_binary.then(|| PipeWait::with(&file)).flatten();
        found.content(bytes_in_order(file), None, wait, options)?
    } else {
        match Start::of_file(file, length, inherited, one_of_several, options).map_err(unreadable)? {
            Start::Plain(reading) => {
                found.check_name(Packing::Plain, options);
                Content::Text { reading, compression: None, is_archive: false }
            }
            Start::Bytes { bytes, hole, file } => {
                let mut content = found.content(bytes, file, None, options)?;
                if let Content::Text { reading, .. } = &mut content {
                    reading.form.hole += hole;
                }
                content
            }
        }
    };
    let (reading, compression, is_archive) = match content {
        Content::Archive(members) => return Ok(Input::Archive(members)),
        Content::Text { .. } if glob_match == GlobMatch::Unlisted => {
            return Err(Unopened::Unlisted(Observations::empty()));
        }
        Content::Text { reading, compression, is_archive } => (reading, compression, is_archive),
    };
    let mut opened = Opened {
        live,
        inherited,
        ..reading.named(name.as_os_str().as_encoded_bytes().to_vec(), one_of_several, options)
    };
    (opened.origin.anonymous, opened.origin.compression) = (known_name.is_none(), compression);
    opened.origin.original = original;
    let sign = if is_archive { Observations::SKIPPED_ARCHIVE } else { Observations::SKIPPED_BINARY };
    opened.unless_binary(walked.then_some(sign), options).map(Input::Text)
}

impl Found<'_> {
    fn check_name(&self, found: Packing, options: &Options) {
        if !options.decoding.raw {
            extensions::check(self.name.as_os_str().as_encoded_bytes(), found, !self.walked);
        }
    }

    /// `file` has the same `bytes`, if it is there.
    fn content(
        &self,
        bytes: Stream,
        file: Option<File>,
        wait: Option<PipeWait>,
        options: &Options,
    ) -> Result<Content, Failure> {
        let (bytes, selection) = (Peeking::new(bytes, self.live), &options.selection);
        if options.decoding.raw {
            return Ok(Content::Text {
                reading: DecodedText::of_stream(bytes, wait, options),
                compression: None,
                is_archive: false,
            });
        }
        let unpacked = unpack::unpack(bytes, options.line_end());
        let (compression, is_archive) = (unpacked.compression, unpacked.is_zip_or_tar());
        let packing = match () {
            () if is_archive || unpacked.unread_format().is_some() => Packing::Archive,
            () if compression.is_some() => Packing::Compressed,
            () => Packing::Plain,
        };
        self.check_name(packing, options);
        let is_passed_over = self.walked && selection.binaries != Binaries::Text && !options.decoding.null_data;
        let as_directory = selection.archives == Archives::Directories;
        if is_archive && (as_directory || (selection.archives == Archives::Joined && !is_passed_over)) {
            let archive = Archive::open(unpacked, file, self.glob_match == GlobMatch::Included)
                .map_err(|error| Failure::Refused(format!("{}: {}", self.name.display(), report::cause(&error))))?;
            return Ok(match as_directory {
                true => Content::Archive(Members::new(self.name, archive, self.live)),
                false => Content::Text {
                    reading: members::joined(self.name, archive, options),
                    compression,
                    is_archive: false,
                },
            });
        }
        if let Some(format) = unpacked.unread_format().filter(|_| as_directory || !is_passed_over) {
            let doubt = members::unread_format(self.name.display(), format);
            if self.glob_match == GlobMatch::Unlisted { doubt.only_if_strict() } else { doubt }.record();
        }
        if is_archive && !is_passed_over {
            let name = self.name.display();
            if options.rendering.changes_text() {
                let reason = "sub does not look inside an archive, and rendering would destroy it; unpack it first";
                return Err(Failure::Refused(format!("{name}: {reason}")));
            }
            static TOLD: Once = Once::new();
            let advice = "sub takes an archive as plain bytes, and does not look inside; unpack it first";
            TOLD.call_once(|| Doubt::about_input(format_args!("{name}: {advice}")).record());
        }
        let mut reading = DecodedText::of_stream(unpacked.bytes, wait, options);
        reading.form.binary |= is_archive && is_passed_over;
        Ok(Content::Text { reading, compression, is_archive })
    }
}

/// Lets go of a file once it has been read. Windows can replace an open file only on some file systems.
struct ClosedAtEnd(Option<File>);

impl Read for ClosedAtEnd {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.0.as_mut().map_or(Ok(0), |file| file.read(room))?;
        if count == 0 && !room.is_empty() {
            self.0 = None;
        }
        Ok(count)
    }
}
