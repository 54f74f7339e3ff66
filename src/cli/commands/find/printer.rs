//! What lines and rows share: where they go, and the prefix before each.

use pyre_engine::block::{Query, Subject};

use super::Finder;
use super::lines::Mark;
use crate::commands::common::Viewer;
use crate::input::blocks::{Block, Layout, LineCounter, Origin};
use crate::job::{Find, Prefix, Report};
use crate::matching::Scanners;
use crate::output::rows::tally::Tally;
use crate::output::{Ink, Out, Palette, Snippet};
use crate::pipeline::Stop;

/// Why a subject is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

/// What a thread keeps for printing.
pub struct Workspace<'a> {
    pub scanners: Scanners<'a>,
    pub viewer: Viewer,
    /// The matches in the subject that is being printed, if colour or a column needs them.
    pub marks: Vec<Mark>,
}

impl<'a> Workspace<'a> {
    pub fn new(query: &'a Query) -> Workspace<'a> {
        Workspace { scanners: Scanners::new(query), viewer: Viewer::default(), marks: Vec::new() }
    }
}

/// Prints from one block.
pub struct Printer<'p, 'w, 'o> {
    pub finder: &'p Finder<'p>,
    pub workspace: &'p mut Workspace<'w>,
    pub sink: Sink<'p, 'o>,
}

/// Where lines and rows go.
pub struct Sink<'p, 'o> {
    pub job: &'p Find,
    pub palette: &'p Palette,
    pub out: &'p mut Out<'o>,
    /// If there is one, each row is moved here as soon as it is complete.
    tally: Option<&'p mut Tally>,
    /// The input's name with what follows it, for each [`Role`], if it is printed.
    path: Option<[Snippet; 2]>,
}

/// Where a line or a match is. Only what the prefix shows is filled in.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub line: u64,
    pub column: Option<usize>,
    pub offset: u64,
}

impl<'p, 'w, 'o> Printer<'p, 'w, 'o> {
    pub fn new(
        finder: &'p Finder,
        workspace: &'p mut Workspace<'w>,
        origin: &Origin,
        out: &'p mut Out<'o>,
        tally: Option<&'p mut Tally>,
    ) -> Self {
        let (job, palette) = (finder.job, &finder.palette);
        let path = job.prefix.naming.names(origin.one_of_several).then(|| {
            [Role::Selected, Role::Context].map(|role| {
                let mut out = Out::default();
                path(palette, &job.prefix, origin, role.delimiter(), &mut out);
                Snippet::new(out.held())
            })
        });
        Printer { finder, workspace, sink: Sink { job, palette, out, tally, path } }
    }

    /// Prints one subject of `block`.
    #[inline]
    pub fn subject(
        &mut self,
        block: &Block,
        subject: Subject,
        lines: &mut LineCounter,
        role: Role,
    ) -> Result<(), Stop> {
        let job = self.sink.job;
        let line = match block.layout {
            _ if !job.prefix.line => 0,
            Layout::Lines => lines.pass_line(subject),
            _ => lines.line_at(subject.start),
        };
        let has_matches = (role == Role::Selected) != job.invert;
        let result = match &job.report {
            Report::Rows(rows) if has_matches => self.rows(rows, &block.only(subject, line), role, &mut 0),
            Report::Rows(rows) if rows.like_grep_o => Ok(()),
            _ => self.lines(block, subject, line, role, has_matches),
        };
        result.map_err(|stop| stop.shifted(subject.start))
    }
}

impl Sink<'_, '_> {
    #[inline]
    pub fn prefix(&mut self, role: Role, place: Place) {
        if let Some(path) = &self.path {
            self.out.snippet(&path[role as usize]);
        }
        let Prefix { line, offset, .. } = self.job.prefix;
        let mut number = |number: u64| {
            self.palette.paint(self.out, Ink::Position, |out| out.number(number));
            self.out.byte(role.delimiter());
        };
        if line {
            number(place.line);
        }
        if let Some(column) = place.column {
            number(column as u64);
        }
        if offset {
            number(place.offset);
        }
    }

    pub fn is_tallying(&self) -> bool {
        self.tally.is_some()
    }

    #[inline(always)]
    pub fn end_row(&mut self, terminator: &[u8]) {
        match (&mut self.tally, terminator) {
            (Some(tally), _) => {
                tally.add(self.out.held());
                self.out.clear();
            }
            (None, &[byte]) => self.out.byte(byte),
            (None, _) => self.out.push(terminator),
        }
    }
}

impl Role {
    fn delimiter(self) -> u8 {
        match self {
            Role::Selected => b':',
            Role::Context => b'-',
        }
    }
}

/// Writes the input's name, and then `delimiter` or the NUL of `-Z`.
pub fn path(palette: &Palette, prefix: &Prefix, origin: &Origin, delimiter: u8, out: &mut Out) {
    palette.paint(out, Ink::Path, |out| out.push(&origin.name));
    out.byte(if prefix.null_after_path { 0 } else { delimiter });
}
