//! Estimates what a literal costs the search of a set, and chooses the bytes by which it is found.
//!
//! The text is probed at every second byte for a *gram* of four bytes. So a literal gives two grams, one byte apart, and one
//! of them is met wherever it stands. A literal of three bytes, such as `key`, gives `?key` and `key?`, with every byte for `?`.
//! All costs are for one byte of text, in units of the work at one gram that is found.

use super::gram::{GRAM, folded};
use super::gram_counts::GramCounts;
use crate::analysis::{BytePatterns, ByteSet, ClassId, LiteralCost, Part, Place};

/// The most values that the byte sets of one gram may multiply out to: two bytes that can be anything.
const MAX_VALUES: u32 = 4096;
/// The cost of each such value, which is about the share of probes that it lets through by chance.
const VALUE_COST: f32 = 1e-6;
/// The work at a whole literal that is found, and at one whose rule is tried only at the start of a line.
const HIT_COST: f32 = 8.0;
const ANCHORED_HIT_COST: f32 = 1.0;
/// Added if all the starts back to the last hit must be tried, as they must in a long subject after `(?s).*`.
const UNBOUNDED_LEAD_COST: f32 = 0.03;
/// The chance of one byte four times in a row, as in indents, rules and padding.
const REPEATED_BYTE_CHANCE: f32 = 0.01;
/// How much a guess still counts beside what a sample of the text shows.
const GUESS_WEIGHT: f32 = 0.05;

/// What is known of a byte set as one byte of a gram.
#[derive(Clone, Copy)]
struct Odds {
    /// The chance that it comes next in a text, after bytes that suit it.
    chance: f32,
    /// How many folded values it has, and the first of them.
    values: u32,
    first: u8,
}

const ANY_BYTE: Odds = Odds { chance: 1.0, values: 64, first: 0 };

/// The two grams by which a literal is best found.
pub(super) struct GramPair {
    /// Where in the literal the first starts. It is -1 if that gram starts with any byte.
    pub offset: isize,
    /// Where its rarest gram starts, which serves alone if every position is probed. It is not negative.
    pub rarest_offset: isize,
    /// How many entries each needs in the filter.
    pub values: [u32; 2],
    /// The sum of their costs, and the cost of the rarest gram in all of the literal.
    cost: f32,
    rarest: f32,
}

pub(super) struct GramCost<'a> {
    /// For each class of the patterns.
    odds: Vec<Odds>,
    sample: Option<&'a GramCounts>,
    /// A buffer for the odds of one literal, with any byte before and after it.
    row: Vec<Odds>,
}

impl Odds {
    fn of(bytes: ByteSet) -> Odds {
        let values = folded(bytes);
        let chance = |byte: u8| match byte {
            b'E' | b'T' | b'A' | b'O' | b'I' | b'N' | b'S' | b'R' => 0.12,
            b'J' | b'Q' | b'X' | b'Z' | b'V' | b'K' | b'W' => 0.03,
            b'A'..=b'Z' => 0.07,
            _ => match byte | 0x20 {
                b' ' => 0.18,
                b'0'..=b'2' => 0.14,
                b'3'..=b'9' | b'.' | b':' | b'-' | b'/' => 0.07,
                _ => 0.03,
            },
        };
        let chance = values.iter().map(chance).sum::<f32>().min(1.0);
        Odds { chance, values: values.len() as u32, first: values.iter().next().unwrap_or(0) }
    }
}

fn values_of(gram: &[Odds]) -> u32 {
    gram.iter().map(|odds| odds.values).product()
}

impl<'a> GramCost<'a> {
    /// Without a sample of the text, it goes by the usual frequencies of letters.
    pub fn new(patterns: &BytePatterns, sample: Option<&'a GramCounts>) -> GramCost<'a> {
        GramCost { odds: patterns.classes.iter().map(|class| Odds::of(class.bytes)).collect(), sample, row: Vec::new() }
    }

    /// `None` if the literal is too short, or all its grams have too many values.
    pub fn best_pair(&mut self, literal: &[ClassId]) -> Option<GramPair> {
        self.row.clear();
        self.row.push(ANY_BYTE);
        self.row.extend(literal.iter().map(|&class| self.odds[class as usize]));
        self.row.push(ANY_BYTE);
        let mut costs = self.row.windows(GRAM).map(|gram| self.gram_cost(gram));
        let mut last = costs.next()?;
        let (mut best, mut cost, mut rarest_offset, mut rarest) = (0, f32::INFINITY, 0, f32::INFINITY);
        let first = last;
        for (index, next) in costs.enumerate() {
            if last + next < cost {
                (best, cost) = (index, last + next);
            }
            if next < rarest {
                (rarest_offset, rarest) = (index as isize, next);
            }
            last = next;
        }
        let values = || [best, best + 1].map(|at| values_of(&self.row[at..at + GRAM]));
        cost.is_finite().then(|| GramPair {
            offset: best as isize - 1,
            rarest_offset,
            values: values(),
            cost,
            rarest: rarest.min(first),
        })
    }

    /// It is infinite if the gram has too many values.
    #[inline(always)]
    fn gram_cost(&self, gram: &[Odds]) -> f32 {
        let chance = gram[0].chance * gram[1].chance * (gram[2].chance * gram[3].chance);
        let first = u32::from_le_bytes([gram[0].first, gram[1].first, gram[2].first, gram[3].first]);
        match values_of(&gram[..GRAM]) {
            1 => {
                let guess = if first == first.rotate_left(8) { REPEATED_BYTE_CHANCE } else { chance };
                self.sample.map_or(guess, |sample| sample.share(first) + GUESS_WEIGHT * guess)
            }
            values @ ..=MAX_VALUES => {
                let (three, fourth) = match (values_of(&gram[..3]), values_of(&gram[1..GRAM])) {
                    (1, _) => (first, gram[3]),
                    (_, 1) => (first >> 8, gram[0]),
                    _ => return chance + values as f32 * VALUE_COST,
                };
                let guess = if (three ^ three >> 8) & 0xFFFF == 0 { REPEATED_BYTE_CHANCE } else { chance };
                let sampled = |sample: &GramCounts| sample.share_of_three(three) * fourth.chance.sqrt();
                self.sample.map_or(guess, |sample| sampled(sample) + GUESS_WEIGHT * guess) + values as f32 * VALUE_COST
            }
            _ => f32::INFINITY,
        }
    }
}

impl LiteralCost for GramCost<'_> {
    const LOW: f32 = 2e-4;
    const MAX_LITERALS: usize = usize::MAX;

    fn cost(&mut self, place: &Place) -> Option<f32> {
        let pair = self.best_pair(place.literal)?;
        // Each byte beyond a gram makes a literal somewhat rarer.
        let fixed_bytes = self.row.iter().filter(|odds| odds.values == 1).count();
        let found = pair.rarest * 0.8f32.powi((fixed_bytes.clamp(GRAM, 32) - GRAM) as i32);
        let hit_cost = if place.before == [Part::Start] { ANCHORED_HIT_COST } else { HIT_COST };
        Some(pair.cost / 2.0 + hit_cost * found + if place.has_unbounded_lead { UNBOUNDED_LEAD_COST } else { 0.0 })
    }
}
