//! Which rules of a set could match, and where?
//!
//! A [`SetPrefilter`] finds the factors of all rules in one pass (`grams`), in text whose uneven cases are replaced
//! (`even_text`). One that is followed by what its rule needs (`tail`) is a [`SetHit`], and the rule's lead tells where a
//! match with it can start.

mod even_text;
mod grams;
mod tail;

use std::ops::Range;

use self::even_text::EvenText;
use self::grams::{GramSearch, Literal, Occurrence, Probes};
use self::tail::{LINE_ENDS, Tails};
use crate::analysis::{BytePatterns, ByteSet, Factor, Factors, Lead, Lookbehinds, MAX_FACTOR, Part, Revision};
use crate::simd::{Instructions, Vector, is_ascii, with_vector};
use crate::syntax::tree::SharedTree;
use crate::unicode::Unit;

/// The most bytes of text that a factor stands for: a letter of uneven case has up to three for one.
const OVERLAP: usize = 3 * MAX_FACTOR;

pub(crate) struct SetPrefilter {
    grams: GramSearch,
    tails: Tails,
    factors: Vec<RuleFactor>,
    /// For each rule. One whose factors do not tell its start has none.
    leads: Vec<Option<Box<Lead>>>,
    /// The rules that have no factor, and of which it says nothing.
    pub unfiltered: Vec<u32>,
    /// The distinct leads that have no bound, and the longest of the others in bytes.
    unbounded_leads: Vec<Lead>,
    longest_lead: usize,
    unit: Unit,
    /// The parts of all the rules, with which the work of making it grows.
    pub size: usize,
}

struct RuleFactor {
    rule: u32,
    /// Its tail starts at `checked`.
    factor: Factor,
    /// How many of the literal's first bytes the search for it tests exactly.
    checked: usize,
}

/// A rule's factor, at a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SetHit {
    pub rule: u32,
    pub at: usize,
}

/// One thread's room for a search.
#[derive(Default)]
pub(crate) struct SetCache {
    probes: Probes,
    even: EvenText,
    occurrences: Vec<Occurrence>,
}

impl SetCache {
    /// How many probes have passed the filter since this was last asked.
    pub fn take_passes(&mut self) -> usize {
        std::mem::take(&mut self.probes.passes)
    }
}

impl SetPrefilter {
    pub fn new(trees: &[SharedTree], lookbehinds: Lookbehinds, revision: Option<Revision>) -> SetPrefilter {
        let unit = trees.first().map_or(Unit::Byte, |tree| tree.unit);
        let patterns = BytePatterns::new(trees.iter().map(|tree| &**tree), unit);
        let is_mask = |bytes: ByteSet| bytes.len() == 1 << bytes.differing_bits().0.count_ones();
        let is_mask: Vec<bool> = patterns.classes.iter().map(|class| is_mask(class.bytes)).collect();
        let (mut factors, mut leads, mut unfiltered) = (Vec::new(), Vec::new(), Vec::new());
        for (chosen, rule) in Factors::choose(&patterns, lookbehinds, revision).into_iter().zip(0..) {
            leads.push(chosen.as_ref().and_then(|chosen| chosen.lead).map(Box::new));
            unfiltered.extend(chosen.is_none().then_some(rule));
            for mut factor in chosen.into_iter().flat_map(|chosen| chosen.list) {
                let checked = factor.literal.iter().take_while(|&&class| is_mask[class as usize]).count();
                factor.tail.splice(..0, factor.literal[checked..].iter().copied().map(Part::Byte));
                factors.push(RuleFactor { rule, factor, checked });
            }
        }
        let grams = GramSearch::new(factors.iter().map(|RuleFactor { factor, .. }| Literal {
            classes: factor.literal.iter().map(|&class| patterns.classes[class as usize].bytes).collect(),
            gram_at: factor.gram_at,
        }));
        let (mut unbounded_leads, mut longest_lead) = (rustc_hash::FxHashSet::default(), 0);
        for lead in leads.iter().flatten() {
            match lead.runs().fold(0, |sum: usize, run| sum.saturating_add(run.max)) {
                usize::MAX => _ = unbounded_leads.insert(**lead),
                length => longest_lead = longest_lead.max(length),
            }
        }
        let sequences = patterns.rules.iter().flatten().map(|sequence| &sequence.parts);
        let size = sequences.chain(patterns.choices.iter().flatten()).map(Vec::len).sum::<usize>() + grams.len();
        let (tails, unbounded_leads) = (Tails::new(patterns), unbounded_leads.into_iter().collect());
        SetPrefilter { grams, tails, factors, leads, unfiltered, unbounded_leads, longest_lead, unit, size }
    }

    /// The literals of each rule, of which every match holds one.
    pub fn literals(&self) -> Vec<Vec<Vec<ByteSet>>> {
        let mut all = vec![Vec::new(); self.leads.len()];
        for RuleFactor { rule, factor, .. } in &self.factors {
            all[*rule as usize].push(factor.literal.iter().map(|&class| self.tails.class(class)).collect());
        }
        all
    }

    /// Adds the hits that start in `range`, which lies between characters. Those of one subject stay together, and
    /// subjects are in order.
    pub fn find(
        &self,
        instructions: Instructions,
        text: &[u8],
        range: Range<usize>,
        cache: &mut SetCache,
        hits: &mut Vec<SetHit>,
    ) {
        if !self.factors.is_empty() {
            with_vector!(instructions, v => v.run(
                #[inline(always)]
                || self.find_with(v, text, range, cache, hits),
            ))
        }
    }

    #[inline(always)]
    fn find_with<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        range: Range<usize>,
        cache: &mut SetCache,
        hits: &mut Vec<SetHit>,
    ) {
        let SetCache { probes, even, occurrences } = cache;
        let window = &text[range.start..text.len().min(range.end + OVERLAP)];
        occurrences.clear();
        self.grams.find(v, &window[..window.len().min(range.len() + MAX_FACTOR)], probes, occurrences);
        // The search has brought the text into the cache, and is seldom in vain.
        let is_copied = self.unit == Unit::Utf8 && !is_ascii(v, window) && even.rewrite(v, window);
        if is_copied {
            occurrences.clear();
            self.find_in_copy(v, &even.copy, probes, occurrences);
        }
        let original = |at: usize| range.start + if is_copied { even.original(at) } else { at };
        for occurrence in &*occurrences {
            let (RuleFactor { rule, factor, checked }, at) =
                (&self.factors[occurrence.literal as usize], original(occurrence.at));
            let starts_line = |start: usize| start == 0 || LINE_ENDS.contains(&text[start - 1]);
            if at < range.end
                && factor.column.is_none_or(|column| at.checked_sub(column).is_some_and(starts_line))
                && self.tails.may_match(v, &factor.tail, text, original(occurrence.at + checked))
            {
                hits.push(SetHit { rule: *rule, at });
            }
        }
    }

    #[cold]
    fn find_in_copy<V: Vector>(&self, v: V, copy: &[u8], probes: &mut Probes, occurrences: &mut Vec<Occurrence>) {
        v.run(
            #[inline(always)]
            || self.grams.find(v, copy, probes, occurrences),
        );
    }

    /// Whether [`SetPrefilter::starts`] applies to the rule's hits.
    pub fn tells_starts(&self, rule: u32) -> bool {
        self.leads[rule as usize].is_some()
    }

    /// Where from `floor` on a match with this hit can start. No later hit of its rule has an earlier start.
    #[inline]
    pub fn starts(&self, text: &[u8], floor: usize, hit: SetHit) -> Range<usize> {
        let lead = self.leads[hit.rule as usize].as_deref().expect("the rule tells its starts");
        match lead.offset {
            Some(offset) => hit.at.checked_add_signed(-offset).map_or(0..0, |start| start.max(floor)..start + 1),
            None => earliest_start(lead, text, floor, hit.at)..hit.at + 1,
        }
    }

    /// A position from `floor` on before which no match starts whose hit is at or after `at`. It gives `floor` rather than
    /// read more than a small part of the text between the two.
    pub fn horizon(&self, text: &[u8], floor: usize, at: usize) -> usize {
        let (mut horizon, mut unread) =
            (at.saturating_sub(self.longest_lead).max(floor), at.saturating_sub(floor) / 16 + 4);
        for lead in &self.unbounded_leads {
            let lowest = at.saturating_sub(unread).max(floor);
            match earliest_start(lead, text, lowest, at) {
                start if start == lowest => return floor,
                start => (horizon, unread) = (horizon.min(start), unread - (at - start)),
            }
        }
        horizon
    }
}

#[inline]
fn earliest_start(lead: &Lead, text: &[u8], floor: usize, hit: usize) -> usize {
    lead.runs().fold(hit.max(floor), |start, run| {
        let before = text.get(start.saturating_sub(run.max).max(floor)..start).unwrap_or_default();
        start - before.iter().rev().take_while(|&&byte| run.bytes.contains(byte)).count()
    })
}
