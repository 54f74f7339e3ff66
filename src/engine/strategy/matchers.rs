//! All that is compiled from a query. Each part is made when first needed, and is shared between threads.

use std::sync::{Arc, OnceLock};

use super::policy::{Policy, Use};
use super::set_choice;
use crate::analysis::{
    Extent, First, Function, GramCounts, Keywords, Lookbehinds, LoosePattern, Options, Plan, RequiredLiterals,
    Revision, Separator, Widths,
};
use crate::backtrack::{BlockWide, Layout, Programs};
use crate::dfa::{Direction, Nfa};
use crate::prefilter::{Alphabet, KeywordSearch, SetPrefilter};
use crate::simd::Instructions;
use crate::syntax::tree::{SharedTree, items};

/// Accelerators take as long to build as the backtracker takes for about this many bytes.
const WARM_UP: u64 = 2048;
/// A shorter chunk of a subject does not pay for a thread.
const MIN_CHUNK: usize = 1 << 20;
const MIN_FORCED_CHUNK: usize = 8;
/// Fewer keywords are found faster as literals.
const MIN_KEYWORDS: usize = 9;

pub(crate) struct Matchers {
    pub plan: Plan,
    pub options: Options,
    pub layout: Layout,
    pub first: First,
    pub(super) programs: Programs,
    pub(super) policy: Policy,
    accelerators: [OnceLock<Option<Box<Accelerators>>>; Separator::COUNT],
    branches: OnceLock<Option<Arc<SetMatchers>>>,
}

/// The parts that depend on the separator.
pub(crate) struct Accelerators {
    pub loose: LoosePattern,
    /// For each of [`Widths`].
    literals: [OnceLock<Vec<RequiredLiterals>>; 2],
    keywords: OnceLock<Option<Arc<KeywordSearch>>>,
    alphabet: OnceLock<Option<Alphabet>>,
    /// For each [`Direction`].
    nfas: [OnceLock<Option<Arc<Nfa>>>; 2],
    block_wide: OnceLock<Option<BlockWide>>,
}

impl Matchers {
    pub fn new(trees: &[SharedTree], options: &Options) -> Matchers {
        let plan = Plan::new(trees, options, Policy::rewriting(options));
        let policy = Policy::new(&plan, options);
        Matchers {
            layout: Layout::of(&plan),
            first: if policy.style.shortcuts { plan.first(items(&plan.root), First::DONE) } else { First::ANYTHING },
            programs: Programs::new(policy.style),
            options: options.clone(),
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

    /// The accelerators, if they are sound, and worth building once a thread has met `bytes_met` bytes.
    #[inline(always)]
    pub(super) fn accelerators(&self, separator: Separator, bytes_met: u64) -> Option<&Accelerators> {
        if bytes_met < WARM_UP && self.policy.is_adaptive {
            return None;
        }
        self.accelerators[separator as usize].get_or_init(|| self.make_accelerators(separator)).as_deref()
    }

    /// The set that takes the place of all the other matchers, if the plan is a long alternation that suits one.
    pub fn branches(&self) -> Option<&Arc<SetMatchers>> {
        self.branches.get_or_init(|| SetMatchers::of_branches(self).map(Arc::new)).as_ref()
    }

    fn make_accelerators(&self, separator: Separator) -> Option<Box<Accelerators>> {
        self.policy.style.shortcuts.then_some(())?;
        let loose = LoosePattern::new(&self.plan, separator, self.is_anchored_to(separator))?;
        let (literals, keywords, alphabet, nfas, block_wide) = Default::default();
        Some(Box::new(Accelerators { loose, literals, keywords, alphabet, nfas, block_wide }))
    }

    /// Whether the function ties matches to the separator. In a lone subject it ties them to where the search starts.
    fn is_anchored_to(&self, separator: Separator) -> bool {
        self.options.is_anchored() && separator != Separator::None
    }

    /// The position after the last start that is worth trying in a lone subject, for a search from `pos`.
    #[inline(always)]
    pub fn end_of_anchored_starts(&self, pos: usize) -> Option<usize> {
        if self.options.is_anchored() { Some(pos + 1) } else { self.plan.is_start_anchored.then_some(1) }
    }

    /// Into how many chunks to cut a subject of this length, for as many threads.
    pub fn chunks(&self, length: usize) -> usize {
        let Matchers { plan, options, policy, .. } = self;
        // Outside the promise, one work budget must cover all the matches.
        let is_memoryless =
            plan.is_memoryless() && options.matches_per_subject() == usize::MAX && plan.outside_promise().is_none();
        let most = length / if policy.is_adaptive { MIN_CHUNK } else { MIN_FORCED_CHUNK };
        if is_memoryless { most.min(options.threads).max(1) } else { 1 }
    }
}

impl Accelerators {
    pub(super) fn literals(&self, widths: Widths) -> &[RequiredLiterals] {
        self.literals[widths as usize].get_or_init(|| RequiredLiterals::choices(&self.loose, widths))
    }

    pub(super) fn keywords(&self) -> Option<Arc<KeywordSearch>> {
        let make = || Keywords::of(&self.loose).filter(|keywords| keywords.keys.len() >= MIN_KEYWORDS);
        self.keywords.get_or_init(|| make().map(KeywordSearch::new).map(Arc::new)).clone()
    }

    /// `None` if the pattern tells too many kinds of character apart.
    #[inline(always)]
    pub fn alphabet(&self) -> Option<&Alphabet> {
        self.alphabet.get_or_init(|| Alphabet::new(&self.loose)).as_ref()
    }

    pub(super) fn nfa(&self, direction: Direction) -> Option<Arc<Nfa>> {
        self.nfas[direction as usize].get_or_init(|| Nfa::new(&self.loose, direction).map(Arc::new)).clone()
    }

    #[inline(always)]
    pub(super) fn block_wide(&self, matchers: &Matchers) -> Option<&BlockWide> {
        let separator = self.loose.separator;
        self.block_wide
            .get_or_init(|| BlockWide::new(&matchers.plan, separator, matchers.is_anchored_to(separator)))
            .as_ref()
    }
}

/// All that is compiled from a set of rules. A rule gets its own [`Matchers`] when its literal first turns up.
pub(crate) struct SetMatchers {
    /// The one that each thread starts with.
    pub prefilter: Arc<SetPrefilter>,
    lookbehinds: Lookbehinds,
    pub(super) revising: Use,
    /// Those of each rule's matchers.
    pub options: Options,
    /// The rules that have no literal.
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
    /// For rules that are each searched on their own terms.
    pub fn ranked(trees: &[SharedTree], options: &Options) -> SetMatchers {
        let function = if options.function == Function::Sub { Function::FindAll } else { options.function };
        let prefilter = SetPrefilter::new(trees, Lookbehinds::Used, None);
        SetMatchers::new(trees.to_vec(), prefilter, Options { function, ..options.clone() })
    }

    /// For the branches of a plan, if it is to be searched as a set.
    fn of_branches(Matchers { plan, options, policy, .. }: &Matchers) -> Option<SetMatchers> {
        let branches = set_choice::branches(plan, policy.set)?;
        let (trees, patterns): (Vec<_>, _) = branches.into_iter().map(|branch| (branch.tree, branch.pattern)).unzip();
        let prefilter = SetPrefilter::new(&trees, Lookbehinds::Ignored, None);
        set_choice::is_effective(policy.set, &trees, &prefilter.unfiltered).then_some(())?;
        // The plan's tree already has what the function and the extent ask for.
        let (function, extent) = (Function::FindAll, Extent::Any);
        let options = Options { function, extent, groups: plan.reports_groups, limit: None, ..options.clone() };
        Some(SetMatchers { patterns, lookbehinds: Lookbehinds::Ignored, ..SetMatchers::new(trees, prefilter, options) })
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
            lookbehinds: Lookbehinds::Used,
            revising: Policy::set_revising(&options),
            options,
            trees,
        }
    }

    /// A prefilter for the same rules, with the literals that are rarest in this sample.
    pub(super) fn revised_prefilter(&self, sample: &GramCounts) -> Option<SetPrefilter> {
        let unfiltered = &self.prefilter.unfiltered;
        let revised = SetPrefilter::new(&self.trees, self.lookbehinds, Some(Revision { sample, unfiltered }));
        (revised.unfiltered == *unfiltered).then_some(revised)
    }

    pub fn len(&self) -> usize {
        self.trees.len()
    }

    pub fn rule(&self, rule: u32) -> &Arc<Matchers> {
        let tree = std::slice::from_ref(&self.trees[rule as usize]);
        self.rules[rule as usize].get_or_init(|| Arc::new(Matchers::new(tree, &self.options)))
    }
}
