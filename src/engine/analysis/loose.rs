//! A plan with everything that an automaton cannot test left out.
//!
//! A loose pattern matches wherever its plan does. If nothing had to be left out it is *exact*, and matches nowhere else.
//! It is made for one separator, which none of its sets holds.

use foldhash::HashMap;

use super::piece::{Condition, Piece, SetId};
use super::precision::{Approximation, Precision, Translator};
use super::{Plan, Separator, Width, backreference};
use crate::syntax::tree::{Assertion, Behind, Greed, Kind, Look, Node, Repeat, Side, items, with_stack_for};
use crate::unicode::{CharSet, Folding, Unit};

/// The furthest that nested lookbehinds may reach back and still be kept, in characters.
const MAX_REACH: usize = 60;

pub(crate) struct LoosePattern {
    root: Approximation<Piece>,
    pub sets: Vec<CharSet>,
    /// Every match starts where its subject does.
    pub is_start_anchored: bool,
    /// Every match ends where its subject does, or before a final line feed.
    pub is_end_anchored: bool,
    /// How many characters before a match's start it may look at.
    pub reach: usize,
    pub unit: Unit,
    pub separator: Separator,
    /// Where text can be cut so that no attempt sees across the cut: the separator, or else line feeds if no match holds one.
    pub barrier: Separator,
    pub depth: usize,
    /// The number of its sets and branches.
    pub size: usize,
}

impl LoosePattern {
    /// `None` if a prefilter could skip an attempt that has an effect although it fails.
    pub fn new(plan: &Plan, separator: Separator, anchored: bool) -> Option<LoosePattern> {
        if !plan.allows_shortcuts() {
            return None;
        }
        with_stack_for(plan.depth, || {
            let mut loosener = Loosener::new(plan, separator);
            let root = loosener.track(|loosener| {
                let root = if plan.uses.skip { loosener.up_to_skips(&plan.root)? } else { loosener.node(&plan.root) };
                Some(if anchored { Piece::sequence([Piece::SubjectStart, root]) } else { root })
            });
            let (root, Loosener { sets, reach, branches, .. }) = (root.transpose()?, loosener);
            let holds_newline = |set: SetId| sets[set as usize].contains('\n'.into());
            let stays_in_line = separator == Separator::None && !root.loose().crosses(&holds_newline);
            Some(LoosePattern {
                is_start_anchored: root.loose().starts_at_subject_start(),
                is_end_anchored: root.loose().ends_at_subject_end(),
                root,
                size: sets.len() + branches,
                sets,
                reach: reach + 1,
                unit: plan.unit,
                separator,
                barrier: if stays_in_line { Separator::Lf } else { separator },
                depth: plan.depth,
            })
        })
    }

    pub fn root(&self) -> &Piece {
        self.root.loose()
    }

    pub fn is_exact(&self) -> bool {
        self.root.is_exact()
    }

    /// The most bytes before a start that it looks at.
    pub fn reach_in_bytes(&self) -> usize {
        4 * self.reach
    }
}

impl Drop for LoosePattern {
    fn drop(&mut self) {
        let root = std::mem::replace(&mut self.root, Approximation::Loose(Piece::EMPTY));
        with_stack_for(self.depth, || drop(root));
    }
}

struct Loosener<'a> {
    separator: Separator,
    last_char: u32,
    sets: Vec<CharSet>,
    ids: HashMap<CharSet, SetId>,
    char_ids: HashMap<u32, SetId>,
    /// The body of each referenced group, or `None` if several groups share the number.
    group_bodies: HashMap<u32, Option<&'a Node>>,
    precision: Precision,
    /// How far back the lookbehinds around the current node reach.
    behind: usize,
    reach: usize,
    branches: usize,
}

impl Translator for Loosener<'_> {
    fn precision(&mut self) -> &mut Precision {
        &mut self.precision
    }
}

impl<'a> Loosener<'a> {
    fn new(plan: &'a Plan, separator: Separator) -> Loosener<'a> {
        let mut group_bodies = HashMap::default();
        let trees = std::iter::once(&plan.root).chain(&plan.routines).filter(|_| !plan.referenced.is_empty());
        for node in trees.flat_map(Node::descendants) {
            if let Kind::Group(group, body) = &node.kind {
                group_bodies.entry(*group).and_modify(|known| *known = None).or_insert(Some(&**body));
            }
        }
        Loosener {
            separator,
            last_char: if plan.unit == Unit::Byte { 0xFF } else { char::MAX.into() },
            sets: Vec::new(),
            ids: HashMap::default(),
            char_ids: HashMap::default(),
            group_bodies,
            precision: Precision::default(),
            behind: 0,
            reach: 0,
            branches: 0,
        }
    }

    /// An attempt that reaches a `(*SKIP)` matters whatever follows it, so each branch is cut there.
    fn up_to_skips(&mut self, node: &Node) -> Option<Piece> {
        self.loosen();
        if let Kind::Alternation(branches) = &node.kind {
            let branches = branches.iter().map(|branch| self.up_to_skips(branch));
            return branches.collect::<Option<_>>().map(Piece::Alternation);
        }
        let is_skip = |node: &Node| matches!(node.kind, Kind::Skip);
        let mut pieces = Vec::new();
        for item in items(node).iter().take_while(|item| !is_skip(item)) {
            if item.descendants().any(is_skip) {
                return None;
            }
            pieces.push(self.node(item));
        }
        Some(Piece::sequence(pieces))
    }

    fn id(&mut self, set: &CharSet) -> SetId {
        if let Some(&id) = self.ids.get(set) {
            return id;
        }
        let separators = self.separator.bytes().into_iter().flatten().map(u32::from);
        self.sets.push(match separators.clone().any(|byte| set.contains(byte)) {
            true => set.difference(&CharSet::new(separators.map(|byte| (byte, byte)))),
            false => set.clone(),
        });
        let id = self.sets.len() as SetId - 1;
        self.ids.insert(set.clone(), id);
        id
    }

    fn char(&mut self, character: u32) -> Piece {
        let id = self.char_ids.get(&character).copied().unwrap_or_else(|| {
            let id = self.id(&CharSet::single(character));
            self.char_ids.insert(character, id);
            id
        });
        Piece::Set(id)
    }

    /// Any text of `width` from `set`, in place of something stricter.
    fn any_text(&mut self, set: Option<CharSet>, width: Width) -> Piece {
        self.loosen();
        let set = set.unwrap_or_else(|| CharSet::new([(0, self.last_char)]));
        let min = u32::try_from(width.min).unwrap_or(u32::MAX);
        Piece::greedy(Piece::Set(self.id(&set)), min, u32::try_from(width.max).ok())
    }

    fn left_out(&mut self) -> Piece {
        self.loosen();
        Piece::EMPTY
    }

    fn node(&mut self, node: &Node) -> Piece {
        match &node.kind {
            Kind::Empty | Kind::ResetStart | Kind::PatternEnd(_) => Piece::EMPTY,
            Kind::Char(character) => self.char(*character),
            Kind::Set(set) => Piece::Set(self.id(set)),
            Kind::Sequence(items) if self.group_bodies.is_empty() => {
                Piece::sequence(items.iter().map(|item| self.node(item)))
            }
            Kind::Sequence(items) => Piece::sequence((0..items.len()).map(|index| {
                let lookahead = backreference::lookahead(&items[index..], &mut |set| self.id(set));
                // No case of a letter is told from another, so the lookahead is not exact.
                self.loosen_if(lookahead.is_some());
                Piece::sequence(lookahead.into_iter().chain([self.node(&items[index])]))
            })),
            Kind::Alternation(branches) => {
                self.branches += branches.len();
                Piece::Alternation(branches.iter().map(|branch| self.node(branch)).collect())
            }
            Kind::Group(_, body) => self.node(body),
            Kind::Atomic(body) => {
                self.loosen();
                self.node(body)
            }
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Assertion(assertion) => self.assertion(assertion),
            Kind::Look(look) => self.look(look),
            Kind::Conditional(conditional) => {
                self.loosen();
                Piece::Alternation(vec![self.node(&conditional.yes), self.node(&conditional.no)])
            }
            Kind::Backreference(group, folding) => match self.group_bodies.get(group).copied().flatten() {
                Some(body) if matches!(folding, Folding::Exact) => self.any_text(characters_of(body), Width::of(body)),
                _ => self.any_text(None, Width::of(node)),
            },
            Kind::Call(_) | Kind::Grapheme | Kind::AnyByte => self.any_text(None, Width::of(node)),
            Kind::Skip => self.left_out(),
        }
    }

    fn repeat(&mut self, repeat: &Repeat) -> Piece {
        let Repeat { min, max, greed, .. } = *repeat;
        match self.track(|loosener| Box::new(loosener.node(&repeat.body))) {
            // A possessive run is a run that no member of its set follows.
            Approximation::Exact(body)
                if greed == Greed::Possessive && max.is_none() && matches!(**body, Piece::Set(_)) =>
            {
                Piece::Sequence(vec![Piece::greedy((**body).clone(), min, None), Piece::Ahead(Condition::Fails(body))])
            }
            body => {
                self.loosen_if(greed == Greed::Possessive);
                Piece::Repeat { body: body.into_loose(), min, max, is_lazy: greed == Greed::Lazy }
            }
        }
    }

    fn assertion(&mut self, assertion: &Assertion) -> Piece {
        let holds_newlines = self.separator.bytes().is_none_or(|bytes| !bytes.contains(&b'\n'));
        let newline = |loosener: &mut Self| Condition::Matches(Box::new(loosener.char('\n'.into())));
        match assertion {
            Assertion::SearchStart => self.left_out(),
            Assertion::WordBoundary(word) => Piece::Boundary { word: self.id(word), negated: false },
            Assertion::NotWordBoundary(word) => Piece::Boundary { word: self.id(word), negated: true },
            Assertion::LineStart | Assertion::InnerLineStart if holds_newlines => {
                self.loosen_if(*assertion == Assertion::InnerLineStart);
                Piece::Alternation(vec![Piece::SubjectStart, Piece::Behind { condition: newline(self), width: 1 }])
            }
            Assertion::LineEnd if holds_newlines => {
                Piece::Alternation(vec![Piece::SubjectEnd, Piece::Ahead(newline(self))])
            }
            Assertion::SubjectEndOrFinalNewline if holds_newlines => {
                Piece::Alternation(vec![Piece::SubjectEnd, Piece::FinalNewline])
            }
            Assertion::SubjectStart | Assertion::LineStart | Assertion::InnerLineStart => Piece::SubjectStart,
            Assertion::SubjectEnd | Assertion::LineEnd | Assertion::SubjectEndOrFinalNewline => Piece::SubjectEnd,
        }
    }

    fn look(&mut self, look: &Look) -> Piece {
        match &look.side {
            Side::Ahead(body) => match self.track(|loosener| Box::new(loosener.node(body))) {
                Approximation::Exact(body) if look.negated => Piece::Ahead(Condition::Fails(body)),
                Approximation::Loose(_) if look.negated => Piece::EMPTY,
                body => Piece::Ahead(Condition::Matches(body.into_loose())),
            },
            Side::Behind(branches) => {
                let pieces: Vec<Piece> = branches.iter().map(|branch| self.behind(branch, look.negated)).collect();
                if look.negated || pieces.len() == 1 { Piece::sequence(pieces) } else { Piece::Alternation(pieces) }
            }
        }
    }

    fn behind(&mut self, branch: &Behind, negated: bool) -> Piece {
        let width = branch.max as usize;
        if branch.min != branch.max || self.behind + width > MAX_REACH {
            return self.left_out();
        }
        self.behind += width;
        self.reach = self.reach.max(self.behind);
        let body = self.track(|loosener| Box::new(loosener.node(&branch.body)));
        self.behind -= width;
        let condition = match body {
            // A backreference or a call in it has lost its width.
            Approximation::Loose(_) => return Piece::EMPTY,
            Approximation::Exact(body) if negated => Condition::Fails(body),
            body => Condition::Matches(body.into_loose()),
        };
        Piece::Behind { condition, width: branch.max }
    }
}

/// A set that holds every character that `node` can consume, if it is small work to find one.
fn characters_of(node: &Node) -> Option<CharSet> {
    const MAX_NODES: usize = 64;
    let mut ranges = Vec::new();
    for (index, node) in node.descendants().enumerate() {
        match &node.kind {
            _ if index == MAX_NODES => return None,
            Kind::Char(character) => ranges.push((*character, *character)),
            Kind::Set(set) => ranges.extend(set.ranges()),
            Kind::Backreference(..) | Kind::Call(_) | Kind::Grapheme | Kind::AnyByte => return None,
            _ => {}
        }
    }
    Some(CharSet::new(ranges))
}
