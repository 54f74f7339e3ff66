//! Which accelerators may be used for a query, whatever the text. This is the only reader of [`Tuning`].

use crate::analysis::{Accelerator, Options, Plan, Rewriting, Tuning};
use crate::backtrack::{Allowance, Compiling, Limits, Memoizing, StepLimit, Style};
use crate::simd::Instructions;

/// The steps after which the backtracker memoizes. Ordinary patterns stay far below this, and so never make a memo.
const MEMO_ALLOWANCE: Allowance = Allowance { at_first: 2_000, per_byte: 32 };
/// Memoizing helps a pattern that refers to groups less, and costs it more.
const MEMO_ALLOWANCE_WITH_REFERENCES: Allowance = Allowance { at_first: 20_000, per_byte: 500 };
/// For tests, so that memoizing begins in the middle of a subject.
const TINY_ALLOWANCE: Allowance = Allowance { at_first: 8, per_byte: 0 };
/// A run of up to two vectors is scanned faster than it is looked up.
const SHORT_RUN: usize = 64;
/// Accelerators take as long to build as the backtracker takes for about this many bytes, so they wait for that much text.
const WARM_UP: u64 = 2048;
/// A plan with more nodes, such as a long list of words, does not wait. Compiling it for the backtracker takes as long as
/// building a keyword search, which may make that needless.
const MAX_NODES_FOR_WARM_UP: usize = 10_000;
/// The bytes of a DFA's cache: room for over 10,000 states, and in tests for a few.
const DFA_CACHE: usize = 4 << 20;
const TINY_DFA_CACHE: usize = 2000;
/// The bytes of a text's first window. Windows then double, so a caller who wants only the first match does not wait long.
pub(super) const FIRST_WINDOW: usize = 512;
/// The bytes that are searched for a set's literals before its rules are tried, while those are still in the cache.
const SET_WINDOW: usize = 8 << 10;
const TINY_SET_WINDOW: usize = 7;

/// Whether an accelerator is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Never,
    IfEffective,
    /// Wherever it is sound.
    Always,
}

/// The sizes of windows, caches and chunks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sizes {
    Usual,
    /// So small that a test's few bytes reach every edge.
    Tiny,
}

pub(super) struct Policy {
    pub instructions: Instructions,
    pub style: Style,
    pub limits: Limits,
    pub set: Use,
    pub skipping: Use,
    pub streams: Use,
    pub reverse_dfa: Use,
    pub forward_dfa: Use,
    pub keywords: bool,
    pub shapes: bool,
    pub sizes: Sizes,
    /// The bytes that a thread must have met before it uses accelerators.
    pub warm_up: u64,
    /// Whether the backtracker may try a short subject before any accelerator does.
    pub direct_attempts: bool,
    /// Nothing is forced.
    pub is_adaptive: bool,
}

impl Policy {
    pub fn rewriting(options: &Options) -> Rewriting {
        if options.tuning == Tuning::Plain { Rewriting::None } else { Rewriting::Free }
    }

    pub fn instructions(options: &Options) -> Instructions {
        if matches!(options.tuning, Tuning::Plain | Tuning::Portable) {
            Instructions::PORTABLE
        } else {
            Instructions::best()
        }
    }

    /// Whether a set's filter is kept in registers if it fits. Only those of AVX-512 are large enough.
    pub fn set_in_registers(options: &Options) -> bool {
        Policy::instructions(options).width() == 64 && options.tuning != Tuning::Without(Accelerator::RegisterFilter)
    }

    pub fn set_window(options: &Options) -> usize {
        if options.tuning == Tuning::Set { TINY_SET_WINDOW } else { SET_WINDOW }
    }

    pub fn set_revising(options: &Options) -> Use {
        match options.tuning {
            Tuning::Set => Use::Always,
            Tuning::Without(Accelerator::SetRevision) => Use::Never,
            _ => Use::IfEffective,
        }
    }

    pub fn dfa_cache(&self) -> usize {
        if self.sizes == Sizes::Tiny { TINY_DFA_CACHE } else { DFA_CACHE }
    }

    pub fn new(plan: &Plan, options: &Options) -> Policy {
        use Tuning::*;
        let tuning = options.tuning;
        let instructions = Policy::instructions(options);
        let usage = |accelerator: Accelerator, forced_by: &[Tuning]| match tuning {
            Adaptive => Use::IfEffective,
            Without(other) if other != accelerator => Use::IfEffective,
            _ if forced_by.contains(&tuning) => Use::Always,
            _ => Use::Never,
        };
        let is_adaptive = matches!(tuning, Adaptive | Without(_));
        let backtracks_first = is_adaptive && plan.root.descendants().nth(MAX_NODES_FOR_WARM_UP).is_none();
        let shortcuts = plan.allows_shortcuts() && tuning != Plain;
        Policy {
            instructions,
            style: Style { shortcuts, memoizes: false, traces: false },
            limits: limits(plan, options),
            set: usage(Accelerator::Sets, &[Set]),
            skipping: usage(Accelerator::Skipping, &[Literals, Portable]),
            streams: match usage(Accelerator::Streams, &[Streams, TinyStreams, Literals, Portable]) {
                Use::IfEffective if !instructions.is_native() => Use::Never,
                usage => usage,
            },
            reverse_dfa: usage(Accelerator::ReverseDfa, &[Dfa, TinyDfa]),
            forward_dfa: usage(Accelerator::ForwardDfa, &[ForwardDfa, TinyDfa]),
            keywords: tuning != Without(Accelerator::Keywords),
            shapes: tuning != Without(Accelerator::Shapes),
            sizes: if matches!(tuning, TinyStreams | TinyDfa) { Sizes::Tiny } else { Sizes::Usual },
            warm_up: if backtracks_first { WARM_UP } else { 0 },
            // Outside the promise, an attempt that a filter would have saved can use up the work budget.
            direct_attempts: backtracks_first && plan.outside_promise().is_none(),
            is_adaptive,
        }
    }
}

/// When the backtracker is to memoize, and when to give up.
pub(crate) fn limits(plan: &Plan, options: &Options) -> Limits {
    let tuning = options.tuning;
    let memoizing = match tuning {
        _ if !plan.routines.is_empty() || plan.uses.enclosed_skip => Memoizing::Never,
        Tuning::Plain => Memoizing::Never,
        Tuning::Memoized => Memoizing::Always,
        Tuning::EarlyMemo => Memoizing::After(TINY_ALLOWANCE),
        _ if plan.referenced.is_empty() => Memoizing::After(MEMO_ALLOWANCE),
        _ => Memoizing::After(MEMO_ALLOWANCE_WITH_REFERENCES),
    };
    let steps = match options.step_limit {
        _ if plan.outside_promise().is_none() && tuning != Tuning::Plain => StepLimit::None,
        Some(limit) => StepLimit::Given(limit),
        None => StepLimit::Default,
    };
    let compiling = match tuning {
        // Native code counts steps in its own way, and a given limit should be met at the same place on every processor.
        _ if matches!(steps, StepLimit::Given(_)) => Compiling::Never,
        Tuning::Backtracker | Tuning::EarlyMemo | Tuning::Without(Accelerator::NativeCode) => Compiling::Never,
        Tuning::Adaptive | Tuning::Without(_) => Compiling::WhenHot,
        _ => Compiling::AtOnce,
    };
    Limits { memoizing, compiling, steps, short_run: if tuning == Tuning::Memoized { 1 } else { SHORT_RUN } }
}
