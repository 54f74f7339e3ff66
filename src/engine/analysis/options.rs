//! What a query asks for.

use super::Separator;

/// The function of Python's `re` that is applied to each subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Function {
    /// The first match anywhere.
    Search,
    /// A match at the start.
    Match,
    /// A match from end to end.
    FullMatch,
    /// Every match.
    FindAll,
    /// Every match at which `split` cuts.
    Split,
    /// Every match that `sub` replaces.
    Sub,
}

impl Function {
    pub(crate) fn finds_one(self) -> bool {
        match self {
            Function::Search | Function::Match | Function::FullMatch => true,
            Function::FindAll | Function::Split | Function::Sub => false,
        }
    }
}

/// How much of a subject a match must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// Any part.
    Any,
    /// Whole words: no word character touches the match (`grep -w`).
    Words,
    /// Whole lines (`grep -x`).
    Lines,
}

type PlaceThread = fn() -> Box<dyn FnOnce() + Send>;

/// The settings of a [`Query`](crate::block::Query).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What to find in each subject.
    pub function: Function,
    /// How a block is cut into subjects.
    pub separator: Separator,
    /// How much a match must cover.
    pub extent: Extent,
    /// Whether matches report their groups. It is faster without.
    pub groups: bool,
    /// Whether matches report which of several patterns they are of. A long list is faster without.
    pub pattern_index: bool,
    /// The most matches to find in one subject.
    pub limit: Option<usize>,
    /// The character of each subject at which the search starts.
    pub pos: usize,
    /// The character at which each subject is taken to end.
    pub endpos: Option<usize>,
    /// The work budget for one subject, for patterns outside the linear-time promise. By default it is the lowest that the
    /// patterns were [built with](crate::Builder::step_limit), or else one that grows with the subject.
    pub step_limit: Option<u64>,
    /// The threads that may share the search for all matches in one large subject. 0 is one for each core.
    pub threads: usize,
    /// Called before each such thread is started, to give what that thread runs first. Not a stable interface.
    #[doc(hidden)]
    pub place_thread: Option<PlaceThread>,
    /// Whether scanners record their choices and their work for [`Query::report`](crate::block::Query::report).
    pub trace: bool,
    #[doc(hidden)]
    pub tuning: Tuning,
}

impl Options {
    /// Applies `function` to whole subjects, and reports groups.
    pub fn new(function: Function, separator: Separator) -> Options {
        Options {
            function,
            separator,
            extent: Extent::Any,
            groups: true,
            pattern_index: true,
            limit: None,
            pos: 0,
            endpos: None,
            step_limit: None,
            threads: 1,
            place_thread: None,
            trace: false,
            tuning: Tuning::default(),
        }
    }

    pub(crate) fn matches_per_subject(&self) -> usize {
        let most = if self.function.finds_one() { 1 } else { usize::MAX };
        self.limit.map_or(most, |limit| limit.min(most))
    }

    #[inline]
    pub(crate) fn is_anchored(&self) -> bool {
        matches!(self.function, Function::Match | Function::FullMatch)
    }
}

/// Forces one path through the engine, so that tests can compare it with a reference. Not a stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tuning {
    /// Whatever is expected to be fastest.
    #[default]
    Adaptive,
    /// The backtracker alone, on the tree as it was parsed, with no shortcut and no memo.
    Plain,
    /// The backtracker's interpreter, with no prefilter.
    Backtracker,
    /// The backtracker as native code where there is some, with no prefilter.
    Native,
    /// The backtracker, memoizing from its first step, and every run however short.
    Memoized,
    /// The backtracker, which starts to memoize after a few steps.
    EarlyMemo,
    /// Literals and keywords, however often they hit.
    Literals,
    /// Bit streams.
    Streams,
    /// Bit streams, on windows of a few bytes.
    TinyStreams,
    /// The reverse DFA.
    Dfa,
    /// Both DFAs, with windows of a few bytes and caches that keep overflowing.
    TinyDfa,
    /// The forward DFA, with no prefilter.
    ForwardDfa,
    /// Any alternation as a set of rules, on windows of a few bytes.
    Set,
    /// Literals, bit streams and the matchers without the processor's vector instructions.
    Portable,
    /// Whatever is expected to be fastest without one accelerator, to measure what that is worth.
    Without(Accelerator),
}

/// A part of the engine that only makes it faster. Not a stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accelerator {
    /// Skipping to literals or keywords.
    Skipping,
    Keywords,
    Streams,
    ReverseDfa,
    /// Reading matches straight from a filter's marks.
    Shapes,
    NativeCode,
    ForwardDfa,
    /// Searching a long alternation as a set.
    Sets,
    /// Choosing a set's literals again, by a sample of the text.
    SetRevision,
    /// Keeping a small set's filter in vector registers.
    RegisterFilter,
}

impl Tuning {
    /// The names that released versions had for two of the paths.
    #[allow(non_upper_case_globals)]
    pub const OnePass: Tuning = Tuning::Native;
    #[allow(non_upper_case_globals)]
    pub const DfaFromEnd: Tuning = Tuning::Dfa;

    /// Those that force a path.
    pub const ALL: [Tuning; 14] = [
        Tuning::Adaptive,
        Tuning::Plain,
        Tuning::Backtracker,
        Tuning::Native,
        Tuning::Memoized,
        Tuning::EarlyMemo,
        Tuning::Literals,
        Tuning::Streams,
        Tuning::TinyStreams,
        Tuning::Dfa,
        Tuning::TinyDfa,
        Tuning::ForwardDfa,
        Tuning::Set,
        Tuning::Portable,
    ];
}
