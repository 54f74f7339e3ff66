//! The members of an archive as inputs, each by itself.

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::copies::Copies;
use super::observations::Observations;
use super::options::Options;
use super::reading::{DecodedText, Opened, Unopened};
use super::render;
use super::stream::Peeking;
use super::unpack::{Archive, Member};
use super::walk::{Failure, GlobMatch, MemberPath, Place};
use crate::system::{Doubt, controls, report};

/// An archive that is taken for a directory.
pub struct Members {
    path: PathBuf,
    archive: Archive,
    scope: Scope,
    copies: Copies,
    live: bool,
    /// Found ahead, since it tells whether a named path is that of a file or of a folder.
    first: Option<Listed>,
}

/// Which members are asked for.
pub enum Scope {
    All,
    /// The one with this path, or those under it. The path may be `one_of_several` operands.
    Named {
        path: MemberPath,
        one_of_several: bool,
    },
}

/// A member that has been found, and that any thread can open.
pub struct Listed {
    name: Vec<u8>,
    member: Member,
    live: bool,
    /// Whether the command line names this very member, which is then read as a named file is.
    is_named: bool,
    one_of_several: bool,
}

impl Members {
    pub(super) fn new(path: &Path, archive: Archive, scope: Scope, live: bool, options: &Options) -> Members {
        let mut members =
            Members { path: path.to_owned(), archive, scope, copies: Copies::new(options), live, first: None };
        let saw_below = Cell::new(false);
        members.first = members.find(options, &saw_below);
        if members.first.is_none() {
            members.first = members.report_none(saw_below.get(), options);
        }
        members
    }

    /// Whether they are printed under their names, as the files of a directory are.
    pub fn are_several(&self) -> bool {
        self.first.as_ref().is_none_or(|first| first.one_of_several)
    }

    pub fn next(&mut self, options: &Options) -> Option<Listed> {
        self.first.take().or_else(|| self.find(options, &Cell::default()))
    }

    /// Sets `saw_below` if a member lies under a named path, whether or not the globs leave it out.
    fn find(&mut self, options: &Options, saw_below: &Cell<bool>) -> Option<Listed> {
        let judge = |name: &[u8]| match self.scope.place_of(name) {
            Place::Below => {
                saw_below.set(true);
                options.selection.of_member(&self.path, name)
            }
            Place::Same => GlobMatch::Neutral,
            Place::Above => GlobMatch::Unlisted,
            Place::Elsewhere => GlobMatch::Excluded,
        };
        let member = self.archive.next_member(judge)?;
        let member = self.copies.watch(&self.archive, member);
        let is_named = self.scope.place_of(&member.name) == Place::Same;
        let one_of_several = !(is_named && matches!(self.scope, Scope::Named { one_of_several: false, .. }));
        Some(Listed { name: self.archive.path_of(&member.name), member, live: self.live, is_named, one_of_several })
    }

    /// Having no member to read is an error for a path that names nothing, and otherwise a doubt.
    fn report_none(&self, saw_below: bool, options: &Options) -> Option<Listed> {
        match &self.scope {
            Scope::Named { path, .. } if !saw_below => {
                let bytes = Err(io::Error::other("the archive has no regular file of this name"));
                let (name, member) = (path.to_string().into(), Member { name: Vec::new(), bytes, is_exclusive: false });
                return Some(Listed { name, member, live: false, is_named: true, one_of_several: false });
            }
            _ if options.selection.has_globs() => {}
            _ => {
                let name = self.path.display();
                Doubt::about_input(format_args!("{name}: the archive has no file")).only_if_strict().record();
            }
        }
        None
    }
}

impl Scope {
    fn place_of(&self, member: &[u8]) -> Place {
        match self {
            Scope::All => Place::Below,
            Scope::Named { path, .. } => path.place_of(member),
        }
    }
}

impl Listed {
    /// Whether it must be done with before the next is asked for.
    pub fn is_exclusive(&self) -> bool {
        self.member.is_exclusive
    }

    pub fn open(self, options: &Options) -> Result<Opened, Unopened> {
        let Listed { name, member, live, is_named, one_of_several } = self;
        let job = render::job_of_member(&member.name).map(|(job, _)| job.into());
        let bytes =
            member.bytes.map_err(|error| Failure::Refused(format!("{}: {}", name.as_bstr(), report::cause(&error))))?;
        let mut bytes = Peeking::new(bytes, false);
        let job = job.filter(|_| bytes.decide(|sample| Some(render::starts_as_job_log(sample.bytes))));
        let text = DecodedText::of_stream(bytes, None, options);
        let mut opened = text.named(name, one_of_several, options);
        opened.origin.shown_name = controls::escaped(&opened.origin.name).into_owned();
        opened.origin.job = job;
        Opened { live, ..opened }.unless_binary((!is_named).then_some(Observations::SKIPPED_BINARY), options)
    }
}
