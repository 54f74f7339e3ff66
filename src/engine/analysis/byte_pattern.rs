//! Patterns as sequences of byte sets, from which literals are read.
//!
//! `\b(?i:id)=(\d{2,4})$` becomes `[iI]`, `[dD]`, `=`, a run of digits and a line end. The result matches wherever the
//! pattern does, and perhaps elsewhere. It takes a few nanoseconds for each character, which matters for a set of thousands
//! of rules: most are never compiled any further.

use foldhash::HashMap;

use super::lead::{ByteRun, Lead};
use super::uneven_cases::{UNEVEN_LEADS, usual_case};
use super::{ByteSet, Spelling};
use crate::syntax::tree::{Assertion, Greed, Kind, Node, Repeat, Side};
use crate::unicode::{CharSet, Unit};

/// What nests deeper is taken as any text.
const MAX_DEPTH: usize = 24;
/// The turns of a repeat that are spelled out, so that they can extend a literal.
const MAX_TURNS: u32 = 6;
/// The most characters beyond ASCII in a set that is spelled member by member: an alphabet in both cases.
const MAX_WIDE_CHARS: usize = 128;
/// The most ranges in an optional set that becomes an alternation, and not a run.
const MAX_OPTIONAL_RANGES: usize = 8;
/// The most lookarounds of a rule in which a literal is sought.
const MAX_LOOKAROUNDS: usize = 8;

/// An index into [`BytePatterns::classes`]. That of a single byte is the byte.
pub(crate) type ClassId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    /// Its members, in text that has no letter of [uneven case](super::uneven_cases).
    pub bytes: ByteSet,
    /// The most bytes of the real text that one member stands for. If that is over 1, they can be any beyond ASCII.
    widest: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Byte(ClassId),
    /// A `max` of `u32::MAX` is no bound.
    Run {
        class: ClassId,
        min: u32,
        max: u32,
    },
    /// An index into [`BytePatterns::alternations`].
    Alternation(u32),
    /// The start of a line or a subject.
    Start,
    End,
}

impl Part {
    pub fn byte(&self) -> Option<ClassId> {
        if let Part::Byte(class) = *self { Some(class) } else { None }
    }
}

/// Parts that the text must match wherever a rule does.
pub(crate) struct Sequence {
    pub parts: Vec<Part>,
    /// If it is the body of a lookbehind: the bytes from the start of the match to its own start.
    pub lookbehind_offset: Option<isize>,
}

pub(crate) struct BytePatterns {
    /// For each rule: what it consumes, and then a sequence for each of its positive lookarounds.
    pub rules: Vec<Vec<Sequence>>,
    pub classes: Vec<Class>,
    pub alternations: Vec<Vec<Vec<Part>>>,
    /// For each alternation, a run that covers all its branches.
    coverings: Vec<ByteRun>,
    pub unit: Unit,
    /// No test was left out or loosened, and alternations are in the order of preference. A [`Part::Run`] may still be loose.
    pub is_exact: bool,
}

/// What one character of a set is.
#[derive(Clone, Copy)]
enum Spelled {
    /// One byte of each of the first `length` classes. It is exact if every such row of bytes is a member.
    Fixed { classes: [ClassId; 4], length: usize, is_exact: bool },
    /// Its members may differ in length.
    Varying(ClassId),
}

struct Translator {
    patterns: BytePatterns,
    ids: HashMap<Class, ClassId>,
    sets: HashMap<CharSet, Spelled>,
    /// Those of the current rule's lookarounds.
    lookarounds: Vec<Sequence>,
}

impl BytePatterns {
    pub fn new<'a>(roots: impl Iterator<Item = &'a Node>, unit: Unit) -> BytePatterns {
        let classes = (0..=u8::MAX).map(|byte| Class { bytes: ByteSet::single(byte), widest: 1 }).collect();
        let (rules, alternations, coverings) = Default::default();
        let patterns = BytePatterns { rules, classes, alternations, coverings, unit, is_exact: true };
        let (ids, sets, lookarounds) = Default::default();
        let mut translator = Translator { patterns, ids, sets, lookarounds };
        let mut parts = Vec::new();
        for root in roots {
            parts.clear();
            translator.node(root, &mut parts, 0, true);
            let mut sequences = vec![Sequence { parts: parts.clone(), lookbehind_offset: None }];
            sequences.append(&mut translator.lookarounds);
            translator.patterns.rules.push(sequences);
        }
        translator.patterns
    }

    pub fn bytes(&self, class: ClassId) -> ByteSet {
        self.classes[class as usize].bytes
    }

    /// Whether a literal with this class is missed in text that has a letter of uneven case.
    pub fn is_uneven(&self, class: ClassId) -> bool {
        self.classes[class as usize].widest > 1
    }

    /// The bytes with which `parts` must begin, if they begin with a run.
    pub fn start_of_run(&self, parts: &[Part]) -> Option<ByteSet> {
        matches!(parts.first()?, Part::Run { min: 1.., .. }).then(|| self.covering(&parts[..1]).bytes)
    }

    /// The lead of what stands after `parts`.
    pub fn lead(&self, parts: &[Part]) -> Lead {
        parts.iter().fold(Lead::NONE, |lead, part| self.lead_after(lead, part))
    }

    fn lead_after(&self, lead: Lead, part: &Part) -> Lead {
        let run = self.covering(std::slice::from_ref(part));
        let offset = lead.offset.filter(|_| self.has_fixed_length(part));
        lead.then(run, offset.and_then(|offset| offset.checked_add_unsigned(run.max)))
    }

    /// Whether a part always takes the same number of bytes.
    pub fn has_fixed_length(&self, part: &Part) -> bool {
        match *part {
            Part::Byte(class) => !self.is_uneven(class),
            Part::Run { class, min, max } => min == max && max != u32::MAX && self.classes[class as usize].widest == 1,
            Part::Alternation(_) => false,
            Part::Start | Part::End => true,
        }
    }

    /// The first of `parts` after which a lead can reach back over any number of lines.
    pub fn first_unbounded(&self, parts: &[Part]) -> Option<usize> {
        let varying = parts.iter().filter(|part| !matches!(part, Part::Byte(_)));
        varying.map(std::slice::from_ref).find(|part| self.covering(part).bytes.contains(b'\n'))?;
        let mut lead = Lead::NONE;
        parts.iter().position(|part| {
            lead = self.lead_after(lead, part);
            lead.is_unbounded()
        })
    }

    /// A run that covers all that `parts` can consume of the real text.
    fn covering(&self, parts: &[Part]) -> ByteRun {
        let run = |class: ClassId, max: u32| {
            let Class { bytes, widest } = self.classes[class as usize];
            let max = if max == u32::MAX { usize::MAX } else { (max as usize).saturating_mul(widest.into()) };
            ByteRun { bytes: if widest > 1 { bytes | !ByteSet::ASCII } else { bytes }, max }
        };
        let cover = |part: &Part| match *part {
            Part::Byte(class) => run(class, 1),
            Part::Run { class, max, .. } => run(class, max),
            Part::Alternation(id) => self.coverings[id as usize],
            Part::Start | Part::End => ByteRun::default(),
        };
        parts.iter().map(cover).fold(ByteRun::default(), ByteRun::then)
    }
}

impl Translator {
    /// Appends the parts of `node`. `is_outermost` says that `parts` begins where the rule does, and every match has it.
    fn node(&mut self, node: &Node, parts: &mut Vec<Part>, depth: usize, is_outermost: bool) {
        let is_plain = match &node.kind {
            Kind::Empty | Kind::Char(_) | Kind::Set(_) | Kind::PatternEnd(_) => true,
            Kind::Sequence(_) | Kind::Alternation(_) | Kind::Group(..) => true,
            Kind::Repeat(repeat) => repeat.greed == Greed::Greedy,
            _ => false,
        };
        self.patterns.is_exact &= is_plain;
        match &node.kind {
            &Kind::Char(character @ ..0x80) => parts.push(Part::Byte(character)),
            &Kind::Char(character) => self.turns(&CharSet::single(character), 1, 1, parts),
            Kind::Set(set) => self.turns(set, 1, 1, parts),
            _ if depth == MAX_DEPTH => parts.push(self.any_text()),
            Kind::Sequence(items) => items.iter().for_each(|item| self.node(item, parts, depth + 1, is_outermost)),
            Kind::Group(_, body) | Kind::Atomic(body) => self.node(body, parts, depth + 1, is_outermost),
            Kind::Alternation(branches) => {
                let branches = branches.iter().map(|branch| self.inner(branch, depth)).collect();
                parts.push(self.alternation(branches));
            }
            Kind::Conditional(conditional) => {
                let branches = vec![self.inner(&conditional.yes, depth), self.inner(&conditional.no, depth)];
                parts.push(self.alternation(branches));
            }
            Kind::Repeat(repeat) => self.repeat(repeat, parts, depth),
            Kind::Assertion(Assertion::SubjectStart | Assertion::LineStart | Assertion::InnerLineStart) => {
                parts.push(Part::Start)
            }
            Kind::Assertion(Assertion::SubjectEnd | Assertion::SubjectEndOrFinalNewline | Assertion::LineEnd) => {
                parts.push(Part::End)
            }
            Kind::Look(look) if is_outermost && !look.negated && self.lookarounds.len() < MAX_LOOKAROUNDS => {
                let sequence = self.lookaround(&look.side, parts, depth);
                self.lookarounds.extend(sequence);
            }
            Kind::Backreference(..) | Kind::Call(_) | Kind::AnyByte | Kind::Grapheme => parts.push(self.any_text()),
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Skip | Kind::PatternEnd(_) => {}
        }
    }

    /// The sequence of a positive lookaround that follows `before`. A lookbehind has one only if it lies at a fixed offset.
    fn lookaround(&mut self, side: &Side, before: &[Part], depth: usize) -> Option<Sequence> {
        match side {
            Side::Ahead(body) => {
                Some(Sequence { parts: [before, &self.inner(body, depth)].concat(), lookbehind_offset: None })
            }
            Side::Behind(branches) => {
                let [branch] = &branches[..] else { return None };
                let parts = self.inner(&branch.body, depth);
                let offset = self.patterns.lead(before).offset? - self.patterns.lead(&parts).offset?;
                Some(Sequence { parts, lookbehind_offset: Some(offset) })
            }
        }
    }

    fn inner(&mut self, node: &Node, depth: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        self.node(node, &mut parts, depth + 1, false);
        parts
    }

    fn alternation(&mut self, branches: Vec<Vec<Part>>) -> Part {
        let covering =
            branches.iter().map(|branch| self.patterns.covering(branch)).fold(ByteRun::default(), ByteRun::or);
        self.patterns.coverings.push(covering);
        self.patterns.alternations.push(branches);
        Part::Alternation(self.patterns.alternations.len() as u32 - 1)
    }

    fn any_text(&mut self) -> Part {
        Part::Run { class: self.id(Class { bytes: ByteSet::ALL, widest: 1 }), min: 0, max: u32::MAX }
    }

    fn repeat(&mut self, repeat: &Repeat, parts: &mut Vec<Part>, depth: usize) {
        let (min, max) = (repeat.min, repeat.max.unwrap_or(u32::MAX));
        let is_optional = (min, max) == (0, 1);
        match &repeat.body.kind {
            Kind::Set(set) if !is_optional || set.ranges().len() > MAX_OPTIONAL_RANGES => {
                self.turns(set, min, max, parts)
            }
            &Kind::Char(character) if !is_optional => self.turns(&CharSet::single(character), min, max, parts),
            _ => {
                let body = self.inner(&repeat.body, depth);
                if is_optional {
                    return parts.push(self.alternation(vec![body, Vec::new()]));
                }
                self.loop_of(&body, min.min(1), max, parts);
            }
        }
    }

    /// Appends `spelled` turns of `body`, and a run that covers any others up to `max`.
    fn loop_of(&mut self, body: &[Part], spelled: u32, max: u32, parts: &mut Vec<Part>) {
        (0..spelled).for_each(|_| parts.extend(body));
        if max > spelled {
            let turn = self.patterns.covering(body);
            let bytes = turn.max.saturating_mul(if max == u32::MAX { usize::MAX } else { (max - spelled) as usize });
            let class = self.id(Class { bytes: turn.bytes, widest: 1 });
            parts.push(Part::Run { class, min: 0, max: bytes.try_into().unwrap_or(u32::MAX) });
        }
    }

    /// Appends from `min` to `max` characters of `set`.
    fn turns(&mut self, set: &CharSet, min: u32, max: u32, parts: &mut Vec<Part>) {
        let spelled = self.sets.get(set).copied().unwrap_or_else(|| {
            let spelled = self.spell(set);
            self.sets.insert(set.clone(), spelled);
            spelled
        });
        self.patterns.is_exact &= matches!(spelled, Spelled::Fixed { is_exact: true, .. });
        let turns = min.min(MAX_TURNS);
        match spelled {
            Spelled::Varying(class) => parts.push(Part::Run { class, min, max }),
            Spelled::Fixed { classes: [class, ..], length: 1, .. } => {
                parts.extend((0..turns).map(|_| Part::Byte(class)));
                if max > turns {
                    parts.push(Part::Run {
                        class,
                        min: min - turns,
                        max: if max == u32::MAX { max } else { max - turns },
                    });
                }
            }
            Spelled::Fixed { classes, length, .. } => {
                self.loop_of(&classes.map(Part::Byte)[..length], turns, max, parts)
            }
        }
    }

    fn spell(&mut self, set: &CharSet) -> Spelled {
        let unit = self.patterns.unit;
        let narrow = ByteSet::whole_chars(set, unit);
        let beyond_ascii = set.ranges().iter().flat_map(|&(first, last)| first.max(0x80)..=last);
        let wide: Vec<u32> = beyond_ascii.take(if unit == Unit::Byte { 0 } else { MAX_WIDE_CHARS + 1 }).collect();
        if wide.len() > MAX_WIDE_CHARS {
            return self.spell_large(set).unwrap_or_else(|| self.varying(narrow));
        }
        let mut rows = if narrow.is_empty() && !wide.is_empty() { Vec::new() } else { vec![narrow] };
        let mut is_fixed = true;
        for &character in &wide {
            let spelling = Spelling::of(usual_case(character).map_or(character, u32::from), unit);
            let bytes = spelling.as_ref().map_or(&[][..], Spelling::bytes);
            if rows.is_empty() {
                rows.resize(bytes.len(), ByteSet::EMPTY);
            }
            is_fixed &= !bytes.is_empty() && bytes.len() == rows.len();
            rows.iter_mut().zip(bytes).for_each(|(row, &byte)| row.insert(byte));
        }
        if !is_fixed {
            return self.varying(narrow);
        }
        let uneven = wide.iter().filter(|&&character| usual_case(character).is_some()).count();
        let is_exact = rows.iter().map(ByteSet::len).product::<usize>() == narrow.len() + wide.len() - uneven;
        let widest = if uneven > 0 { 3 } else { 1 };
        let mut classes = [0; 4];
        classes.iter_mut().zip(&rows).for_each(|(class, &bytes)| *class = self.id(Class { bytes, widest }));
        Spelled::Fixed { classes, length: rows.len(), is_exact }
    }

    /// A large set of UTF-8 characters as its first bytes and any continuation bytes, if its members all have one length.
    fn spell_large(&mut self, set: &CharSet) -> Option<Spelled> {
        let length_of = |character| Some(Spelling::of(character, Unit::Utf8)?.bytes().len());
        let (first, last) = (set.ranges().first()?.0, set.ranges().last()?.1);
        let length = length_of(first).filter(|&length| Some(length) == length_of(last))?;
        let leads = ByteSet::leads(set, Unit::Utf8);
        let has_surrogates = set.ranges().iter().any(|&(first, last)| first <= 0xDFFF && last >= 0xD800);
        if has_surrogates || UNEVEN_LEADS.iter().any(|&lead| leads.contains(lead)) {
            return None;
        }
        let [lead, rest] = [leads, ByteSet::CONTINUATIONS].map(|bytes| self.id(Class { bytes, widest: 1 }));
        Some(Spelled::Fixed { classes: [lead, rest, rest, rest], length, is_exact: false })
    }

    fn varying(&mut self, narrow: ByteSet) -> Spelled {
        Spelled::Varying(self.id(Class { bytes: narrow, widest: 4 }))
    }

    fn id(&mut self, class: Class) -> ClassId {
        if let (1, 1, Some(byte)) = (class.widest, class.bytes.len(), class.bytes.iter().next()) {
            return byte.into();
        }
        *self.ids.entry(class).or_insert_with(|| {
            self.patterns.classes.push(class);
            self.patterns.classes.len() as ClassId - 1
        })
    }
}
