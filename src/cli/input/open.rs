//! Opens an entry, and stacks the stages that it needs.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Once;

use super::extensions::{self, Packing};
use super::joined::joined;
use super::members::{Members, Scope};
use super::observations::Observations;
use super::options::Options;
use super::pipe_wait::PipeWait;
use super::reading::{DecodedText, Opened, Start, Unopened};
use super::stream::{Peeking, Stream};
use super::unpack::{self, Archive, Compression, Unpacked};
use super::walk::{Archives, Binaries, Entry, Failure, GlobMatch, MemberPath, Original};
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
    one_of_several: bool,
    /// What is wanted of it, if it was named as the archive of that.
    member: Option<MemberPath>,
}

/// What a stream has turned out to hold.
enum Content {
    Text { reading: DecodedText, compression: Option<Compression>, is_archive: bool },
    Archive(Members),
}

pub fn open(entry: Entry, options: &Options, one_of_several: bool) -> Result<Input, Unopened> {
    let mut member = None;
    let (path, walked, glob_match, target) = match entry {
        Entry::Failed(failure) => return Err(failure.into()),
        Entry::StandardInput => (None, false, GlobMatch::Neutral, None),
        Entry::Member(path) => (Some(member.insert(path).archive.clone()), false, GlobMatch::Neutral, None),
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
    let found = Found { name, walked, glob_match, live, one_of_several, member };
    let content = if cfg!(windows) && original.is_some() {
        found.content(Box::new(ClosedAtEnd(Some(file))), None, None, options)?
    } else if live {
        pipes::enlarge(&file);
        let may_wait = options.minds_binary
            || options.cutting.may_cut_lines
            || options.selection.archives == Archives::Directories;
        let wait = may_wait.then(|| PipeWait::with(&file)).flatten();
        found.content(bytes_in_order(file), None, wait, options)?
    } else {
        match Start::of_file(file, length, inherited, one_of_several, options).map_err(unreadable)? {
            Start::Plain(reading) => {
                found.check_name(Packing::Plain, options)?;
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
    /// Checks what the input has turned out to be against what its name says.
    fn check_name(&self, found: Packing, options: &Options) -> Result<(), Failure> {
        match &self.member {
            Some(member) if options.decoding.raw => Err(format!("{member}: --raw opens no archive")),
            Some(member) => {
                Err(format!("{member}: {} is neither a directory nor an archive that pyre reads", self.name.display()))
            }
            None if options.decoding.raw => Ok(()),
            None => {
                extensions::check(self.name_bytes(), found, !self.walked);
                Ok(())
            }
        }
        .map_err(Failure::Refused)
    }

    fn name_bytes(&self) -> &[u8] {
        self.name.as_os_str().as_encoded_bytes()
    }

    /// `file` has the same `bytes`, if they start as packed data does or end as a zip does.
    fn content(
        self,
        bytes: Stream,
        file: Option<File>,
        wait: Option<PipeWait>,
        options: &Options,
    ) -> Result<Content, Failure> {
        let pauses = wait.as_ref().filter(|_| options.cutting.may_cut_lines).and_then(PipeWait::pauses);
        let (bytes, selection) = (Peeking::new(bytes, self.live).minding_pauses(pauses.clone()), &options.selection);
        if options.decoding.raw {
            self.check_name(Packing::Plain, options)?;
            let reading = DecodedText::of_stream(bytes, wait.filter(|_| options.minds_binary), options);
            return Ok(Content::Text { reading, compression: None, is_archive: false });
        }
        let mut unpacked = unpack::unpack(bytes, options.line_end());
        let ends_as_zip = file.is_some() && unpacked.compression.is_none() && !unpacked.is_container();
        let as_directory = selection.archives == Archives::Directories || self.member.is_some();
        if as_directory {
            let has_more = || wait.as_ref().is_some_and(PipeWait::has_more);
            unpacked = if ends_as_zip { unpacked.into_zip() } else { unpacked.with_zip_in_stream(has_more) };
        }
        let is_passed_over = self.walked && selection.binaries != Binaries::Text && !options.decoding.null_data;
        if unpacked.is_zip_or_tar() && (as_directory || (selection.archives == Archives::Joined && !is_passed_over)) {
            return self.archive(unpacked, file, as_directory, options);
        }
        let (compression, is_archive) = (unpacked.compression, unpacked.is_zip_or_tar());
        let packing = match () {
            () if unpacked.is_container() || ends_as_zip => Packing::Archive,
            () if compression.is_some() => Packing::Compressed,
            () => Packing::Plain,
        };
        self.check_name(packing, options)?;
        if packing == Packing::Archive && selection.archives == Archives::Refused {
            let reason = "secrets inside an archive cannot be hidden; unpack it first";
            return Err(Failure::Refused(format!("{}: {reason}", self.name.display())));
        }
        if as_directory || !is_passed_over {
            unpacked.doubt_if_unread(self.name_bytes(), self.glob_match.is_wanted());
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
        let advice = match selection.archives {
            Archives::Bytes | Archives::Refused => "unpack it first",
            Archives::Joined => "--archives opens it",
            Archives::Directories => "save it to a file, uncompressed, and name that",
        };
        let bytes = unpacked.into_watched(self.name_bytes(), advice);
        let mut reading = DecodedText::of_stream(
            bytes.minding_pauses(pauses.filter(|_| compression.is_none())),
            wait.filter(|_| options.minds_binary),
            options,
        );
        reading.form.binary |= is_archive && is_passed_over;
        Ok(Content::Text { reading, compression, is_archive })
    }

    fn archive(
        self,
        unpacked: Unpacked,
        file: Option<File>,
        as_directory: bool,
        options: &Options,
    ) -> Result<Content, Failure> {
        let compression = unpacked.compression;
        // The path of a member asks for nothing else, not even for the bytes that precede a zip.
        let glob_match = if self.member.is_some() { GlobMatch::Unlisted } else { self.glob_match };
        let archive = Archive::open(self.name_bytes(), unpacked, file, glob_match)
            .map_err(|error| Failure::Refused(format!("{}: {}", self.name.display(), report::cause(&error))))?;
        if !as_directory {
            return Ok(Content::Text { reading: joined(archive, options), compression, is_archive: false });
        }
        let scope = self.member.map_or(Scope::All, |path| Scope::Named { path, one_of_several: self.one_of_several });
        Ok(Content::Archive(Members::new(self.name, archive, scope, self.live, options)))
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
