//! Finds literals: short sequences of byte sets, one of which every match must hold.
//!
//! For `(?i)user (?:id|no) (\w+) left` one choice is the two literals `user id ` and `user no `, at the match's start, and
//! another is ` left`, after a run of word characters. Which is rarer depends on the text, so all choices are kept.

use super::lead::{ByteRun, Lead};
use super::{ByteSet, Condition, LoosePattern, Piece, Separator, SetId, Spelling};
use crate::syntax::tree::with_stack_for;
use crate::unicode::{CharSet, Unit};

const MAX_LITERALS: usize = 64;
const MAX_BYTES: usize = 32;
const MAX_CHOICES: usize = 24;
/// The largest set of multi-byte characters that is spelled out.
const MAX_WIDE_CHARS: u32 = 128;

/// How many pieces are looked at, so that a huge pattern costs no more than a large one.
const MAX_WORK: usize = 20_000;

/// One byte set for each byte in a row.
pub(crate) type Literal = Vec<ByteSet>;

/// What to do with a set whose characters differ in length, as those of `\d` and `(?i)k` do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Widths {
    /// Keep its shortest members. The literals then hold only for text without the others.
    Shortest,
    /// End the literal there.
    All,
}

#[derive(Clone, Debug)]
pub(crate) struct RequiredLiterals {
    /// In the order in which the pattern prefers them.
    pub literals: Vec<Literal>,
    pub lead: Lead,
    /// The literals are the whole pattern: finding one is finding a match.
    pub complete: bool,
    /// The literals hold only for text without these bytes.
    pub absent: ByteSet,
}

impl RequiredLiterals {
    /// The sets of literals from which a prefilter may choose one.
    pub fn choices(loose: &LoosePattern, widths: Widths) -> Vec<RequiredLiterals> {
        with_stack_for(loose.depth, || {
            let mut finder = Finder { loose, widths, spelled: vec![None; loose.sets.len()], work: MAX_WORK };
            let mut choices = Vec::new();
            finder.collect(loose.root().items(), Place { lead: Lead::NONE, absent: ByteSet::EMPTY }, &mut choices);
            let mut whole = Growth::new();
            finder.extend(&mut whole, loose.root().items());
            // In a set, a carriage return may turn out to be half of a separator.
            let holds_return = |literal: &Literal| literal.iter().any(|set| set.contains(b'\r'));
            let may_cross = loose.separator == Separator::LfOrCrLf && whole.open.iter().any(holds_return);
            if loose.is_exact() && whole.exact && whole.ended.is_empty() && !may_cross {
                let absent = whole.absent;
                choices.splice(..0, whole.finish(Place { lead: Lead::NONE, absent }, true));
            }
            choices
        })
    }

    fn shortest(&self) -> usize {
        self.literals.iter().map(Vec::len).min().unwrap_or(usize::MAX)
    }

    /// A rough measure of how rare the commonest literal is, in bits.
    fn rarity(&self) -> u32 {
        let bits = |literal: &Literal| literal.iter().map(|set| 6u32.saturating_sub(set.len().max(1).ilog2())).sum();
        self.literals.iter().map(bits).min().unwrap_or(u32::MAX)
    }
}

/// Where in a match a piece stands, and which bytes must be absent for that to hold.
#[derive(Clone, Copy)]
struct Place {
    lead: Lead,
    absent: ByteSet,
}

/// Literals as they grow from left to right.
#[derive(Clone)]
struct Growth {
    open: Vec<Literal>,
    /// Literals that can grow no further.
    ended: Vec<Literal>,
    exact: bool,
    absent: ByteSet,
}

impl Growth {
    fn new() -> Growth {
        Growth { open: vec![Literal::new()], ended: Vec::new(), exact: true, absent: ByteSet::EMPTY }
    }

    fn end(&mut self) {
        self.ended.append(&mut self.open);
        self.exact = false;
    }

    fn finish(mut self, place: Place, complete: bool) -> Option<RequiredLiterals> {
        self.open.append(&mut self.ended);
        let literals =
            RequiredLiterals { literals: self.open, lead: place.lead, complete, absent: self.absent | place.absent };
        (!literals.literals.is_empty() && literals.shortest() > 0).then_some(literals)
    }
}

/// A set of characters as bytes.
#[derive(Clone)]
struct Spelled {
    bytes: Literal,
    /// Every combination of the bytes is a member.
    exact: bool,
    absent: ByteSet,
}

struct Finder<'a> {
    loose: &'a LoosePattern,
    widths: Widths,
    spelled: Vec<Option<Option<Spelled>>>,
    /// How many more pieces may be looked at.
    work: usize,
}

impl Finder<'_> {
    fn spell(&mut self, id: SetId) -> Option<Spelled> {
        let (set, unit) = (&self.loose.sets[id as usize], self.loose.unit);
        let spelled = self.spelled[id as usize].get_or_insert_with(|| spell_shortest(set, unit));
        spelled.clone().filter(|spelled| self.widths == Widths::Shortest || spelled.absent.is_empty())
    }

    fn has_work_left(&mut self) -> bool {
        self.work = self.work.saturating_sub(1);
        self.work > 0
    }

    /// Appends `items` to the open literals.
    fn extend(&mut self, growth: &mut Growth, items: &[Piece]) {
        for item in items {
            if !self.has_work_left() || growth.open.iter().all(|literal| literal.len() >= MAX_BYTES) {
                return growth.end();
            }
            match item {
                Piece::Set(set) => {
                    let Some(spelled) = self.spell(*set) else { return growth.end() };
                    growth.open.iter_mut().for_each(|literal| literal.extend(&spelled.bytes));
                    growth.exact &= spelled.exact;
                    growth.absent |= spelled.absent;
                }
                Piece::Sequence(items) => self.extend(growth, items),
                Piece::Alternation(branches) => self.fork(growth, branches.iter().map(Piece::items)),
                Piece::Repeat { body, min: 0, max: Some(1), is_lazy } => {
                    let ways: [&[Piece]; 2] = if *is_lazy { [&[], body.items()] } else { [body.items(), &[]] };
                    self.fork(growth, ways.into_iter());
                }
                Piece::Repeat { body, min, max, .. } => {
                    (0..*min).take(MAX_BYTES).for_each(|_| self.extend(growth, body.items()));
                    if *max != Some(*min) || *min as usize > MAX_BYTES {
                        growth.end();
                    }
                }
                _ => growth.exact = false,
            }
        }
    }

    fn fork<'p>(&mut self, growth: &mut Growth, branches: impl ExactSizeIterator<Item = &'p [Piece]>) {
        if branches.len() * growth.open.len() + growth.ended.len() > MAX_LITERALS {
            return growth.end();
        }
        let mut tails = Growth { open: Vec::new(), ..Growth::new() };
        for branch in branches {
            let mut tail = Growth::new();
            self.extend(&mut tail, branch);
            tails.open.append(&mut tail.open);
            tails.ended.append(&mut tail.ended);
            tails.exact &= tail.exact;
            tails.absent |= tail.absent;
        }
        if (tails.open.len() + tails.ended.len()) * growth.open.len() + growth.ended.len() > MAX_LITERALS {
            return growth.end();
        }
        let heads = std::mem::take(&mut growth.open);
        let joined = |tails: &[Literal]| -> Vec<Literal> {
            heads.iter().flat_map(|head| tails.iter().map(|tail| [&head[..], tail].concat())).collect()
        };
        growth.open = joined(&tails.open);
        growth.ended.extend(joined(&tails.ended));
        growth.exact &= tails.exact;
        growth.absent |= tails.absent;
    }

    /// Adds the choices that a match of `items`, standing at `place`, offers.
    fn collect(&mut self, items: &[Piece], mut place: Place, choices: &mut Vec<RequiredLiterals>) {
        let mut is_covered = false;
        for (index, item) in items.iter().enumerate() {
            if choices.len() >= MAX_CHOICES || !self.has_work_left() {
                return;
            }
            let mut offer = |finder: &mut Self, parts: &[&[Piece]], place: Place| {
                let mut growth = Growth::new();
                parts.iter().for_each(|part| finder.extend(&mut growth, part));
                choices.extend(growth.finish(place, false));
            };
            if !is_covered {
                offer(self, &[&items[index..]], place);
                // Without the branches that follow, there are fewer literals to look for.
                let plain =
                    items[index..].iter().take(MAX_BYTES).take_while(|item| matches!(item, Piece::Set(_))).count();
                if plain > 0
                    && matches!(items.get(index + plain), Some(Piece::Alternation(_) | Piece::Repeat { min: 0, .. }))
                {
                    offer(self, &[&items[index..index + plain]], place);
                }
            }
            let after = self.place_after(item, place);
            is_covered = match item {
                Piece::Set(set) => self.spell(*set).is_some(),
                Piece::Repeat { body, min: 1.., max, .. } => {
                    if *max != Some(1) {
                        // The last turn, and what follows it.
                        let last_turn = Place { lead: self.lead_after(item, place.lead, None), ..place };
                        offer(self, &[body.items(), &items[index + 1..]], last_turn);
                    }
                    if !matches!(**body, Piece::Set(_)) {
                        self.collect(body.items(), place, choices);
                    }
                    false
                }
                Piece::Alternation(branches) => {
                    choices.extend(self.best_of_each(branches, place));
                    false
                }
                Piece::Ahead(Condition::Matches(body)) => {
                    self.collect(body.items(), place, choices);
                    false
                }
                Piece::Behind { condition: Condition::Matches(body), .. } => {
                    if let (Some(offset), Some((length, absent))) = (place.lead.offset, self.fixed_length(body)) {
                        let lead = place.lead.then(ByteRun::default(), Some(offset - length));
                        let place = Place { lead, absent: place.absent | absent };
                        offer(self, &[body.items(), &items[index + 1..]], place);
                    }
                    false
                }
                _ => false,
            };
            place = after;
        }
    }

    /// The rarest literals of each branch, together.
    fn best_of_each(&mut self, branches: &[Piece], place: Place) -> Option<RequiredLiterals> {
        let mut all: Option<RequiredLiterals> = None;
        for branch in branches {
            let mut choices = Vec::new();
            self.collect(branch.items(), place, &mut choices);
            let score =
                |choice: &RequiredLiterals| choice.rarity().min(36).saturating_sub(choice.literals.len().ilog2() * 3);
            let best = choices
                .into_iter()
                .rev()
                .filter(|choice| choice.lead.offset.is_none_or(|offset| offset >= 0))
                .max_by_key(score)?;
            let all = all.get_or_insert_with(|| RequiredLiterals { literals: Vec::new(), ..best.clone() });
            all.lead = all.lead.or(best.lead);
            all.absent |= best.absent;
            all.literals.extend(best.literals);
            if all.literals.len() > MAX_LITERALS {
                return None;
            }
        }
        all
    }

    fn place_after(&mut self, piece: &Piece, place: Place) -> Place {
        if let Some(offset) = place.lead.offset
            && let Some((length, absent)) = self.fixed_length(piece)
        {
            let lead = self.lead_after(piece, place.lead, Some(offset + length));
            return Place { lead, absent: place.absent | absent };
        }
        Place { lead: self.lead_after(piece, place.lead, None), absent: ByteSet::EMPTY }
    }

    /// The lead of something within or after `piece`, whose own lead is `lead`.
    fn lead_after(&mut self, piece: &Piece, lead: Lead, offset: Option<isize>) -> Lead {
        lead.then(ByteRun::covering(piece, self.loose, &mut self.work), offset)
    }

    /// The bytes in every match of `piece`, and those that must be absent for that to hold.
    fn fixed_length(&mut self, piece: &Piece) -> Option<(isize, ByteSet)> {
        const LONGEST: isize = 1 << 12;
        if !self.has_work_left() {
            return None;
        }
        let (length, absent) = match piece {
            Piece::Set(set) => self.spell(*set).map(|spelled| (spelled.bytes.len() as isize, spelled.absent))?,
            Piece::Sequence(items) => items.iter().try_fold((0, ByteSet::EMPTY), |sum, item| {
                self.fixed_length(item).map(|(length, absent)| (sum.0 + length, sum.1 | absent))
            })?,
            Piece::Alternation(branches) => {
                let first = self.fixed_length(branches.first()?)?;
                branches[1..].iter().try_fold(first, |all, branch| {
                    self.fixed_length(branch).filter(|one| one.0 == all.0).map(|one| (all.0, all.1 | one.1))
                })?
            }
            Piece::Repeat { body, min, max, .. } if *max == Some(*min) => {
                let (length, absent) = self.fixed_length(body)?;
                (length.checked_mul(isize::try_from(*min).ok()?)?, absent)
            }
            Piece::Repeat { .. } => return None,
            _ => (0, ByteSet::EMPTY),
        };
        (length <= LONGEST).then_some((length, absent))
    }
}

/// The shortest members of a set, byte by byte.
fn spell_shortest(set: &CharSet, unit: Unit) -> Option<Spelled> {
    let whole = ByteSet::whole_chars(set, unit);
    if !whole.is_empty() || set.is_empty() {
        return Some(Spelled { bytes: vec![whole], exact: true, absent: ByteSet::leads(set, unit) & !whole });
    }
    if set.len() > MAX_WIDE_CHARS {
        return None;
    }
    let mut spelled = Spelled { bytes: Literal::new(), exact: set.len() == 1, absent: ByteSet::EMPTY };
    for character in set.chars() {
        let spelling = Spelling::of(character, unit)?;
        let bytes = spelling.bytes();
        if spelled.bytes.is_empty() {
            spelled.bytes.resize(bytes.len(), ByteSet::EMPTY);
        }
        if bytes.len() == spelled.bytes.len() {
            spelled.bytes.iter_mut().zip(bytes).for_each(|(set, &byte)| set.insert(byte));
        } else {
            spelled.absent.insert(bytes[0]);
        }
    }
    Some(spelled)
}
