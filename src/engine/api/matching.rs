//! The methods that apply a pattern to a subject.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Bound, Range, RangeBounds};

use crate::api::pool::Loan;
use crate::block::{Found, Function};
use crate::unicode::{Unit, utf8};
use crate::{Error, Match, Pattern, Template, Text};

/// Each method fails with [`ErrorKind::GaveUp`](crate::ErrorKind::GaveUp) if the work budget runs out, which only a
/// pattern with a backreference, a group condition or recursion can cause.
///
/// The methods that end in `_in` take Python's `pos` and `endpos` as a range of bytes. The subject seems to end at the
/// range's end, but `^`, `\b` and lookbehinds see what comes before its start. The range is cut down to the subject
/// and to whole characters, and one that runs backwards has no match.
impl<S: ?Sized + Text> Pattern<S> {
    /// The first match anywhere in the subject.
    pub fn search<'s>(&self, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
        self.search_in(subject, ..)
    }

    /// [`search`](Pattern::search) with `pos` and `endpos`.
    ///
    /// ```
    /// let digits = pyre_engine::Pattern::new(r"\d+")?;
    /// assert_eq!(digits.search_in("12 3456", 2..5)?.unwrap().text(), "34");
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn search_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Result<Option<Match<'s, S>>, Error> {
        self.matches(Function::Search, subject, range).next().transpose()
    }

    /// The match at the subject's start. `match` is a keyword, so this is written `pattern.r#match(subject)`.
    pub fn r#match<'s>(&self, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
        self.match_in(subject, ..)
    }

    /// The match at `pos`, with `endpos`.
    pub fn match_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Result<Option<Match<'s, S>>, Error> {
        self.matches(Function::Match, subject, range).next().transpose()
    }

    /// The match of the whole subject.
    pub fn fullmatch<'s>(&self, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
        self.fullmatch_in(subject, ..)
    }

    /// The match from `pos` to `endpos`.
    pub fn fullmatch_in<'s>(
        &self,
        subject: &'s S,
        range: impl RangeBounds<usize>,
    ) -> Result<Option<Match<'s, S>>, Error> {
        self.matches(Function::FullMatch, subject, range).next().transpose()
    }

    /// Each match, empty ones too, from left to right.
    ///
    /// ```
    /// let mut starts = Vec::new();
    /// for found in pyre_engine::Pattern::new("a*")?.finditer("baa") {
    ///     starts.push(found?.start());
    /// }
    /// assert_eq!(starts, [0, 1, 3]);
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn finditer<'s>(&self, subject: &'s S) -> Matches<'s, S> {
        self.finditer_in(subject, ..)
    }

    /// [`finditer`](Pattern::finditer) with `pos` and `endpos`.
    pub fn finditer_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Matches<'s, S> {
        self.matches(Function::FindAll, subject, range)
    }

    /// A row for each match: its groups or, if the pattern has none, its text. An unmatched group is empty.
    ///
    /// ```
    /// let pairs = pyre_engine::Pattern::new(r"(\w)=(\d)?")?;
    /// assert_eq!(pairs.findall("a=1 b=")?, [["a", "1"], ["b", ""]]);
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn findall<'s>(&self, subject: &'s S) -> Result<Vec<Vec<&'s S>>, Error> {
        self.findall_in(subject, ..)
    }

    /// [`findall`](Pattern::findall) with `pos` and `endpos`.
    pub fn findall_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Result<Vec<Vec<&'s S>>, Error> {
        let (mut matches, mut rows) = (self.finditer_in(subject, range), Vec::new());
        let numbers = self.groups().min(1)..=self.groups();
        while let Some(found) = matches.next_found()? {
            rows.push(numbers.clone().map(|number| subject.slice(found.group(number).unwrap_or(0..0))).collect());
        }
        Ok(rows)
    }

    /// The text between matches, and each match's groups, of which only an unmatched one is `None`.
    /// It cuts at most `maxsplit` times; 0 is no limit.
    ///
    /// ```
    /// let comma = pyre_engine::Pattern::new(r",(;)? ")?;
    /// assert_eq!(comma.split("a, b, c", 1)?, [Some("a"), None, Some("b, c")]);
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn split<'s>(&self, subject: &'s S, maxsplit: usize) -> Result<Vec<Option<&'s S>>, Error> {
        self.check_split()?;
        let mut fields = Vec::new();
        let (rest, _) = self.cut(Function::Split, subject, maxsplit, |before, found| {
            fields.push(Some(before));
            fields.extend((1..=self.groups()).map(|number| found.group(number).map(|span| subject.slice(span))));
            Ok(())
        })?;
        fields.push(Some(rest));
        Ok(fields)
    }

    /// The subject with its first `count` matches replaced by a [`Template`]'s text; 0 is all of them.
    ///
    /// ```
    /// let date = pyre_engine::Pattern::new(r"(\d+)/(?P<day>\d+)")?;
    /// assert_eq!(date.sub(r"\g<day>.\1.", "on 12/24", 0)?, "on 24.12.");
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn sub<'s>(&self, template: &S, subject: &'s S, count: usize) -> Result<Cow<'s, S>, Error> {
        Ok(self.subn(template, subject, count)?.0)
    }

    /// [`sub`](Pattern::sub), and the number of replacements.
    pub fn subn<'s>(&self, template: &S, subject: &'s S, count: usize) -> Result<(Cow<'s, S>, usize), Error> {
        let (template, bytes) = (Template::new(self, template)?, subject.as_ref());
        self.replace(subject, count, |found, out| {
            template.append(out, |number| found.group(number).map(|span| &bytes[span]))
        })
    }

    /// [`sub`](Pattern::sub) with a closure that gives each replacement, in which no character is special.
    ///
    /// ```
    /// let word = pyre_engine::Pattern::new(r"\w+")?;
    /// assert_eq!(word.sub_with(|found| found.text().to_uppercase(), "go on", 1)?, "GO on");
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn sub_with<'s, R: AsRef<S>>(
        &self,
        replacement: impl FnMut(&Match<'s, S>) -> R,
        subject: &'s S,
        count: usize,
    ) -> Result<Cow<'s, S>, Error> {
        Ok(self.subn_with(replacement, subject, count)?.0)
    }

    /// [`sub_with`](Pattern::sub_with), and the number of replacements.
    pub fn subn_with<'s, R: AsRef<S>>(
        &self,
        mut replacement: impl FnMut(&Match<'s, S>) -> R,
        subject: &'s S,
        count: usize,
    ) -> Result<(Cow<'s, S>, usize), Error> {
        self.replace(subject, count, |found, out| {
            let text = replacement(&Match::new(self, subject, 0..subject.as_ref().len(), found));
            out.extend_from_slice(text.as_ref().as_ref());
            Ok(())
        })
    }

    fn replace<'s>(
        &self,
        subject: &'s S,
        count: usize,
        mut append: impl FnMut(Found<'_>, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(Cow<'s, S>, usize), Error> {
        let mut out = Vec::new();
        let (rest, replaced) = self.cut(Function::Sub, subject, count, |before, found| {
            out.extend_from_slice(before.as_ref());
            append(found, &mut out)
        })?;
        if replaced == 0 {
            return Ok((Cow::Borrowed(subject), 0));
        }
        out.extend_from_slice(rest.as_ref());
        Ok((Cow::Owned(S::from_vec(out)), replaced))
    }

    /// Hands `each` up to `limit` matches (0 is all), with the text before each. Gives the rest and their number.
    fn cut<'s>(
        &self,
        function: Function,
        subject: &'s S,
        limit: usize,
        mut each: impl FnMut(&'s S, Found<'_>) -> Result<(), Error>,
    ) -> Result<(&'s S, usize), Error> {
        let (mut matches, mut done, mut count) = (self.matches(function, subject, ..), 0, 0);
        while (limit == 0 || count < limit)
            && let Some(found) = matches.next_found()?
        {
            each(subject.slice(done..found.span().start.max(done)), found)?;
            (done, count) = (found.span().end, count + 1);
        }
        Ok((subject.slice(done..subject.as_ref().len()), count))
    }

    fn matches<'s>(&self, function: Function, subject: &'s S, range: impl RangeBounds<usize>) -> Matches<'s, S> {
        let window = window(subject.as_ref(), range, self.tree().unit);
        let searcher = (window.start <= window.end).then(|| self.searcher(function, window.start));
        Matches { pattern: self.clone(), subject, window, searcher }
    }
}

/// The part of `range` that holds whole characters of `text`.
fn window(text: &[u8], range: impl RangeBounds<usize>, unit: Unit) -> Range<usize> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => text.len(),
    };
    let is_boundary = |&at: &usize| unit == Unit::Byte || utf8::char_start(text, at) == at;
    (start..text.len()).find(is_boundary).unwrap_or(text.len())
        ..(0..=end.min(text.len())).rfind(is_boundary).unwrap_or(0)
}

/// The iterator of [`Pattern::finditer`]. It ends after an error.
#[must_use = "an iterator finds nothing until it is used"]
pub struct Matches<'s, S: ?Sized + Text = str> {
    pattern: Pattern<S>,
    subject: &'s S,
    window: Range<usize>,
    /// `None` if the window runs backwards.
    searcher: Option<Loan>,
}

impl<S: ?Sized + Text> Matches<'_, S> {
    fn next_found(&mut self) -> Result<Option<Found<'_>>, Error> {
        self.searcher.as_mut().map_or(Ok(None), |searcher| searcher.next(&self.subject.as_ref()[..self.window.end]))
    }
}

impl<'s, S: ?Sized + Text> Iterator for Matches<'s, S> {
    type Item = Result<Match<'s, S>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.searcher.as_mut()?.next(&self.subject.as_ref()[..self.window.end]).transpose()?;
        Some(found.map(|found| Match::new(&self.pattern, self.subject, self.window.clone(), found)))
    }
}

impl<S: ?Sized + Text> FusedIterator for Matches<'_, S> {}

impl<S: ?Sized + Text> fmt::Debug for Matches<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Matches").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}
