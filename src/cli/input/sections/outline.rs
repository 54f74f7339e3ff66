//! What is open at a line of an input, and how each event changes that.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::input::blocks::{Name, Stretch};
use crate::input::render::{Event, Key, Script};

/// Of sections that are never closed, the outermost are forgotten past this depth, or once their titles have so many
/// bytes, so that memory stays bounded.
const DEEPEST: usize = 256;
const MOST_TITLE_BYTES: usize = 1 << 20;

/// Where an input stands after some of its lines.
#[derive(Default)]
pub struct Outline {
    section: Option<Arc<Name>>,
    /// The sections that were opened inside another, the innermost last.
    open: VecDeque<Nesting>,
    /// The bytes of their enclosing titles.
    title_bytes: usize,
    /// The composite actions and parallel blocks that have begun. While there is one, the section stays.
    inner: VecDeque<Inner>,
    /// gh's last JOB and STEP, and whether the line has them.
    columns: Option<(Arc<Name>, Option<Arc<Name>>)>,
    has_columns: bool,
    /// The job of an archive's member, which is that of the lines without columns.
    pub(super) member_job: Option<Arc<Name>>,
    pub(super) is_script: bool,
    /// Whether a job has ended inside a composite action that hid a header.
    pub(super) had_unended_action: bool,
    /// Whether a range has opened and not closed or, with only an end to look for, whether that has been passed.
    pub(super) has_crossed: bool,
}

struct Nesting {
    key: Key,
    enclosing: Option<Arc<Name>>,
}

struct Inner {
    key: Key,
    is_parallel: bool,
    /// Whether a header inside it would have started a section.
    hides_header: bool,
}

/// What an event has done to the section.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    None,
    /// A section starts or resumes, or the lines start to have none.
    Begun,
    /// A wanted section is a parallel branch, and its lines are in one that is not wanted.
    WantedBranchMissed,
}

impl Outline {
    /// What holds for the lines from here on. `is_first` says if a section has just begun.
    pub(super) fn stretch(&self, is_first: bool) -> Stretch {
        let column = self.columns.as_ref().filter(|_| self.has_columns).map(|(job, _)| job);
        let job = column.or(self.member_job.as_ref()).cloned();
        Stretch { section: self.section.clone(), job, is_script: self.is_script, is_first }
    }

    /// Whether a composite action is open that, if it never ends, may have hidden later steps.
    pub(super) fn action_hides_header(&self) -> bool {
        let has_named_step = self.has_columns && matches!(self.columns, Some((_, Some(_))));
        !has_named_step && self.inner.front().is_some_and(|inner| inner.hides_header && !inner.is_parallel)
    }

    /// gh's STEP is the section only if the services' headers count, and not the user's own.
    pub(super) fn follow(&mut self, event: Event<Arc<Name>>, has_own_headers: bool) -> Change {
        match event {
            Event::Start(title) | Event::Open(title, _) if !self.inner.is_empty() => {
                self.inner[0].hides_header = true;
                let is_missed = title.is_wanted && !self.section.as_ref().is_some_and(|section| section.is_wanted);
                if is_missed && self.inner.iter().any(|inner| inner.is_parallel) {
                    return Change::WantedBranchMissed;
                }
            }
            Event::Start(title) => return self.begin(Some(title)),
            Event::Open(title, key) => {
                self.nest(key);
                return self.begin(Some(title));
            }
            Event::Close(key) if self.inner.is_empty() => return self.close(key),
            Event::Close(_) => {}
            Event::StartInner(key) => self.start_inner(key, false),
            Event::StartParallel(key) => self.start_inner(key, true),
            Event::EndInner(key) => {
                self.inner.truncate(self.inner.iter().rposition(|inner| inner.key == key).unwrap_or(DEEPEST))
            }
            Event::Restart => {
                self.had_unended_action |= self.action_hides_header();
                return self.restart(None);
            }
            Event::Columns { job, step } => {
                let columns = Some((job, step.clone()));
                self.has_columns = true;
                if columns != self.columns {
                    self.had_unended_action |= self.action_hides_header();
                    let old = std::mem::replace(&mut self.columns, columns);
                    self.is_script = false;
                    if !has_own_headers {
                        return self.restart(step);
                    }
                    if old.map(|(job, _)| job).as_ref() != self.columns.as_ref().map(|(job, _)| job) {
                        return Change::Begun;
                    }
                }
            }
            Event::NoColumns => self.has_columns = false,
            Event::Script(script) => self.is_script = script == Script::First,
        }
        Change::None
    }

    fn begin(&mut self, section: Option<Arc<Name>>) -> Change {
        self.section = section;
        Change::Begun
    }

    fn restart(&mut self, section: Option<Arc<Name>>) -> Change {
        self.open.clear();
        self.inner.clear();
        self.title_bytes = 0;
        self.begin(section)
    }

    fn nest(&mut self, key: Key) {
        while (self.open.len() == DEEPEST || self.title_bytes > MOST_TITLE_BYTES)
            && let Some(outermost) = self.open.pop_front()
        {
            self.title_bytes -= outermost.title_bytes();
        }
        let nesting = Nesting { key, enclosing: self.section.take() };
        self.title_bytes += nesting.title_bytes();
        self.open.push_back(nesting);
    }

    /// The sections that were opened inside the one of `key` end with it.
    fn close(&mut self, key: Key) -> Change {
        let Some(depth) = self.open.iter().rposition(|nesting| nesting.key == key) else { return Change::None };
        let enclosing = self.open[depth].enclosing.clone();
        self.title_bytes -= self.open.drain(depth..).map(|nesting| nesting.title_bytes()).sum::<usize>();
        self.begin(enclosing)
    }

    fn start_inner(&mut self, key: Key, is_parallel: bool) {
        if self.inner.len() == DEEPEST {
            self.inner.pop_front();
        }
        self.inner.push_back(Inner { key, is_parallel, hides_header: false });
    }
}

impl Nesting {
    fn title_bytes(&self) -> usize {
        self.enclosing.as_ref().map_or(0, |title| title.text.len())
    }
}
