//! The methods that apply a pattern to a subject.

use std::borrow::Cow;
use std::convert::identity;
use std::ops::{Bound, Range, RangeBounds};

use super::captures::Captures;
use super::iterators::{Loan, Matches, Spans};
use super::match_object::Match;
use super::pattern::Pattern;
use super::pool::Usage;
use super::template::Template;
use super::text::Text;
use crate::analysis::Function;
use crate::search::Found;
use crate::strategy::Goal;
use crate::syntax::Error;
use crate::unicode::{Unit, utf8};

/// Each method fails with [`ErrorKind::GaveUp`](crate::ErrorKind::GaveUp) if the work budget runs out, which only a
/// pattern outside the [linear-time promise](crate#the-linear-time-promise) can cause, or if memory does.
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
        self.first_match(Function::Search, subject, range)
    }

    /// Whether [`search`](Pattern::search) would find a match. This is the fastest question.
    #[inline]
    pub fn is_match(&self, subject: &S) -> Result<bool, Error> {
        Ok(self.pool(Function::Search, false).with(|searcher| searcher.is_match(subject.as_ref(), 0))?)
    }

    /// Puts the match of [`search`](Pattern::search) in `captures`, and tells whether there was one. It allocates nothing
    /// once `captures` has held a match.
    #[inline]
    pub fn search_into(&self, subject: &S, captures: &mut Captures) -> Result<bool, Error> {
        self.first(Function::Search, subject.as_ref(), 0, |found| captures.store(found))
    }

    /// The match at the subject's start. `match` is a keyword, so this is written `pattern.r#match(subject)`.
    pub fn r#match<'s>(&self, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
        self.match_in(subject, ..)
    }

    /// The match at `pos`, with `endpos`.
    pub fn match_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Result<Option<Match<'s, S>>, Error> {
        self.first_match(Function::Match, subject, range)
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
        self.first_match(Function::FullMatch, subject, range)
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
    #[inline]
    pub fn finditer<'s>(&self, subject: &'s S) -> Matches<'s, S> {
        self.finditer_in(subject, ..)
    }

    /// [`finditer`](Pattern::finditer) with `pos` and `endpos`.
    #[inline]
    pub fn finditer_in<'s>(&self, subject: &'s S, range: impl RangeBounds<usize>) -> Matches<'s, S> {
        let window = window(subject.as_ref(), range, self.tree().unit);
        let loan =
            Loan::new(self, Pattern::clone, Usage { function: Function::FindAll, groups: true }, subject, &window);
        Matches { loan, subject, window }
    }

    /// Where each match of [`finditer`](Pattern::finditer) is. It is faster, since it works out no groups.
    ///
    /// ```
    /// let numbers = pyre_engine::Pattern::new(r"(\d)+")?;
    /// assert_eq!(numbers.spans("1 22").collect::<Result<Vec<_>, _>>()?, [0..1, 2..4]);
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    #[inline]
    pub fn spans<'a>(&'a self, subject: &'a S) -> Spans<'a, S> {
        let (usage, bytes) = (Usage { function: Function::FindAll, groups: false }, subject.as_ref());
        Spans { loan: Loan::new(self, identity, usage, subject, &(0..bytes.len())), subject: bytes }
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
        let (window, mut rows) = (window(subject.as_ref(), range, self.tree().unit), Vec::new());
        let mut loan = Loan::new(self, identity, Usage { function: Function::FindAll, groups: true }, subject, &window);
        let numbers = self.groups().min(1)..=self.groups();
        while let Some(found) = loan.next(&subject.as_ref()[..window.end])? {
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
        let (rest, _) =
            self.cut(Usage { function: Function::Split, groups: true }, subject, maxsplit, |before, found| {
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
        self.subn_template(&Template::new(self, template)?, subject, count)
    }

    /// [`sub`](Pattern::sub) with a [`Template`] that was made for this pattern, and so is not parsed again.
    ///
    /// ```
    /// use pyre_engine::{Pattern, Template};
    ///
    /// let pair = Pattern::new(r"(\w)=(\w)")?;
    /// let swapped = Template::new(&pair, r"\2=\1")?;
    /// assert_eq!(pair.sub_template(&swapped, "a=b c=d", 0)?, "b=a d=c");
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn sub_template<'s>(&self, template: &Template, subject: &'s S, count: usize) -> Result<Cow<'s, S>, Error> {
        template.check_fits::<S>(self.groups())?;
        Ok(self.subn_template(template, subject, count)?.0)
    }

    fn subn_template<'s>(
        &self,
        template: &Template,
        subject: &'s S,
        count: usize,
    ) -> Result<(Cow<'s, S>, usize), Error> {
        let bytes = subject.as_ref();
        self.replace(subject, count, template.uses_groups(), |found, out| {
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
        self.replace(subject, count, true, |found, out| {
            let text = replacement(&Match::new(self, subject, 0..subject.as_ref().len(), found));
            out.extend_from_slice(text.as_ref().as_ref());
            Ok(())
        })
    }

    fn replace<'s>(
        &self,
        subject: &'s S,
        count: usize,
        groups: bool,
        mut append: impl FnMut(Found<'_>, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(Cow<'s, S>, usize), Error> {
        let mut out = Vec::new();
        let (rest, replaced) =
            self.cut(Usage { function: Function::Sub, groups }, subject, count, |before, found| {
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
        usage: Usage,
        subject: &'s S,
        limit: usize,
        mut each: impl FnMut(&'s S, Found<'_>) -> Result<(), Error>,
    ) -> Result<(&'s S, usize), Error> {
        let (mut loan, mut done, mut count) =
            (Loan::new(self, identity, usage, subject, &(0..subject.as_ref().len())), 0, 0);
        while (limit == 0 || count < limit)
            && let Some(found) = loan.next(subject.as_ref())?
        {
            each(subject.slice(done..found.span().start.max(done)), found)?;
            (done, count) = (found.span().end, count + 1);
        }
        Ok((subject.slice(done..subject.as_ref().len()), count))
    }

    #[inline]
    fn first_match<'s>(
        &self,
        function: Function,
        subject: &'s S,
        range: impl RangeBounds<usize>,
    ) -> Result<Option<Match<'s, S>>, Error> {
        let window = window(subject.as_ref(), range, self.tree().unit);
        let text = &subject.as_ref()[..window.end];
        self.first(function, text, window.start, |found| Some(Match::new(self, subject, window, found?)))
    }

    /// Gives `take` the first match in `text` from `pos` on.
    #[inline]
    fn first<R>(
        &self,
        function: Function,
        text: &[u8],
        pos: usize,
        take: impl FnOnce(Option<Found<'_>>) -> R,
    ) -> Result<R, Error> {
        self.pool(function, true).with(|searcher| {
            let may_match = searcher.begin(text, Goal::Matches, pos..usize::MAX);
            Ok(take(if may_match { searcher.next(text)? } else { None }))
        })
    }
}

/// The part of `range` that holds whole characters of `text`.
#[inline]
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
    if start == 0 && end >= text.len() {
        return 0..text.len();
    }
    let is_boundary = |&at: &usize| unit == Unit::Byte || utf8::char_start(text, at) == at;
    (start..text.len()).find(is_boundary).unwrap_or(text.len())
        ..(0..=end.min(text.len())).rfind(is_boundary).unwrap_or(0)
}
