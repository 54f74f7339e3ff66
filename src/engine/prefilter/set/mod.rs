//! Which rules of a set could match, and where?
//!
//! A [`SetPrefilter`] finds the required literals of all rules in one pass (`gram_search`). A literal that is followed by what its
//! rule needs (`tail`) is a [`SetHit`], and the rule's [`Lead`] tells where a match with that hit can start.

mod bloom;
mod gram;
mod gram_cost;
mod gram_counts;
mod gram_search;
mod registers;
mod tail;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use self::gram_cost::GramCost;
pub(crate) use self::gram_counts::GramCounts;
use self::gram_search::{GramCache, GramLiteral, GramSearch, Occurrence};
use self::tail::Tails;
use super::LeadSearch;
use super::uneven_text::EvenCopy;
use crate::analysis::{BytePatterns, ByteSet, Lead, MAX_LITERAL, Part, RequiredLiteral, RequiredLiterals, Separator};
use crate::simd::{Instructions, Vector, with_vector};
use crate::syntax::tree::SharedTree;
use crate::unicode::Unit;

/// The most bytes of text that a literal stands for: a letter of uneven case has up to three for one.
const OVERLAP: usize = 3 * MAX_LITERAL;
/// A rule whose literals cost more than this (see `gram_cost`) is faster with its own prefilters.
const MAX_COST: f32 = 0.12;
/// Grams with over 256 values share a budget of 24,000, so that the filter stays sparse.
const FEW_VALUES: u32 = 256;
const SHARED_VALUES: u32 = 24_000;
/// A literal of this many bytes is seldom a false hit, so only a few parts of its tail are tested.
const LONG_LITERAL: usize = 16;
const SHORT_TAIL: usize = 6;

pub(crate) struct SetPrefilter {
    grams: GramSearch,
    /// Shared with its revisions.
    tails: Arc<Tails>,
    literals: Vec<RuleLiteral>,
    /// For each rule. Few rules are ever hit, so a search is made when it is first needed.
    leads: Vec<(Lead, OnceLock<LeadSearch>)>,
    /// The rules that have no literal, and of which it says nothing, in order.
    pub unfiltered: Vec<u32>,
    /// A rule for each distinct lead that has no bound, and the longest of the other leads in bytes.
    unbounded_leads: Vec<u32>,
    longest_lead: usize,
    instructions: Instructions,
    may_use_registers: bool,
    /// The number of parts and grams in all the rules, with which the work of making it grows.
    pub size: usize,
}

struct RuleLiteral {
    rule: u32,
    /// Its tail starts at `checked`.
    literal: RequiredLiteral,
    /// How many of the literal's first bytes the search for it tests exactly.
    checked: usize,
}

/// A rule's literal, at a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SetHit {
    pub rule: u32,
    pub at: usize,
}

/// One thread's buffers for a search.
#[derive(Default)]
pub(crate) struct SetCache {
    grams: GramCache,
    even: EvenCopy,
    occurrences: Vec<Occurrence>,
}

impl SetPrefilter {
    /// It takes the literals that are usually rare.
    pub fn new(trees: &[SharedTree], instructions: Instructions, may_use_registers: bool) -> SetPrefilter {
        let unit = trees.first().map_or(Unit::Byte, |tree| tree.unit);
        let tails = Tails::new(BytePatterns::new(trees.iter().map(|tree| &tree.root), unit));
        let mut values_left = SHARED_VALUES;
        SetPrefilter::with(Arc::new(tails), instructions, may_use_registers, None, &mut |_, literals, values| {
            let is_rare = literals.cost <= MAX_COST * (literals.list.len() as f32).sqrt();
            is_rare && values_left.checked_sub(values).map(|left| values_left = left).is_some()
        })
    }

    /// A prefilter for the same rules, with the literals that are rarest in `sample`. The same rules are unfiltered.
    pub fn revised(&self, sample: &GramCounts) -> Option<SetPrefilter> {
        let revised = SetPrefilter::with(
            Arc::clone(&self.tails),
            self.instructions,
            self.may_use_registers,
            Some(sample),
            &mut |rule, _, _| self.unfiltered.binary_search(&rule).is_err(),
        );
        (revised.unfiltered == self.unfiltered).then_some(revised)
    }

    /// `is_filtered` is asked for each rule, with its best literals and the values that they take from the shared budget.
    fn with(
        tails: Arc<Tails>,
        instructions: Instructions,
        may_use_registers: bool,
        sample: Option<&GramCounts>,
        is_filtered: &mut dyn FnMut(u32, &RequiredLiterals, u32) -> bool,
    ) -> SetPrefilter {
        let patterns = &tails.patterns;
        let is_mask = |bytes: ByteSet| bytes.len() == 1 << bytes.differing_bits().0.count_ones();
        let is_mask: Vec<bool> = patterns.classes.iter().map(|class| is_mask(class.bytes)).collect();
        let mut costs = GramCost::new(patterns, sample);
        let (mut literals, mut searched, mut leads, mut unfiltered) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (sequences, rule) in patterns.rules.iter().zip(0..) {
            // Hits are taken in order, so none may lie before the start of its match.
            let sequences = sequences.iter().filter(|sequence| sequence.lookbehind_offset.is_none());
            let chosen = RequiredLiterals::choose(patterns, sequences, &mut costs);
            let pair = |literal: &RequiredLiteral| costs.best_pair(&literal.classes).expect("it has a cost");
            let pairs: Vec<_> = chosen.iter().flat_map(|chosen| &chosen.list).map(pair).collect();
            let values = pairs.iter().flat_map(|pair| pair.values).filter(|&values| values > FEW_VALUES).sum();
            let chosen = chosen.filter(|chosen| is_filtered(rule, chosen, values));
            leads.push((chosen.as_ref().map_or(Lead::NONE, |chosen| chosen.lead), OnceLock::new()));
            unfiltered.extend(chosen.is_none().then_some(rule));
            for (mut literal, pair) in chosen.into_iter().flat_map(|chosen| chosen.list).zip(pairs) {
                if literal.classes.len() >= LONG_LITERAL {
                    literal.tail.truncate(SHORT_TAIL);
                }
                let checked = literal.classes.iter().take_while(|&&class| is_mask[class as usize]).count();
                literal.tail.splice(..0, literal.classes[checked..].iter().copied().map(Part::Byte));
                let classes = literal.classes.iter().map(|&class| patterns.bytes(class)).collect();
                searched.push(GramLiteral { classes, gram_at: pair.rarest_offset, pair_at: pair.offset });
                literals.push(RuleLiteral { rule, literal, checked });
            }
        }
        let grams = GramSearch::new(&searched, may_use_registers);
        let (mut unbounded_leads, mut longest_lead) = (foldhash::HashMap::default(), 0);
        for ((lead, _), rule) in leads.iter().zip(0..) {
            match lead.max_bytes() {
                usize::MAX => _ = unbounded_leads.insert(*lead, rule),
                length => longest_lead = longest_lead.max(length),
            }
        }
        let sequences = patterns.rules.iter().flatten().map(|sequence| &sequence.parts);
        let size = sequences.chain(patterns.alternations.iter().flatten()).map(Vec::len).sum::<usize>() + grams.len();
        let unbounded_leads = unbounded_leads.into_values().collect();
        SetPrefilter {
            grams,
            tails,
            literals,
            leads,
            unfiltered,
            unbounded_leads,
            longest_lead,
            instructions,
            may_use_registers,
            size,
        }
    }

    pub fn is_in_registers(&self) -> bool {
        self.grams.is_in_registers()
    }

    /// The literals of each rule, of which every match holds one.
    pub fn literals(&self) -> Vec<Vec<Vec<ByteSet>>> {
        let mut all = vec![Vec::new(); self.leads.len()];
        for RuleLiteral { rule, literal, .. } in &self.literals {
            all[*rule as usize].push(literal.classes.iter().map(|&class| self.tails.patterns.bytes(class)).collect());
        }
        all
    }

    /// Adds the hits that start in `range`, which lies between characters. Those of one subject stay together, and
    /// subjects are in order.
    pub fn find(&self, text: &[u8], range: Range<usize>, cache: &mut SetCache, hits: &mut Vec<SetHit>) {
        if self.literals.is_empty() {
            return;
        }
        let SetCache { grams, even, occurrences } = cache;
        let window = &text[range.start..text.len().min(range.end + OVERLAP)];
        let copy = if self.tails.patterns.unit == Unit::Utf8 { even.of(self.instructions, window) } else { None };
        let searched = copy.map_or(&window[..window.len().min(range.len() + MAX_LITERAL)], EvenCopy::text);
        let original = |at: usize| range.start + copy.map_or(at, |copy| copy.original(at));
        occurrences.clear();
        with_vector!(self.instructions, v => v.run(
            #[inline(always)]
            || {
                self.grams.find(v, searched, grams, occurrences);
                for occurrence in &*occurrences {
                    let RuleLiteral { rule, literal, checked } = &self.literals[occurrence.literal as usize];
                    let at = original(occurrence.at);
                    if at < range.end && self.tails.may_match(v, &literal.tail, text, original(occurrence.at + checked)) {
                        hits.push(SetHit { rule: *rule, at });
                    }
                }
            },
        ))
    }

    /// Where from `floor` on a match with this hit can start. No later hit of its rule has an earlier start.
    #[inline]
    pub fn starts(&self, text: &[u8], floor: usize, hit: SetHit) -> Range<usize> {
        match self.leads[hit.rule as usize].0.offset {
            Some(offset) => hit.at.checked_add_signed(-offset).map_or(0..0, |start| start.max(floor)..start + 1),
            None => self.earliest_start(hit.rule, text, floor, hit.at)..hit.at + 1,
        }
    }

    /// A position from `floor` on before which no match starts whose hit is at or after `at`. It gives `floor` rather than
    /// read more than a small part of the text between the two.
    pub fn horizon(&self, text: &[u8], floor: usize, at: usize) -> usize {
        let (mut horizon, mut unread) =
            (at.saturating_sub(self.longest_lead).max(floor), at.saturating_sub(floor) / 16 + 4);
        for &rule in &self.unbounded_leads {
            let lowest = at.saturating_sub(unread).max(floor);
            match self.earliest_start(rule, text, lowest, at) {
                start if start == lowest => return floor,
                start => (horizon, unread) = (horizon.min(start), unread - (at - start)),
            }
        }
        horizon
    }

    #[inline]
    fn earliest_start(&self, rule: u32, text: &[u8], floor: usize, hit: usize) -> usize {
        let (lead, search) = &self.leads[rule as usize];
        let search = search.get_or_init(|| LeadSearch::new(lead, Separator::None));
        search.earliest_start(self.instructions, text, floor, hit.min(text.len()))
    }
}
