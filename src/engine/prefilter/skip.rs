//! The prefilters that skip to the next literal or keyword, behind one interface, and what each is expected to cost.

use std::ops::Range;
use std::sync::Arc;

use super::frequency::likelihood;
use super::literal_search::{Literal, LiteralSearch, MAX_LITERALS, MISS_COST};
use super::{Cycles, Frequencies, HitList, Hits, KeywordSearch, LeadSearch};
use crate::analysis::{
    BytePatterns, ByteSet, ClassId, Lead, LiteralCost, Part, Place, Prefixes, RequiredLiteral, RequiredLiterals,
    Separator,
};
use crate::simd::{Instructions, LANES, Vector, is_ascii, with_vector};

// The cycles that one hit leads to. They are estimates, which only rank the choices.
/// The hit is the match.
const COMPLETE_HIT_COST: f32 = 10.0;
/// The hit tells the one start at which to try.
const FIXED_HIT_COST: f32 = 60.0;
/// The start must be looked for before the hit.
const INNER_HIT_COST: f32 = 250.0;
/// The start can be any number of lines before the hit.
const UNBOUNDED_HIT_COST: f32 = 20_000.0;
/// Added for 1,024 bytes if a hit does not tell the start, which costs time at every real match too.
const INNER_HANDICAP: f32 = 100.0;
/// Added for 1,024 bytes for each literal, since more literals need more probes.
const LITERAL_COST: f32 = 20.0;

/// A search for text of which every match holds some, and what a hit tells.
pub(crate) struct Skipper {
    pub search: Search,
    /// The bytes from a match's start to its hit, if they are always as many. Otherwise `lead` finds the start.
    pub offset: Option<isize>,
    pub lead: LeadSearch,
    /// A hit is a match.
    pub is_complete: bool,
    /// If a letter of uneven case would hide a hit: the most bytes by which that hit could start before the letter.
    pub uneven_reach: Option<usize>,
    /// The work of searching 1,024 bytes, and that together with all that the hits in them are expected to lead to.
    pub search_cost: Cycles,
    pub expected_cost: f32,
}

#[expect(clippy::large_enum_variant, reason = "there are few, and the probes are read in the hottest loop")]
pub(crate) enum Search {
    Literals(LiteralSearch),
    Keywords(Arc<KeywordSearch>),
}

/// Makes the skippers for one pattern and one kind of text.
pub(crate) struct SkipperBuilder<'a> {
    pub patterns: &'a BytePatterns,
    pub separator: Separator,
    pub frequencies: Frequencies,
}

impl SkipperBuilder<'_> {
    /// If the pattern is nothing but a few literals: the skipper whose hits are its matches.
    pub fn complete(&self, prefixes: &Prefixes) -> Option<Skipper> {
        let classes = prefixes.list.iter().map(|prefix| &prefix.classes[..]);
        let fits = (1..=MAX_LITERALS).contains(&classes.len()) && !classes.clone().any(<[_]>::is_empty);
        (prefixes.is_complete && fits).then(|| {
            let literals = classes.clone().map(|classes| self.literal(classes, &[])).collect();
            let skipper = self.of_literals(literals, &Lead::NONE, COMPLETE_HIT_COST);
            Skipper { is_complete: true, uneven_reach: self.uneven_reach(classes), ..skipper }
        })
    }

    /// The skipper for the required literals that should be cheapest.
    pub fn required(&mut self) -> Option<Skipper> {
        let patterns = self.patterns;
        let RequiredLiterals { list, lead, .. } = RequiredLiterals::choose(patterns, patterns.rules[0].iter(), self)?;
        // One vector compares a literal of up to `LANES` bytes, and a longer one is hardly rarer.
        let literal = |RequiredLiteral { classes, tail }: &RequiredLiteral| match classes.get(..LANES) {
            Some(start) => self.literal(start, &[]),
            None => self.literal(classes, tail),
        };
        let hit_cost = self.hit_cost(lead.offset.is_some(), lead.is_unbounded());
        let skipper = self.of_literals(list.iter().map(literal).collect(), &lead, hit_cost);
        Some(Skipper { uneven_reach: self.uneven_reach(list.iter().map(|literal| &literal.classes[..])), ..skipper })
    }

    /// `search` was made from `prefixes`.
    pub fn keywords(&self, search: Arc<KeywordSearch>, prefixes: &Prefixes) -> Skipper {
        Skipper {
            offset: Some(0),
            lead: LeadSearch::new(&Lead::NONE, self.separator),
            is_complete: search.is_complete(),
            uneven_reach: self.uneven_reach(prefixes.list.iter().map(|prefix| &prefix.classes[..])),
            search_cost: KeywordSearch::COST,
            expected_cost: KeywordSearch::COST as f32,
            search: Search::Keywords(search),
        }
    }

    fn of_literals(&self, literals: Vec<Literal>, lead: &Lead, hit_cost: f32) -> Skipper {
        let found: f32 = literals.iter().map(|literal| self.chances(literal).product::<f32>()).sum();
        let handicap = if lead.offset.is_none() { INNER_HANDICAP } else { 0.0 };
        let search = LiteralSearch::new(literals, &self.frequencies);
        Skipper {
            offset: lead.offset,
            lead: LeadSearch::new(if lead.offset.is_none() { lead } else { &Lead::NONE }, self.separator),
            is_complete: false,
            uneven_reach: None,
            search_cost: search.cost,
            expected_cost: search.cost_with_misses + handicap + 1024.0 * found * hit_cost,
            search: Search::Literals(search),
        }
    }

    /// The bytes of `classes`, and the first byte of the parts `after` them if those begin with a run, as in `:\d+`.
    fn literal(&self, classes: &[ClassId], after: &[Part]) -> Literal {
        classes.iter().map(|&class| self.patterns.bytes(class)).chain(self.patterns.start_of_run(after)).collect()
    }

    fn chances(&self, literal: &[ByteSet]) -> impl Iterator<Item = f32> {
        literal.iter().map(|&set| likelihood(self.frequencies.of(set)))
    }

    fn hit_cost(&self, is_fixed: bool, is_unbounded: bool) -> f32 {
        match (is_fixed, is_unbounded && self.separator == Separator::None) {
            (true, _) => FIXED_HIT_COST,
            (false, false) => INNER_HIT_COST,
            (false, true) => UNBOUNDED_HIT_COST,
        }
    }

    fn uneven_reach<'c>(&self, literals: impl Iterator<Item = &'c [ClassId]>) -> Option<usize> {
        literals.filter_map(|classes| classes.iter().rposition(|&class| self.patterns.is_uneven(class))).max()
    }
}

impl LiteralCost for SkipperBuilder<'_> {
    const LOW: f32 = 2.0 * LITERAL_COST;
    const MAX_LITERALS: usize = MAX_LITERALS;

    /// In cycles for 1,024 bytes.
    fn cost(&mut self, place: &Place) -> Option<f32> {
        let mut chances: Vec<f32> = self.chances(&self.literal(place.literal, place.after)).collect();
        chances.sort_by(f32::total_cmp);
        // About three of its bytes will be probed.
        let (misses, found): (f32, f32) = (chances.iter().take(3).product(), chances.iter().product());
        let is_fixed = place.before.iter().all(|part| self.patterns.has_fixed_length(part));
        let hit_cost = self.hit_cost(is_fixed, place.has_unbounded_lead);
        Some(
            LITERAL_COST
                + if is_fixed { 0.0 } else { INNER_HANDICAP }
                + 1024.0 * (misses * MISS_COST as f32 + found * hit_cost),
        )
    }
}

impl Skipper {
    /// False if no match starts from `at` on, as far as a quick test of a short text can tell.
    #[inline(always)]
    pub fn may_hit(&self, instructions: Instructions, text: &[u8], at: usize) -> bool {
        let Search::Literals(search) = &self.search else { return true };
        let from = at.saturating_add_signed(self.offset.unwrap_or(0));
        with_vector!(instructions, v => v.run(
            #[inline(always)]
            move || search.may_occur(v, text, from) || self.uneven_reach.is_some() && !is_ascii(v, text),
        ))
    }

    /// Lists the hits that start in `range`, which lies in `text`. It may stop early once it has wasted over `max_waste`.
    #[inline(always)]
    pub fn find(
        &self,
        instructions: Instructions,
        text: &[u8],
        range: Range<usize>,
        max_waste: Cycles,
        list: HitList,
    ) -> Hits {
        debug_assert!(range.start <= range.end && range.end <= text.len() && !list.spans.is_empty());
        with_vector!(instructions, v => match &self.search {
            Search::Literals(search) => v.run(
                #[inline(always)]
                || search.find(v, text, range, max_waste, list),
            ),
            Search::Keywords(search) => v.run(
                #[inline(always)]
                || search.find(v, text, range, list),
            ),
        })
    }
}
