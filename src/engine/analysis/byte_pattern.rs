//! The rules of a set as loose patterns over bytes, made straight from their trees.
//!
//! A set has thousands of rules, and most never meet their literal. So this is all that is made of a rule at first: a few
//! nanoseconds for each character. `\b(?i:id)=(\d{2,4})$` becomes `[iI]`, `[dD]`, `=`, a run of digits and a line end.

use rustc_hash::FxHashMap;

use super::lead::{ByteRun, Lead};
use super::uneven_cases::usual_case;
use super::{ByteSet, Spelling};
use crate::syntax::tree::{Assertion, Kind, Node, Repeat, Side, Tree};
use crate::unicode::{CharSet, Unit};

/// What nests deeper is taken as any text.
const MAX_DEPTH: usize = 24;
/// The turns of a repeat that are spelled out, so that they can extend a literal.
const MAX_TURNS: u32 = 6;
/// The most characters beyond ASCII in a set that is spelled out.
const MAX_WIDE_CHARS: usize = 8;
/// The most lookarounds of a rule in which a literal is sought.
const MAX_LOOKAROUNDS: usize = 8;

/// An index into [`BytePatterns::classes`]. That of a single byte is the byte.
pub(crate) type ClassId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    /// In text whose uneven cases are replaced.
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
    /// An index into [`BytePatterns::choices`].
    Choice(u32),
    /// The start of a line or a subject.
    Start,
    End,
}

/// Parts that the text must match wherever a rule does.
pub(crate) struct Sequence {
    pub parts: Vec<Part>,
    /// It begins with a lookbehind's body, and so before the rule's match.
    pub starts_early: bool,
}

pub(crate) struct BytePatterns {
    /// For each rule: what it consumes, and then a sequence for each of its positive lookarounds.
    pub rules: Vec<Vec<Sequence>>,
    pub classes: Vec<Class>,
    pub choices: Vec<Vec<Vec<Part>>>,
    pub unit: Unit,
}

/// What one character of a set is.
#[derive(Clone, Copy)]
enum Spelled {
    /// So many bytes, one of each class.
    Fixed([ClassId; 4], usize),
    Varying(ClassId),
}

struct Translator {
    patterns: BytePatterns,
    ids: FxHashMap<Class, ClassId>,
    sets: FxHashMap<CharSet, Spelled>,
    /// Those of the current rule's lookarounds.
    lookarounds: Vec<Sequence>,
}

impl BytePatterns {
    pub fn new<'a>(trees: impl Iterator<Item = &'a Tree>, unit: Unit) -> BytePatterns {
        let classes = (0..=u8::MAX).map(|byte| Class { bytes: ByteSet::single(byte), widest: 1 }).collect();
        let patterns = BytePatterns { rules: Vec::new(), classes, choices: Vec::new(), unit };
        let (ids, sets, lookarounds) = Default::default();
        let mut translator = Translator { patterns, ids, sets, lookarounds };
        let mut parts = Vec::new();
        for tree in trees {
            parts.clear();
            translator.node(&tree.root, &mut parts, 0, true);
            let mut sequences = vec![Sequence { parts: parts.clone(), starts_early: false }];
            sequences.append(&mut translator.lookarounds);
            translator.patterns.rules.push(sequences);
        }
        translator.patterns
    }

    /// The lead of what stands after `parts`.
    pub fn lead(&self, parts: &[Part]) -> Lead {
        parts.iter().fold(Lead::NONE, |lead, part| self.lead_after(lead, part))
    }

    fn lead_after(&self, lead: Lead, part: &Part) -> Lead {
        let run = self.covering(std::slice::from_ref(part));
        let is_fixed = match *part {
            Part::Byte(class) => self.classes[class as usize].widest == 1,
            Part::Run { min, .. } => run.max == min as usize,
            Part::Choice(_) => false,
            Part::Start | Part::End => true,
        };
        lead.then(run, lead.offset.filter(|_| is_fixed).and_then(|offset| offset.checked_add_unsigned(run.max)))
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
            Part::Choice(choice) => {
                let branches = self.choices[choice as usize].iter();
                branches.map(|branch| self.covering(branch)).fold(ByteRun::default(), ByteRun::or)
            }
            Part::Start | Part::End => ByteRun::default(),
        };
        parts.iter().map(cover).fold(ByteRun::default(), ByteRun::then)
    }
}

impl Translator {
    /// Appends the parts of `node`. `is_outermost` says that `parts` begins where the rule does, and every match has it.
    fn node(&mut self, node: &Node, parts: &mut Vec<Part>, depth: usize, is_outermost: bool) {
        match &node.kind {
            &Kind::Char(character @ ..0x80) => parts.push(Part::Byte(character)),
            &Kind::Char(character) => self.turns(&CharSet::single(character), 1, 1, parts),
            Kind::Set(set) => self.turns(set, 1, 1, parts),
            _ if depth == MAX_DEPTH => parts.push(self.any_text()),
            Kind::Sequence(items) => items.iter().for_each(|item| self.node(item, parts, depth + 1, is_outermost)),
            Kind::Group(_, body) | Kind::Atomic(body) => self.node(body, parts, depth + 1, is_outermost),
            Kind::Alternation(branches) => {
                let branches = branches.iter().map(|branch| self.inner(branch, depth)).collect();
                parts.push(self.choice(branches));
            }
            Kind::Conditional(conditional) => {
                let branches = vec![self.inner(&conditional.yes, depth), self.inner(&conditional.no, depth)];
                parts.push(self.choice(branches));
            }
            Kind::Repeat(repeat) => self.repeat(repeat, parts, depth),
            Kind::Assertion(Assertion::SubjectStart | Assertion::LineStart | Assertion::InnerLineStart) => {
                parts.push(Part::Start)
            }
            Kind::Assertion(Assertion::SubjectEnd | Assertion::SubjectEndOrFinalNewline | Assertion::LineEnd) => {
                parts.push(Part::End)
            }
            Kind::Look(look) if is_outermost && !look.negated && self.lookarounds.len() < MAX_LOOKAROUNDS => {
                let sequence = match &look.side {
                    Side::Ahead(body) => {
                        Sequence { parts: [&parts[..], &self.inner(body, depth)].concat(), starts_early: false }
                    }
                    Side::Behind(branches) => {
                        let branches = branches.iter().map(|branch| self.inner(&branch.body, depth)).collect();
                        Sequence { parts: vec![self.choice(branches)], starts_early: true }
                    }
                };
                self.lookarounds.push(sequence);
            }
            Kind::Backreference(..) | Kind::Call(_) | Kind::AnyByte | Kind::Grapheme => parts.push(self.any_text()),
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Skip | Kind::PatternEnd(_) => {}
        }
    }

    fn inner(&mut self, node: &Node, depth: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        self.node(node, &mut parts, depth + 1, false);
        parts
    }

    fn choice(&mut self, branches: Vec<Vec<Part>>) -> Part {
        self.patterns.choices.push(branches);
        Part::Choice(self.patterns.choices.len() as u32 - 1)
    }

    fn any_text(&mut self) -> Part {
        Part::Run { class: self.id(Class { bytes: ByteSet::ALL, widest: 1 }), min: 0, max: u32::MAX }
    }

    fn repeat(&mut self, repeat: &Repeat, parts: &mut Vec<Part>, depth: usize) {
        let (min, max) = (repeat.min, repeat.max.unwrap_or(u32::MAX));
        let is_optional = (min, max) == (0, 1);
        match &repeat.body.kind {
            Kind::Set(set) if !is_optional || set.ranges().len() > MAX_WIDE_CHARS => self.turns(set, min, max, parts),
            &Kind::Char(character) if !is_optional => self.turns(&CharSet::single(character), min, max, parts),
            _ => {
                let body = self.inner(&repeat.body, depth);
                if is_optional {
                    return parts.push(self.choice(vec![body, Vec::new()]));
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
        let turns = min.min(MAX_TURNS);
        match spelled {
            Spelled::Varying(class) => parts.push(Part::Run { class, min, max }),
            Spelled::Fixed([class, ..], 1) => {
                parts.extend((0..turns).map(|_| Part::Byte(class)));
                if max > turns {
                    parts.push(Part::Run {
                        class,
                        min: min - turns,
                        max: if max == u32::MAX { max } else { max - turns },
                    });
                }
            }
            Spelled::Fixed(classes, length) => self.loop_of(&classes.map(Part::Byte)[..length], turns, max, parts),
        }
    }

    fn spell(&mut self, set: &CharSet) -> Spelled {
        let unit = self.patterns.unit;
        let narrow = ByteSet::whole_chars(set, unit);
        let beyond_ascii = set.ranges().iter().flat_map(|&(first, last)| first.max(0x80)..=last);
        let wide: Vec<u32> = beyond_ascii.take(if unit == Unit::Byte { 0 } else { MAX_WIDE_CHARS + 1 }).collect();
        let mut rows = if narrow.is_empty() && !wide.is_empty() { Vec::new() } else { vec![narrow] };
        let mut is_fixed = wide.len() <= MAX_WIDE_CHARS;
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
            return Spelled::Varying(self.id(Class { bytes: narrow, widest: 4 }));
        }
        let widest = if wide.iter().any(|&character| usual_case(character).is_some()) { 3 } else { 1 };
        let mut classes = [0; 4];
        classes.iter_mut().zip(&rows).for_each(|(class, &bytes)| *class = self.id(Class { bytes, widest }));
        Spelled::Fixed(classes, rows.len())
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
