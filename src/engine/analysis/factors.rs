//! Chooses each rule's *factors*: literals of which every match holds one, and in each the bytes to look for.
//!
//! The text is probed at every second byte for a *gram* of four. So a factor gives two grams, one byte apart, and one of
//! them is met wherever it stands. A literal of three bytes, such as `key`, gives `?key` and `key?`, with every byte for `?`.

use std::ops::Range;

use super::byte_pattern::{BytePatterns, ClassId, Part, Sequence};
use super::gram_counts::{GRAM, GRAM_FOLD, GramCounts};
use super::{ByteSet, Lead};

/// A longer literal is cut.
pub(crate) const MAX_FACTOR: usize = 64;
/// The most values that the classes of one gram may multiply out to.
const MAX_VALUES: u32 = 4096;
/// The grams that have more than the first of these may have the second in all, which leaves the filter sparse.
const FEW_VALUES: u32 = 256;
const MAX_VALUES_IN_ALL: u32 = 24_000;
/// What a literal that is found costs, in grams that are found.
const LITERAL_COST: f32 = 8.0;
/// The same for one that counts only at the start of a line.
const ANCHORED_LITERAL_COST: f32 = 1.0;
/// What it costs to have to try all the starts back to the last hit, in a long subject.
const UNBOUNDED_LEAD_COST: f32 = 0.03;
/// What one more value costs: about the share of probes that it lets through by chance.
const VALUE_COST: f32 = 1e-6;
/// The cost, for each byte of text, above which a rule is faster with its own prefilters.
const MAX_COST: f32 = 0.12;
/// A factor this cheap is not worth replacing by one for each branch of a choice.
const LOW_COST: f32 = 2e-4;
/// The parts that may be copied to try a rule's choices, at first and for each of their own.
const WORK_AT_FIRST: usize = 2000;
const WORK_PER_PART: usize = 64;
/// The parts after a literal that are kept.
const MAX_TAIL: usize = 32;
/// A literal of so many bytes is seldom found in vain, and gets a short tail.
const LONG_LITERAL: usize = 16;
const SHORT_TAIL: usize = 6;
/// The chance of one byte four times in a row, as in indents, rules and padding.
const ROW_CHANCE: f32 = 0.01;
/// What each other rule that has a gram adds to its chance, at the least.
const SHARED_CHANCE: f32 = 2e-5;
/// How much a guess still counts beside what a sample of the text shows.
const GUESS_WEIGHT: f32 = 0.05;

pub(crate) struct Factor {
    pub literal: Vec<ClassId>,
    /// Where in the literal the first gram starts. It is -1 if that starts with any byte.
    pub gram_at: isize,
    /// What follows the literal.
    pub tail: Vec<Part>,
    /// The bytes from the start of a line to the literal, if they are fixed.
    pub column: Option<usize>,
}

/// The factors of one rule.
pub(crate) struct Factors {
    pub list: Vec<Factor>,
    /// Where the match starts. `None` if the factors are in a lookbehind.
    pub lead: Option<Lead>,
    cost: f32,
    /// Those of its grams that have more than a few.
    values: u32,
}

/// Whether a factor may stand before its match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookbehinds {
    Used,
    Ignored,
}

/// What a second choice goes by.
#[derive(Clone, Copy)]
pub(crate) struct Revision<'a> {
    pub sample: &'a GramCounts,
    /// The rules that got no factors the first time, in order. They get none now, and the others do at any cost.
    pub unfiltered: &'a [u32],
}

/// What is known of a class as a byte of a gram.
#[derive(Clone, Copy)]
struct Odds {
    /// The chance that it comes next in a text, after bytes that suit it.
    chance: f32,
    /// How many folded values it has, and the first.
    values: u32,
    first: u8,
}

const ANY_BYTE: Odds = Odds { chance: 1.0, values: 64, first: 0 };

/// The best place for two grams.
#[derive(Clone)]
struct Spot {
    literal: Range<usize>,
    gram_at: isize,
    cost: f32,
    values: u32,
}

struct Chooser<'a> {
    patterns: &'a BytePatterns,
    odds: Vec<Odds>,
    /// How often each gram occurs in the rules. What many rules share tells them apart badly, and is
    /// probably common in their text.
    shared: GramCounts,
    sample: Option<&'a GramCounts>,
    /// Those of the bytes of one literal, with any byte before and after.
    row: Vec<Odds>,
    work: usize,
}

/// The values that a class has in a gram.
pub(crate) fn folded(bytes: ByteSet) -> ByteSet {
    bytes.iter().map(|byte| byte & GRAM_FOLD).collect()
}

impl Factors {
    /// Those of each rule, unless it has none that are rare enough.
    pub fn choose(
        patterns: &BytePatterns,
        lookbehinds: Lookbehinds,
        revision: Option<Revision>,
    ) -> Vec<Option<Factors>> {
        let odds = patterns.classes.iter().map(|class| Odds::of(class.bytes)).collect();
        let mut chooser = Chooser {
            patterns,
            odds,
            shared: GramCounts::new(),
            sample: revision.map(|revision| revision.sample),
            row: Vec::new(),
            work: 0,
        };
        let branches = patterns.choices.iter().flatten();
        patterns.rules.iter().map(|rule| &rule[0].parts).chain(branches).for_each(|parts| chooser.count_grams(parts));
        let choose = |rule: &Vec<Sequence>| {
            let usable = rule.iter().filter(|sequence| !sequence.starts_early || lookbehinds == Lookbehinds::Used);
            let each = usable.filter_map(|sequence| {
                chooser.work = WORK_AT_FIRST;
                let factors = chooser.best(&sequence.parts, 0..sequence.parts.len(), 0)?;
                Some(Factors { lead: factors.lead.filter(|_| !sequence.starts_early), ..factors })
            });
            each.min_by(|one, other| one.cost.total_cmp(&other.cost))
        };
        let mut values_left = MAX_VALUES_IN_ALL;
        let mut is_affordable = |factors: &Factors| {
            let is_rare = factors.cost <= MAX_COST * (factors.list.len() as f32).sqrt();
            is_rare && values_left.checked_sub(factors.values).map(|left| values_left = left).is_some()
        };
        let keep = |(factors, rule): (Option<Factors>, u32)| match revision {
            Some(revision) => factors.filter(|_| revision.unfiltered.binary_search(&rule).is_err()),
            None => factors.filter(&mut is_affordable),
        };
        patterns.rules.iter().map(choose).zip(0..).map(keep).collect()
    }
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

/// Each longest row of [`Part::Byte`]s that starts before `zone` ends, from where that starts.
fn literals(parts: &[Part], zone: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let (is_byte, mut at) = (|part: &Part| matches!(part, Part::Byte(_)), zone.start);
    std::iter::from_fn(move || {
        let start = at + parts.get(at..zone.end)?.iter().position(is_byte)?;
        at = start + parts[start..].iter().take_while(|part| is_byte(part)).count();
        Some(start..at)
    })
}

#[inline(always)]
fn values_of(gram: &[Odds]) -> u32 {
    gram[0].values * gram[1].values * gram[2].values * gram[3].values
}

impl Chooser<'_> {
    #[inline(always)]
    fn odds_of(&self, part: &Part) -> Odds {
        if let &Part::Byte(class) = part { self.odds[class as usize] } else { ANY_BYTE }
    }

    fn count_grams(&mut self, parts: &[Part]) {
        let (mut gram, mut plain) = (0, 0);
        for part in parts {
            let odds = self.odds_of(part);
            (gram, plain) = (gram >> 8 | u32::from(odds.first) << 24, if odds.values == 1 { plain + 1 } else { 0 });
            if plain >= GRAM {
                self.shared.add(gram);
            }
        }
    }

    /// What looking for a gram costs for each byte of text. It is infinite if the gram has too many values.
    #[inline(always)]
    fn rate(&self, gram: &[Odds]) -> f32 {
        let chance = gram[0].chance * gram[1].chance * (gram[2].chance * gram[3].chance);
        let first = u32::from_le_bytes([gram[0].first, gram[1].first, gram[2].first, gram[3].first]);
        let is_plain = |three: &[Odds]| three[0].values * three[1].values * three[2].values == 1;
        let weighed = |guess: f32, share: &dyn Fn(&GramCounts) -> f32| {
            self.sample.map_or(guess, |sample| share(sample) + GUESS_WEIGHT * guess)
        };
        match values_of(gram) {
            1 => {
                let others = (self.shared.count(first) - 1.0).max(0.0);
                let guess =
                    if first == first.rotate_left(8) { ROW_CHANCE } else { chance + others * (chance + SHARED_CHANCE) };
                weighed(guess, &|sample| sample.share(first) * (1.0 + others / 4.0))
            }
            values @ ..=MAX_VALUES => {
                let (three, fourth) = if is_plain(gram) { (first, gram[3]) } else { (first >> 8, gram[0]) };
                let guess = if (three ^ three >> 8) & 0xFFFF == 0 { ROW_CHANCE } else { chance };
                let chance = match is_plain(gram) || is_plain(&gram[1..]) {
                    true => weighed(guess, &|sample| sample.share_of_three(three) * fourth.chance.sqrt()),
                    false => chance,
                };
                chance + values as f32 * VALUE_COST
            }
            _ => f32::INFINITY,
        }
    }

    fn spot(&mut self, parts: &[Part], literal: Range<usize>) -> Option<Spot> {
        if literal.len() < GRAM - 1 {
            return None;
        }
        self.row.clear();
        self.row.push(ANY_BYTE);
        let mut plain = 0;
        for part in &parts[literal.clone()] {
            let odds = self.odds_of(part);
            plain += usize::from(odds.values == 1);
            self.row.push(odds);
        }
        self.row.push(ANY_BYTE);
        let (mut index, mut best, mut last) = (0, f32::INFINITY, self.rate(&self.row[..GRAM]));
        let mut rarest = last;
        for next in 1..=self.row.len() - GRAM {
            let rate = self.rate(&self.row[next..next + GRAM]);
            if last + rate < best {
                (index, best) = (next - 1, last + rate);
            }
            (last, rarest) = (rate, if rate < rarest { rate } else { rarest });
        }
        // Each byte beyond a gram makes a literal somewhat rarer.
        let literal_cost = if parts[..literal.start] == [Part::Start] { ANCHORED_LITERAL_COST } else { LITERAL_COST };
        let cost = best / 2.0 + literal_cost * rarest * 0.8f32.powi(plain.clamp(GRAM, 32) as i32 - GRAM as i32);
        let values =
            [index, index + 1].map(|at| values_of(&self.row[at..])).iter().filter(|&&values| values > FEW_VALUES).sum();
        let skipped = index.saturating_sub(MAX_FACTOR / 2).min(literal.len().saturating_sub(MAX_FACTOR));
        let start = literal.start + skipped;
        let (literal, gram_at) = (start..literal.end.min(start + MAX_FACTOR), (index - skipped) as isize - 1);
        cost.is_finite().then_some(Spot { literal, gram_at, cost, values })
    }

    /// The cheapest factors in a zone of `parts`: one literal, or the best for each branch of one choice.
    fn best(&mut self, parts: &[Part], zone: Range<usize>, depth: usize) -> Option<Factors> {
        const MAX_DEPTH: usize = 5;
        let first_unbounded = if depth == 0 { self.patterns.first_unbounded(parts) } else { None };
        let lead_cost =
            |index: usize| if first_unbounded.is_some_and(|first| first < index) { UNBOUNDED_LEAD_COST } else { 0.0 };
        let spots = literals(parts, zone.clone()).filter_map(|literal| {
            let spot = self.spot(parts, literal)?;
            Some(Spot { cost: spot.cost + lead_cost(spot.literal.start), ..spot })
        });
        let mut best = spots.min_by(|one, other| one.cost.total_cmp(&other.cost)).map(|spot| self.factor(parts, spot));
        for index in zone.filter(|_| depth < MAX_DEPTH) {
            let to_beat = best.as_ref().map_or(f32::INFINITY, |best| best.cost) - lead_cost(index);
            if let (Part::Choice(choice), true) = (parts[index], to_beat > LOW_COST) {
                let branches = self.each_branch(parts, index, choice, to_beat, depth);
                best = branches.map(|branches| Factors { cost: branches.cost + lead_cost(index), ..branches }).or(best);
            }
        }
        best
    }

    fn each_branch(&mut self, parts: &[Part], at: usize, choice: u32, to_beat: f32, depth: usize) -> Option<Factors> {
        let (before, after) = (&parts[..at], &parts[at + 1..parts.len().min(at + 1 + MAX_FACTOR + MAX_TAIL)]);
        let is_byte = |part: &&Part| matches!(part, Part::Byte(_));
        let (joined_before, joined_after) =
            (before.iter().rev().take_while(is_byte).count(), after.iter().take_while(is_byte).count());
        let mut all: Option<Factors> = None;
        for branch in &self.patterns.choices[choice as usize] {
            let variant = [before, branch, after].concat();
            let earned = if depth == 0 { WORK_PER_PART * (branch.len() + 1) } else { 0 };
            self.work = (self.work + earned).checked_sub(variant.len())?;
            let zone = at - joined_before..variant.len().min(at + branch.len() + joined_after + 1);
            let mut own = self.best(&variant, zone, depth + 1)?;
            if let Some(mut earlier) = all {
                earlier.list.append(&mut own.list);
                let lead = earlier.lead.zip(own.lead).map(|(one, other)| one.or(other));
                own = Factors {
                    list: earlier.list,
                    lead,
                    cost: earlier.cost + own.cost,
                    values: earlier.values + own.values,
                };
            }
            all = Some(Some(own).filter(|all| all.cost < to_beat)?);
        }
        all
    }

    fn factor(&self, parts: &[Part], Spot { literal, gram_at, cost, values }: Spot) -> Factors {
        let class = |part: &Part| if let Part::Byte(class) = *part { Some(class) } else { None };
        let lead = self.patterns.lead(&parts[..literal.start]);
        let factor = Factor {
            literal: parts[literal.clone()].iter().filter_map(class).collect(),
            gram_at,
            tail: parts[literal.end..]
                .iter()
                .take(if literal.len() < LONG_LITERAL { MAX_TAIL } else { SHORT_TAIL })
                .copied()
                .collect(),
            column: lead.offset.filter(|_| parts[0] == Part::Start).map(isize::unsigned_abs),
        };
        Factors { list: vec![factor], lead: Some(lead), cost, values }
    }
}
