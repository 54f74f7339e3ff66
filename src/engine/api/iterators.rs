//! The iterators over a subject's matches.

use std::borrow::Borrow;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use super::captures::Captures;
use super::match_object::Match;
use super::pattern::Pattern;
use super::pool::Usage;
use super::text::Text;
use crate::search::{Found, Searcher};
use crate::strategy::Goal;
use crate::syntax::Error;

/// A searcher of the pattern `P`, which goes back to its pool when this is dropped.
pub(super) struct Loan<P: Borrow<Pattern<S>>, S: ?Sized + Text> {
    /// `None` if there can be no match.
    borrowed: Option<(P, Box<Searcher>)>,
    usage: Usage,
    text_type: PhantomData<fn(&S)>,
}

impl<P: Borrow<Pattern<S>>, S: ?Sized + Text> Loan<P, S> {
    /// A searcher for the matches in `window`. If there may be any, it holds the pattern as `hold` gives it.
    #[inline(always)]
    pub fn new<'p>(
        pattern: &'p Pattern<S>,
        hold: impl FnOnce(&'p Pattern<S>) -> P,
        usage: Usage,
        subject: &S,
        window: &Range<usize>,
    ) -> Loan<P, S> {
        let begin = |searcher: &mut Searcher| {
            searcher.begin(&subject.as_ref()[..window.end], Goal::Matches, window.start..usize::MAX)
        };
        let searcher = pattern.pool(usage.function, usage.groups).take_if(begin);
        Loan { borrowed: searcher.map(|searcher| (hold(pattern), searcher)), usage, text_type: PhantomData }
    }

    /// The next match in `text`, which is the same on each call. Nothing follows the end or an error.
    #[inline(always)]
    pub fn next(&mut self, text: &[u8]) -> Result<Option<Found<'_>>, Error> {
        let Some((_, searcher)) = &mut self.borrowed else { return Ok(None) };
        Ok(searcher.next(text)?)
    }
}

impl<P: Borrow<Pattern<S>>, S: ?Sized + Text> Drop for Loan<P, S> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some((pattern, searcher)) = self.borrowed.take() {
            pattern.borrow().pool(self.usage.function, self.usage.groups).put_back(searcher);
        }
    }
}

/// The iterator of [`Pattern::finditer`]. It ends after an error.
#[must_use = "an iterator finds nothing until it is used"]
pub struct Matches<'s, S: ?Sized + Text = str> {
    pub(super) loan: Loan<Pattern<S>, S>,
    pub(super) subject: &'s S,
    pub(super) window: Range<usize>,
}

impl<S: ?Sized + Text> Matches<'_, S> {
    /// Puts the next match in `captures`, and tells whether there was one. Unlike `next`, it allocates nothing.
    #[inline(always)]
    pub fn next_into(&mut self, captures: &mut Captures) -> Result<bool, Error> {
        Ok(captures.store(self.loan.next(&self.subject.as_ref()[..self.window.end])?))
    }
}

impl<'s, S: ?Sized + Text> Iterator for Matches<'s, S> {
    type Item = Result<Match<'s, S>, Error>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (pattern, searcher) = self.loan.borrowed.as_mut()?;
        let found = searcher.next(&self.subject.as_ref()[..self.window.end]).transpose()?;
        Some(found.map(|found| Match::new(pattern, self.subject, self.window.clone(), found)).map_err(Error::from))
    }
}

impl<S: ?Sized + Text> FusedIterator for Matches<'_, S> {}

impl<S: ?Sized + Text> fmt::Debug for Matches<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Matches").field("window", &self.window).finish_non_exhaustive()
    }
}

/// The iterator of [`Pattern::spans`]. It ends after an error.
#[must_use = "an iterator finds nothing until it is used"]
pub struct Spans<'a, S: ?Sized + Text = str> {
    pub(super) loan: Loan<&'a Pattern<S>, S>,
    pub(super) subject: &'a [u8],
}

impl<S: ?Sized + Text> Iterator for Spans<'_, S> {
    type Item = Result<Range<usize>, Error>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.loan.next(self.subject).map(|found| found.map(|found| found.span())).transpose()
    }
}

impl<S: ?Sized + Text> FusedIterator for Spans<'_, S> {}

impl<S: ?Sized + Text> fmt::Debug for Spans<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Spans").finish_non_exhaustive()
    }
}
