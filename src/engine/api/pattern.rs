//! A compiled pattern, and what it tells about itself.

use std::fmt;
use std::sync::Arc;

use super::pool::{Pool, Pools, Usage};
use super::text::Text;
use crate::analysis::{Extent, Function, Options, Separator, Tuning};
use crate::strategy::Matchers;
use crate::syntax::tree::SharedTree;
use crate::syntax::{self, Dialect, Error, Flags, Parsed, Settings, Warning, facts};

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
    shared: Arc<Shared<S>>,
}

struct Shared<S: ?Sized> {
    text: Box<S>,
    parsed: Parsed,
    config: Config,
    pools: Pools,
}

/// All that a pattern is made with, besides its text.
#[derive(Clone, Debug)]
pub(super) struct Config {
    pub settings: Settings,
    pub step_limit: Option<u64>,
    pub tuning: Tuning,
}

impl<S: ?Sized + Text> Pattern<S> {
    pub(super) fn parse(text: &S, config: Config) -> Result<Pattern<S>, Error> {
        let parsed = syntax::parse(text.as_ref(), &config.settings)?;
        Ok(Pattern { shared: Arc::new(Shared { text: text.boxed(), parsed, config, pools: Pools::default() }) })
    }

    /// The text that it was made from.
    pub fn pattern(&self) -> &S {
        &self.shared.text
    }

    /// The flags that were given, those set for the whole pattern inside it, and the implied [`Flags::UNICODE`].
    pub fn flags(&self) -> Flags {
        self.parsed().flags
    }

    /// The syntax that it is written in.
    pub fn dialect(&self) -> Dialect {
        self.shared.config.settings.dialect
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
    #[doc(hidden)]
    pub fn needs(&self, character: char) -> bool {
        facts::needs(self.tree(), character.into())
    }

    /// Whether it tells one character beyond ASCII from another, as `é` and `\w` do and `.` does not.
    #[doc(hidden)]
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
        let mut config = self.shared.config.clone();
        config.settings.flags |= flag;
        Pattern::parse(self.pattern(), config)
    }

    pub(super) fn step_limit(&self) -> Option<u64> {
        self.shared.config.step_limit
    }

    pub(super) fn compile(&self, function: Function, groups: bool, extent: Extent) -> Matchers {
        let Config { step_limit, tuning, .. } = self.shared.config;
        let options = Options { extent, groups, step_limit, tuning, ..Options::new(function, Separator::None) };
        Matchers::new(std::slice::from_ref(self.tree()), &options)
    }

    #[inline(always)]
    pub(super) fn pool(&self, function: Function, groups: bool) -> &Pool {
        let groups = groups && self.groups() > 0;
        self.shared.pools.get(Usage { function, groups }, || self.compile(function, groups, Extent::Any))
    }

    pub(crate) fn check_split(&self) -> Result<(), Error> {
        facts::check_split(self.tree(), self.dialect())
    }
}

impl<S: ?Sized + Text> Clone for Pattern<S> {
    fn clone(&self) -> Pattern<S> {
        Pattern { shared: Arc::clone(&self.shared) }
    }
}

impl<S: ?Sized + Text> fmt::Debug for Pattern<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.pattern()).field(&self.flags()).field(&self.dialect()).finish()
    }
}
