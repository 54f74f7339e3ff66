//! Finds and opens the inputs of a run.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Seek};
use std::os::fd::AsFd;

use pyre_engine::block::Separator;

use super::worker::Input;
use super::writer::Note;
use crate::blocks::{Origin, Source};
use crate::job::Run;
use crate::output::report;

pub struct Entries<'a>(std::slice::Iter<'a, OsString>, bool);

pub struct Entry(Option<OsString>);

impl<'a> Entries<'a> {
    pub fn new(run: &'a Run) -> Entries<'a> {
        Entries(run.paths.iter(), run.paths.is_empty())
    }

    pub fn several(&self) -> bool {
        self.0.len() > 1
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        if std::mem::take(&mut self.1) {
            return Some(Entry(None));
        }
        self.0.next().map(|path| Entry((path != "-").then(|| path.clone())))
    }
}

impl Entry {
    pub fn may_wait(&self) -> bool {
        self.0.is_none()
    }

    pub fn open<M: Default>(self, number: u64, run: &Run) -> Result<Input<M>, Option<Note>> {
        let name = self.0.clone().or(run.label.clone());
        let anonymous = name.is_none();
        let name = name.unwrap_or("(standard input)".into());
        let open = || {
            let mut file = match &self.0 {
                Some(path) => File::open(path)?,
                None => File::from(io::stdin().as_fd().try_clone_to_owned()?),
            };
            let metadata = file.metadata()?;
            let separator = if run.null_data {
                Separator::Nul
            } else if run.raw {
                Separator::Lf
            } else {
                Separator::LfOrCrLf
            };
            let origin = Origin {
                name: name.as_encoded_bytes().to_vec(),
                anonymous,
                one_of_several: run.paths.len() > 1,
                separator,
                binary: false,
                first_line_end: Default::default(),
            };
            let source = if metadata.is_file() {
                let start = file.stream_position()?;
                Source::file(file, start, &run.cutting)
            } else {
                Source::stream(Box::new(file), true)
            };
            let mut input = Input::new(number, origin, source);
            (input.live, input.inherited, input.size) = (!metadata.is_file(), self.0.is_none(), Some(metadata.len()));
            Ok(input)
        };
        open().map_err(|error: io::Error| {
            Some(Note::Unreadable(format!("{}: {}", name.display(), report::cause(&error))))
        })
    }
}
