//! One thread's scanners for a query, or its stream.

use std::ops::ControlFlow;

use pyre_engine::block::{Batch, GaveUp, Query, Scanner, Separator};
use pyre_engine::stream::{More, Progress, Stream};

/// What finds the matches in a text. Code that only takes matches need not know which kind it has.
pub enum Scanners<'a> {
    /// For whole subjects. Inputs differ in their line ends, and a scanner is made for one kind. Each is kept, for the
    /// sake of its caches.
    Subjects { query: &'a Query, made: Vec<(Separator, Scanner)> },
    /// For what is held of a subject that comes in pieces.
    Stream(Box<StreamState>),
}

pub struct StreamState {
    pub stream: Stream,
    /// Whether text follows that of the next search.
    pub more: More,
    /// The bytes at the start of the text that the stream has consumed. The positions of matches count from after them.
    pub skipped: usize,
    /// What the last search came to, unless it gave up.
    pub progress: Option<Progress>,
}

impl<'a> Scanners<'a> {
    pub fn new(query: &'a Query) -> Scanners<'a> {
        Scanners::Subjects { query, made: Vec::new() }
    }

    pub fn of_stream(query: &Query) -> Scanners<'a> {
        Scanners::Stream(Box::new(StreamState {
            stream: Stream::new(query),
            more: More::Ready,
            skipped: 0,
            progress: None,
        }))
    }

    pub fn stream(&self) -> Option<&StreamState> {
        if let Scanners::Stream(state) = self { Some(state) } else { None }
    }

    /// The scanner for whole subjects with this separator.
    #[inline]
    pub fn get(&mut self, separator: Separator) -> &mut Scanner {
        let Scanners::Subjects { query, made } = self else { unreachable!("a stream is only asked for matches") };
        let index = made.iter().position(|&(made_for, _)| made_for == separator).unwrap_or_else(|| {
            made.reserve_exact(1);
            made.push((separator, query.with_separator(separator).scanner()));
            made.len() - 1
        });
        &mut made[index].1
    }

    pub fn match_batches(
        &mut self,
        text: &[u8],
        separator: Separator,
        each: &mut dyn FnMut(Batch<'_>) -> ControlFlow<()>,
    ) -> Result<(), GaveUp> {
        let Scanners::Stream(state) = self else { return self.get(separator).match_batches(text, each) };
        state.progress = None;
        state.progress = Some(state.stream.match_batches(&text[state.skipped..], state.more, each)?);
        Ok(())
    }
}
