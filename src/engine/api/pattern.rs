//! A compiled pattern, and what it tells about itself.

use std::fmt;
use std::sync::Arc;

use crate::api::pool::{Loan, Pools};
use crate::block::{Extent, Function, Options, Separator};
use crate::search::Matchers;
use crate::syntax::tree::SharedTree;
use crate::syntax::{Parsed, facts};
use crate::{Builder, Dialect, Error, Flags, Text, Warning};

/// Python's `re.Pattern`, for subjects of type `S`: `str` or `[u8]`.
///
/// Making one only parses it: the matchers are built on first use. Clones share them, on any thread.
/// All offsets are in bytes.
///
/// ```
/// let pattern = pyre_engine::Pattern::new(r"(?P<key>\w+)=(\d+)")?;
/// let found = pattern.search("took ms=42")?.unwrap();
/// assert_eq!((&found["key"], &found[2], found.span()), ("ms", "42", 5..10));
/// # Ok::<(), pyre_engine::Error>(())
/// ```
pub struct Pattern<S: ?Sized + Text = str> {
    text: Arc<S>,
    shared: Arc<Shared>,
}

struct Shared {
    parsed: Parsed,
    settings: Builder,
    pools: Pools,
}

impl Pattern<str> {
    /// Python's `re.compile(pattern)`. A [`Builder`] gives flags, dialects and bytes patterns.
    pub fn new(pattern: &str) -> Result<Pattern<str>, Error> {
        Builder::new().text(pattern)
    }
}

impl<S: ?Sized + Text> Pattern<S> {
    pub(crate) fn from_parts(text: &S, parsed: Parsed, settings: Builder) -> Pattern<S> {
        Pattern { text: text.share(), shared: Arc::new(Shared { parsed, settings, pools: Pools::default() }) }
    }

    /// The text that it was made from.
    pub fn pattern(&self) -> &S {
        &self.text
    }

    /// The flags that were given, those set for the whole pattern inside it, and the implied [`Flags::UNICODE`].
    pub fn flags(&self) -> Flags {
        self.parsed().flags
    }

    /// The syntax that it is written in.
    pub fn dialect(&self) -> Dialect {
        self.shared.settings.dialect
    }

    /// The number of capturing groups.
    pub fn groups(&self) -> usize {
        self.tree().groups as usize
    }

    /// Each group name with its number, in order.
    pub fn groupindex(&self) -> impl Iterator<Item = (&str, usize)> {
        self.parsed().names.iter()
    }

    /// The number of the first group with this name.
    pub fn group_number(&self, name: &str) -> Option<usize> {
        self.parsed().names.numbers(name).first().map(|&number| number as usize)
    }

    /// The name of the group with this number.
    pub fn group_name(&self, number: usize) -> Option<&str> {
        self.parsed().names.name(number)
    }

    /// What is legal in it but probably a mistake, such as `[[:digit:]]` in Python.
    pub fn warnings(&self) -> &[Warning] {
        &self.parsed().warnings
    }

    /// Whether it is plain from the pattern that a subject without `character` cannot match.
    pub fn needs(&self, character: char) -> bool {
        facts::needs(self.tree(), character.into())
    }

    /// Whether it tells one character beyond ASCII from another, as `é` and `\w` do and `.` does not.
    pub fn involves_non_ascii(&self) -> bool {
        facts::involves_non_ascii(self.tree())
    }

    pub(crate) fn parsed(&self) -> &Parsed {
        &self.shared.parsed
    }

    pub(crate) fn tree(&self) -> &SharedTree {
        &self.parsed().tree
    }

    /// The same text, compiled with one more flag.
    pub(crate) fn with_flag(&self, flag: Flags) -> Result<Pattern<S>, Error> {
        let settings = &self.shared.settings;
        settings.clone().flags(settings.flags | flag).build(self.pattern(), self.tree().unit)
    }

    pub(crate) fn compile(&self, function: Function, extent: Extent) -> Matchers {
        let Builder { step_limit, tuning, .. } = self.shared.settings;
        Matchers::new(
            std::slice::from_ref(self.tree()),
            &Options { extent, step_limit, tuning, ..Options::new(function, Separator::None) },
        )
    }

    /// A searcher that will start at byte `pos`.
    pub(crate) fn searcher(&self, function: Function, pos: usize) -> Loan {
        self.shared.pools.lend(function, pos, || self.compile(function, Extent::Any))
    }

    pub(crate) fn check_split(&self) -> Result<(), Error> {
        facts::check_split(self.tree(), self.dialect())
    }
}

impl<S: ?Sized + Text> Clone for Pattern<S> {
    fn clone(&self) -> Pattern<S> {
        Pattern { text: Arc::clone(&self.text), shared: Arc::clone(&self.shared) }
    }
}

impl<S: ?Sized + Text> fmt::Debug for Pattern<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.pattern()).field(&self.flags()).field(&self.dialect()).finish()
    }
}

impl std::str::FromStr for Pattern<str> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Pattern<str>, Error> {
        Pattern::new(pattern)
    }
}
