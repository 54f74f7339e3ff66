//! How long each stretch of an input lasts: from its first time to that of the next stretch of its job, titled or not, or
//! else to its own last time. Stretches that have no time are passed over.
//!
//! Rows come out in the order of their lines. So the last stretch of a job, for which another may yet come, holds back
//! those after it until the input ends.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;

use crate::input::blocks::{Name, Stretch};
use crate::input::render::Time;
use crate::output::rows::ContentsRow;

/// When the stretches that are held back take more bytes, the first is taken to be the last of its job.
const MOST_HELD_BYTES: usize = 4 << 20;

#[derive(Default)]
pub struct Timeline {
    /// The stretches that have not been given out. The last is still open, unless the input has ended.
    held: VecDeque<Entry>,
    held_bytes: usize,
    /// How many have been given out. The numbers below count those too.
    given: usize,
    /// The number of each job's last stretch that has a time, if that is held.
    last_of_job: HashMap<Option<Arc<Name>>, usize>,
    has_ended: bool,
}

struct Entry {
    line: u64,
    job: Option<Arc<Name>>,
    title: Option<Arc<Name>>,
    first: Option<Time>,
    /// The last time of its own lines, and then that to which it has lasted.
    last: Option<Time>,
    is_settled: bool,
}

impl Timeline {
    pub fn is_empty(&self) -> bool {
        self.held.is_empty()
    }

    /// Opens the stretch that starts on `line`.
    pub fn begin(&mut self, line: u64, stretch: &Stretch) {
        if let Some(ended) = self.held.back_mut() {
            ended.is_settled = ended.first.is_none();
        }
        let (job, title) = (stretch.job.clone(), stretch.section.clone());
        let entry = Entry { line, job, title, first: None, last: None, is_settled: false };
        self.held_bytes += entry.bytes();
        self.held.push_back(entry);
    }

    /// Takes the first and last time of some more lines of the open stretch.
    pub fn add_times(&mut self, first: Time, last: Time) {
        let Some(open) = self.held.back_mut() else { return };
        open.last = Some(last);
        if open.first.is_none() {
            open.first = Some(first);
            if let Some(earlier) = self.last_of_job.insert(open.job.clone(), self.given + self.held.len() - 1) {
                self.held[earlier - self.given].settle(first);
            }
        }
    }

    pub fn end(&mut self) {
        self.has_ended = true;
    }

    /// The input ends early, so nobody knows how long the open stretch has lasted.
    pub fn cut_off(&mut self) {
        self.held.back_mut().into_iter().for_each(|open| open.last = None);
        self.end();
    }

    /// Gives out the titled stretches whose length is known.
    pub fn settled(&mut self) -> impl Iterator<Item = ContentsRow> {
        std::iter::from_fn(|| self.pop()).filter_map(|Entry { line, job, title, first, last, .. }| {
            let seconds = first.zip(last).and_then(|(first, last)| last.seconds_since(&first));
            Some(ContentsRow { line, job, title: title?, time: first, seconds })
        })
    }

    fn pop(&mut self) -> Option<Entry> {
        let is_forced = self.has_ended || (self.held_bytes > MOST_HELD_BYTES && self.held.len() > 2);
        if !(self.held.front()?.is_settled || is_forced) {
            return None;
        }
        let entry = self.held.pop_front()?;
        if self.last_of_job.get(&entry.job) == Some(&self.given) {
            self.last_of_job.remove(&entry.job);
        }
        (self.given, self.held_bytes) = (self.given + 1, self.held_bytes - entry.bytes());
        Some(entry)
    }
}

impl Entry {
    /// A `next` time that is before the stretch's start is of another run, as where logs were joined.
    fn settle(&mut self, next: Time) {
        if self.first.is_some_and(|first| next.seconds_since(&first).is_some()) {
            self.last = Some(next);
        }
        self.is_settled = true;
    }

    fn bytes(&self) -> usize {
        size_of::<Entry>() + self.job.iter().chain(&self.title).map(|name| name.text.len()).sum::<usize>()
    }
}
