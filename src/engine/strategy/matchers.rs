//! All that is compiled from a query. Each part is made when first needed, and is shared between threads.

use std::sync::{Arc, OnceLock};

use super::policy::{FIRST_WINDOW, Policy, Use};
use super::set_choice;
use crate::analysis::{
    BytePatterns, Extent, First, Function, Keywords, LoosePattern, Options, Plan, Prefixes, Separator, Shape,
};
use crate::backtrack::{Backtracker, Layout, Programs};
use crate::dfa::{Direction, Nfa, ReverseDfa};
use crate::prefilter::{Alphabet, Cycles, KeywordSearch, LeadSearch, SetPrefilter, StreamProgram};
use crate::simd::Instructions;
use crate::syntax::tree::{SharedTree, items};

/// If there is only one start, a subject is read backwards from its end for at most this many bytes.
const MAX_LEAD_TO_ONE_START: usize = 256;
/// The bytes that a thread must have of one subject to make up for starting it, and the bytes that it gets in tests.
const MIN_CHUNK: usize = 1 << 20;
const MIN_FORCED_CHUNK: usize = 8;
/// Fewer keywords each have a bucket of their own as literals, and are found faster so.
const MIN_KEYWORDS: usize = 9;
/// The cycles for 1,024 bytes that streams may cost if a matcher has to follow them anyway.
const CHEAP_STREAMS: Cycles = 1100;
/// The cycles of building a DFA and its first states: for any pattern, and for each of its sets and branches.
const DFA_SETUP: Cycles = 400_000;
const DFA_SETUP_PER_BRANCH: Cycles = 1500;

pub(crate) struct Matchers {
    pub plan: Plan,
    pub options: Options,
    pub layout: Layout,
    pub first: First,
    pub programs: Programs,
    pub(super) policy: Policy,
    byte_patterns: OnceLock<BytePatterns>,
    accelerators: [OnceLock<Option<Box<Accelerators>>>; Separator::COUNT],
    branches: OnceLock<Option<Arc<SetMatchers>>>,
}

/// The parts that depend on the separator.
pub(crate) struct Accelerators {
    pub loose: LoosePattern,
    /// If every match ends where the one subject does: what a match can hold before that end.
    pub(super) before_end: Option<LeadSearch>,
    prefixes: OnceLock<Prefixes>,
    keywords: OnceLock<Option<Arc<KeywordSearch>>>,
    /// One program for when an exact one would make a matcher needless, and one for when it would not.
    streams: [OnceLock<Option<StreamProgram>>; 2],
    alphabet: OnceLock<Option<Alphabet>>,
    /// For each [`Direction`].
    nfas: [OnceLock<Option<Arc<Nfa>>>; 2],
}

impl Matchers {
    pub fn new(trees: &[SharedTree], options: &Options) -> Matchers {
        let plan = Plan::new(trees, options, Policy::rewriting(options));
        let policy = Policy::new(&plan, options);
        Matchers {
            layout: Layout::of(&plan),
            first: if policy.style.shortcuts { plan.first(items(&plan.root), First::DONE) } else { First::ANYTHING },
            programs: Programs::new(policy.style, policy.instructions),
            options: options.clone(),
            byte_patterns: OnceLock::new(),
            accelerators: Default::default(),
            branches: OnceLock::new(),
            policy,
            plan,
        }
    }

    #[inline(always)]
    pub fn instructions(&self) -> Instructions {
        self.policy.instructions
    }

    pub fn new_backtracker(&self, separator: Separator) -> Backtracker {
        Backtracker::new(&self.plan, self.policy.limits, separator)
    }

    /// The slots that an attempt of the backtracker needs.
    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.programs.slots(&self.plan)
    }

    /// The bytes of a DFA's cache.
    pub fn dfa_cache(&self) -> usize {
        self.policy.dfa_cache()
    }

    /// Whether matches may be read straight from the marks of a [`Shape::Run`].
    pub fn is_run(&self) -> bool {
        self.policy.shapes && matches!(self.plan.shape, Shape::Run { .. })
    }

    pub(super) fn byte_patterns(&self) -> &BytePatterns {
        self.byte_patterns.get_or_init(|| BytePatterns::new([&self.plan.root].into_iter(), self.plan.unit))
    }

    /// The accelerators, if they are sound, and worth building once a thread has met `bytes_met` bytes.
    #[inline(always)]
    pub(super) fn accelerators(&self, separator: Separator, bytes_met: u64) -> Option<&Accelerators> {
        if bytes_met < self.policy.warm_up {
            return None;
        }
        self.accelerators[separator as usize].get_or_init(|| self.make_accelerators(separator)).as_deref()
    }

    /// The set that takes the place of all the accelerators, if the plan is a long alternation that suits one.
    pub fn branches(&self) -> Option<&Arc<SetMatchers>> {
        self.branches.get_or_init(|| SetMatchers::of_branches(self).map(Arc::new)).as_ref()
    }

    fn make_accelerators(&self, separator: Separator) -> Option<Box<Accelerators>> {
        (self.policy.style.shortcuts && self.branches().is_none()).then_some(())?;
        let loose = LoosePattern::new(&self.plan, separator, self.is_anchored_to(separator))?;
        let before_end = (loose.is_end_anchored && separator == Separator::None && !self.plan.uses.skip)
            .then(|| self.byte_patterns().lead(&self.byte_patterns().rules[0][0].parts))
            .filter(|lead| !self.is_anchored() || lead.max_bytes() <= MAX_LEAD_TO_ONE_START)
            .map(|lead| LeadSearch::new(&lead, separator));
        let (prefixes, keywords, streams, alphabet, nfas) = Default::default();
        Some(Box::new(Accelerators { loose, before_end, prefixes, keywords, streams, alphabet, nfas }))
    }

    /// Whether the function ties matches to the separator. In a lone subject it ties them to where the search starts.
    fn is_anchored_to(&self, separator: Separator) -> bool {
        self.options.is_anchored() && separator != Separator::None
    }

    /// Whether a subject has only one start, since the function or the pattern ties matches to it.
    #[inline(always)]
    pub(super) fn is_anchored(&self) -> bool {
        self.options.is_anchored() || self.plan.is_start_anchored
    }

    /// The position after the last start that is worth trying in a lone subject, for a search from `pos`.
    #[inline(always)]
    pub fn end_of_starts(&self, subject: &[u8], pos: usize) -> usize {
        let may_start_at = |at: usize| usize::from(self.first.allows(subject.get(at).copied()));
        match (self.options.is_anchored(), self.plan.is_start_anchored) {
            _ if subject.len() < pos.saturating_add(self.plan.min_chars) => 0,
            (true, _) => pos + may_start_at(pos),
            (false, true) => may_start_at(0),
            (false, false) => subject.len() + 1,
        }
    }

    /// Into how many chunks to cut a subject of this length, for as many threads.
    pub fn chunks(&self, length: usize) -> usize {
        let Matchers { plan, options, policy, .. } = self;
        // Outside the linear-time promise, one work budget must cover all the matches.
        let is_memoryless =
            plan.is_memoryless() && options.matches_per_subject() == usize::MAX && plan.outside_promise().is_none();
        let most = length / if policy.is_adaptive { MIN_CHUNK } else { MIN_FORCED_CHUNK };
        if is_memoryless { most.min(options.threads).max(1) } else { 1 }
    }
}

impl Accelerators {
    pub(super) fn prefixes(&self, matchers: &Matchers) -> &Prefixes {
        self.prefixes.get_or_init(|| Prefixes::of(matchers.byte_patterns(), self.loose.separator))
    }

    pub(super) fn keywords(&self, matchers: &Matchers) -> Option<Arc<KeywordSearch>> {
        let make = || {
            let keywords = Keywords::of(matchers.byte_patterns(), self.prefixes(matchers))?;
            (keywords.keys.len() >= MIN_KEYWORDS).then(|| Arc::new(KeywordSearch::new(keywords)))
        };
        self.keywords.get_or_init(make).clone()
    }

    /// An exact program if its marks would need no matcher, or else a cheap one, or else any that is faster than the DFA.
    pub(super) fn streams(&self, matchers: &Matchers, wants_subjects: bool) -> Option<&StreamProgram> {
        let (plan, within) = (&matchers.plan, |budget: Cycles| StreamProgram::new(&self.loose, budget));
        let may_replace_matcher = self.loose.is_exact() && (wants_subjects || !matches!(plan.shape, Shape::Other));
        // Only streams can test anything of a backreference, and each false start of one takes a whole attempt.
        let budget = if plan.referenced.is_empty() { CHEAP_STREAMS } else { ReverseDfa::COST };
        let make = || {
            let exact = may_replace_matcher.then(|| within(ReverseDfa::COST)).flatten().filter(|program| program.exact);
            exact.or_else(|| within(budget)).or_else(|| within(ReverseDfa::COST))
        };
        self.streams[usize::from(may_replace_matcher)].get_or_init(make).as_ref()
    }

    /// `None` if the pattern tells too many kinds of character apart.
    #[inline(always)]
    pub fn alphabet(&self) -> Option<&Alphabet> {
        self.alphabet.get_or_init(|| Alphabet::new(&self.loose)).as_ref()
    }

    /// `None` if it would be too large.
    #[inline(always)]
    pub fn nfa(&self, direction: Direction) -> Option<&Arc<Nfa>> {
        self.nfas[direction as usize].get_or_init(|| Nfa::new(&self.loose, direction).map(Arc::new)).as_ref()
    }

    #[inline(always)]
    pub(super) fn dfa_setup_cost(&self) -> Cycles {
        DFA_SETUP + DFA_SETUP_PER_BRANCH * self.loose.size as Cycles
    }
}

/// All that is compiled from a set of rules. A rule gets its own [`Matchers`] when its literal first turns up.
pub(crate) struct SetMatchers {
    /// The prefilter that each thread starts with.
    pub prefilter: Arc<SetPrefilter>,
    pub(super) revising: Use,
    /// The options with which each rule is compiled.
    pub options: Options,
    /// For the rules that have no literal.
    pub automata: Vec<SharedAutomaton>,
    /// If the rules are the branches of a plan: the pattern of the query that each is from, if that is reported.
    pub patterns: Vec<Option<u32>>,
    pub instructions: Instructions,
    /// The most bytes that are searched for literals before their rules are tried.
    pub window: usize,
    trees: Vec<SharedTree>,
    rules: Vec<OnceLock<Arc<Matchers>>>,
}

/// One alternation of some rules, which tells where any of them matches.
pub(crate) struct SharedAutomaton {
    pub rules: Vec<u32>,
    pub matchers: Arc<Matchers>,
}

impl SetMatchers {
    /// For rules whose matches do not affect each other.
    pub fn ranked(trees: &[SharedTree], options: &Options) -> SetMatchers {
        let function = if options.function == Function::Sub { Function::FindAll } else { options.function };
        let prefilter = SetPrefilter::new(trees, Policy::instructions(options), Policy::set_in_registers(options));
        SetMatchers::new(trees.to_vec(), prefilter, Options { function, ..options.clone() })
    }

    /// For the branches of a plan, if it is to be searched as a set.
    fn of_branches(Matchers { plan, options, policy, .. }: &Matchers) -> Option<SetMatchers> {
        let branches = set_choice::branches(plan, policy.set)?;
        let (trees, patterns): (Vec<_>, _) = branches.into_iter().map(|branch| (branch.tree, branch.pattern)).unzip();
        let prefilter = SetPrefilter::new(&trees, policy.instructions, Policy::set_in_registers(options));
        set_choice::is_effective(policy.set, &trees, &prefilter.unfiltered).then_some(())?;
        // The plan's tree already has what the function and the extent ask for.
        let (function, extent) = (Function::FindAll, Extent::Any);
        let options = Options { function, extent, groups: plan.reports_groups, limit: None, ..options.clone() };
        Some(SetMatchers { patterns, ..SetMatchers::new(trees, prefilter, options) })
    }

    fn new(trees: Vec<SharedTree>, prefilter: SetPrefilter, options: Options) -> SetMatchers {
        let automaton = |rules: Vec<u32>| {
            let trees: Vec<SharedTree> = rules.iter().map(|&rule| trees[rule as usize].clone()).collect();
            let mut matchers =
                Matchers::new(&trees, &Options { groups: false, pattern_index: false, ..options.clone() });
            matchers.policy.set = Use::Never;
            SharedAutomaton { rules, matchers: Arc::new(matchers) }
        };
        SetMatchers {
            automata: set_choice::shared_automata(&trees, &prefilter.unfiltered).into_iter().map(automaton).collect(),
            rules: trees.iter().map(|_| OnceLock::new()).collect(),
            patterns: Vec::new(),
            instructions: Policy::instructions(&options),
            window: Policy::set_window(&options),
            prefilter: Arc::new(prefilter),
            revising: Policy::set_revising(&options),
            options,
            trees,
        }
    }

    /// The bytes of the next window, in a search that has come `progress` bytes and may be ended by any match.
    pub fn growing_window(&self, progress: usize) -> usize {
        progress.max(FIRST_WINDOW).min(self.window)
    }

    pub fn len(&self) -> usize {
        self.trees.len()
    }

    pub fn rule(&self, rule: u32) -> &Arc<Matchers> {
        let tree = std::slice::from_ref(&self.trees[rule as usize]);
        self.rules[rule as usize].get_or_init(|| Arc::new(Matchers::new(tree, &self.options)))
    }
}
