//! One match, and its groups.

use std::fmt;
use std::ops::{Index, Range};

use crate::block::Found;
use crate::{Error, Pattern, Template, Text};

/// Python's `re.Match`. Offsets are bytes from the start of the subject.
///
/// A method that takes a group gives `None` if the group took no part in the match, or does not exist.
/// Indexing, as in `found[1]` and `found["name"]`, panics instead.
///
/// ```
/// let found = pyre_engine::search(r"(?P<user>\w+)@(\w+)(\.org)?", "mail ada@home")?.unwrap();
/// assert_eq!(found.text(), "ada@home");
/// assert_eq!(found.groups().collect::<Vec<_>>(), [Some("ada"), Some("home"), None]);
/// assert_eq!(found.span_of("user"), Some(5..8));
/// assert_eq!(found.expand(r"\2/\g<user>")?, "home/ada");
/// # Ok::<(), pyre_engine::Error>(())
/// ```
pub struct Match<'s, S: ?Sized + Text = str> {
    pattern: Pattern<S>,
    subject: &'s S,
    window: Range<usize>,
    whole: Range<usize>,
    /// From group 1.
    spans: Vec<Option<Range<usize>>>,
    lastindex: Option<usize>,
}

/// A group's number (`usize`) or name (`&str`).
pub trait GroupKey: sealed::Sealed {}

impl GroupKey for usize {}
impl GroupKey for &str {}

mod sealed {
    pub trait Sealed {
        fn number<S: ?Sized + crate::Text>(&self, found: &super::Match<'_, S>) -> Option<usize>;
    }
}

impl sealed::Sealed for usize {
    fn number<S: ?Sized + Text>(&self, _: &Match<'_, S>) -> Option<usize> {
        Some(*self)
    }
}

impl sealed::Sealed for &str {
    fn number<S: ?Sized + Text>(&self, found: &Match<'_, S>) -> Option<usize> {
        let mut numbers = found.pattern.parsed().names.numbers(self).iter().map(|&number| number as usize);
        numbers.find(|&number| found.span_of(number).is_some())
    }
}

impl<'s, S: ?Sized + Text> Match<'s, S> {
    pub(crate) fn new(pattern: &Pattern<S>, subject: &'s S, window: Range<usize>, found: Found<'_>) -> Match<'s, S> {
        let spans = (1..=pattern.groups()).map(|number| found.group(number)).collect();
        Match { pattern: pattern.clone(), subject, window, whole: found.span(), spans, lastindex: found.lastindex() }
    }

    /// The matched text: group 0.
    pub fn text(&self) -> &'s S {
        self.subject.slice(self.span())
    }

    /// The text of a group.
    pub fn group(&self, group: impl GroupKey) -> Option<&'s S> {
        self.span_of(group).map(|span| self.subject.slice(span))
    }

    /// The text of each group, from 1.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Option<&'s S>> {
        self.spans.iter().map(|span| span.clone().map(|span| self.subject.slice(span)))
    }

    /// Each group name with its text, in the pattern's order.
    pub fn groupdict(&self) -> impl Iterator<Item = (&str, Option<&'s S>)> {
        self.pattern.groupindex().map(|(name, _)| (name, self.group(name)))
    }

    /// Where the match starts.
    pub fn start(&self) -> usize {
        self.whole.start
    }

    /// Where the match ends.
    pub fn end(&self) -> usize {
        self.whole.end
    }

    /// Where the match is.
    pub fn span(&self) -> Range<usize> {
        self.whole.clone()
    }

    /// Where a group is: Python's `span(group)`, `start(group)` and `end(group)`.
    pub fn span_of(&self, group: impl GroupKey) -> Option<Range<usize>> {
        match group.number(self)? {
            0 => Some(self.span()),
            number => self.spans.get(number - 1)?.clone(),
        }
    }

    /// What `sub` would put in this match's place.
    pub fn expand(&self, template: &S) -> Result<S::Owned, Error> {
        let mut expansion = Vec::new();
        Template::new(&self.pattern, template)?.append(&mut expansion, |number| self.group(number).map(S::as_ref))?;
        Ok(S::from_vec(expansion))
    }

    /// The number of the group that closed last.
    pub fn lastindex(&self) -> Option<usize> {
        self.lastindex
    }

    /// The name of the group that closed last.
    pub fn lastgroup(&self) -> Option<&str> {
        self.pattern.group_name(self.lastindex?)
    }

    /// Where the search began.
    pub fn pos(&self) -> usize {
        self.window.start
    }

    /// Where the search took the subject to end.
    pub fn endpos(&self) -> usize {
        self.window.end
    }

    /// The pattern that matched.
    pub fn re(&self) -> &Pattern<S> {
        &self.pattern
    }

    /// The whole subject.
    pub fn string(&self) -> &'s S {
        self.subject
    }
}

impl<S: ?Sized + Text, K: GroupKey> Index<K> for Match<'_, S> {
    type Output = S;

    fn index(&self, group: K) -> &S {
        self.group(group).expect("the group exists and took part in the match")
    }
}

impl<S: ?Sized + Text> Clone for Match<'_, S> {
    fn clone(&self) -> Self {
        Match {
            pattern: self.pattern.clone(),
            window: self.window.clone(),
            whole: self.span(),
            spans: self.spans.clone(),
            ..*self
        }
    }
}

impl<S: ?Sized + Text> fmt::Debug for Match<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Match").field("span", &self.whole).field("text", &self.text()).finish()
    }
}
