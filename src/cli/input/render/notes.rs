//! What rendering learns of a block's lines besides their text, in words that are the same for all services.

use std::hash::{DefaultHasher, Hasher};

use super::time::Time;

/// Each list is in the order of the lines.
#[derive(Default)]
pub struct Notes {
    pub events: Vec<Placed<Event>>,
    pub times: Vec<Placed<Time>>,
    /// The lines that were joined from pieces, each with the number of its pieces after the first.
    pub joins: Vec<Placed<usize>>,
}

/// Something about the line that starts `at` a position of a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Placed<T> {
    pub at: usize,
    pub item: T,
}

/// What a line says about sections, jobs and scripts. `T` is a title or a job's name.
#[derive(Clone, Debug, PartialEq)]
pub enum Event<T = Box<[u8]>> {
    /// A section starts that runs to the next header.
    Start(T),
    /// One starts inside the current section, to which the `Close` with the same key returns.
    Open(T, Key),
    Close(Key),
    /// Up to the `EndInner` with the same key, the lines stay in the current section whatever headers they have.
    StartInner(Key),
    /// The same, because the lines of several sections are mixed.
    StartParallel(Key),
    EndInner(Key),
    /// Another log starts, in which nothing is open.
    Restart,
    /// The line has gh's columns, and the line before had others or none. A step that gh does not know has no title.
    Columns {
        job: T,
        step: Option<T>,
    },
    /// The line has no columns, and the line before had.
    NoColumns,
    Script(Script),
}

/// Where a line stands to the script that is echoed before a step runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Script {
    First,
    /// The last, if a script has begun.
    Last,
    /// No script has such a line, so any that lacks its end is over.
    Outside,
}

/// What ties the end of something to its start: a hash of its name, which may be of any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u64);

/// What a service writes into a line for its page, which does not show it.
#[derive(Debug, PartialEq)]
pub struct Marker<'a> {
    pub event: Option<Event>,
    /// The seconds since 1970, in digits.
    pub time: Option<&'a [u8]>,
}

impl Notes {
    pub const NONE: &Notes = &Notes { events: Vec::new(), times: Vec::new(), joins: Vec::new() };

    pub(super) fn clear(&mut self) {
        self.events.clear();
        self.times.clear();
        self.joins.clear();
    }
}

impl Key {
    pub fn of(name: &[u8]) -> Key {
        let mut hasher = DefaultHasher::new();
        hasher.write(name);
        Key(hasher.finish())
    }
}

impl<T> Event<T> {
    /// The same event with what `title` makes of its title, and `job` of its job's name.
    pub fn try_map<U, E>(
        &self,
        mut title: impl FnMut(&T) -> Result<U, E>,
        job: impl FnOnce(&T) -> Result<U, E>,
    ) -> Result<Event<U>, E> {
        Ok(match self {
            Event::Start(text) => Event::Start(title(text)?),
            Event::Open(text, key) => Event::Open(title(text)?, *key),
            Event::Columns { job: name, step } => {
                Event::Columns { job: job(name)?, step: step.as_ref().map(title).transpose()? }
            }
            &Event::Close(key) => Event::Close(key),
            &Event::StartInner(key) => Event::StartInner(key),
            &Event::StartParallel(key) => Event::StartParallel(key),
            &Event::EndInner(key) => Event::EndInner(key),
            &Event::Script(script) => Event::Script(script),
            Event::Restart => Event::Restart,
            Event::NoColumns => Event::NoColumns,
        })
    }
}
