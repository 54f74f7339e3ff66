//! A plan with everything that a filter cannot test left out.
//!
//! A loose pattern matches wherever its plan does. If nothing had to be left out it is *exact*, and matches nowhere else.
//! It is made for one separator, which none of its sets holds.

use rustc_hash::FxHashMap;

use super::{Plan, Separator, Width};
use crate::syntax::tree::{Assertion, Greed, Kind, Look, Node, Side, items, with_stack_for};
use crate::unicode::{CharSet, Folding, Unit};

/// The furthest that nested lookbehinds may reach back and still be kept, in characters.
const MAX_REACH: usize = 60;

/// An index into [`LoosePattern::sets`].
pub(crate) type SetId = u32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Set(SetId),
    Sequence(Vec<Piece>),
    Alternation(Vec<Piece>),
    Repeat {
        body: Box<Piece>,
        min: u32,
        max: Option<u32>,
    },
    SubjectStart,
    SubjectEnd,
    Boundary {
        word: SetId,
        negated: bool,
    },
    Ahead {
        body: Box<Piece>,
        negated: bool,
    },
    /// The next character is the one this many before it, which is part of the match. A filter may ignore this.
    Echo(u8),
    /// The body matches from `width` characters back.
    Behind {
        body: Box<Piece>,
        width: u32,
        negated: bool,
    },
}

impl Piece {
    const EMPTY: Piece = Piece::Sequence(Vec::new());

    /// The items of a sequence, or the piece alone.
    pub fn items(&self) -> &[Piece] {
        match self {
            Piece::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    fn sequence(pieces: impl IntoIterator<Item = Piece>) -> Piece {
        let pieces = pieces.into_iter();
        let mut items = Vec::with_capacity(pieces.size_hint().0);
        for piece in pieces {
            match piece {
                Piece::Sequence(inner) => items.extend(inner),
                _ => items.push(piece),
            }
        }
        if items.len() == 1 { items.remove(0) } else { Piece::Sequence(items) }
    }

    /// Whether matching can consume, or look beyond, a character of a set for which `holds` is true.
    pub fn crosses(&self, holds: &impl Fn(SetId) -> bool) -> bool {
        match self {
            Piece::Set(set) => holds(*set),
            Piece::Sequence(pieces) | Piece::Alternation(pieces) => pieces.iter().any(|piece| piece.crosses(holds)),
            Piece::Repeat { body, .. } => body.crosses(holds),
            Piece::Ahead { body, .. } | Piece::Behind { body, .. } => {
                !matches!(**body, Piece::Set(_)) && body.crosses(holds)
            }
            Piece::SubjectStart | Piece::SubjectEnd | Piece::Boundary { .. } | Piece::Echo(_) => false,
        }
    }

    /// Whether it is one set, with nothing else but tests.
    pub fn is_one_char(&self) -> bool {
        let is_test = |item: &&Piece| {
            !matches!(item, Piece::Set(_) | Piece::Sequence(_) | Piece::Alternation(_) | Piece::Repeat { .. })
        };
        let mut consuming = self.items().iter().filter(|item| !is_test(item));
        matches!((consuming.next(), consuming.next()), (Some(Piece::Set(_)), None))
    }

    fn is_anchored(&self) -> bool {
        match self {
            Piece::SubjectStart => true,
            Piece::Sequence(items) => items.first().is_some_and(Piece::is_anchored),
            Piece::Alternation(branches) => branches.iter().all(Piece::is_anchored),
            _ => false,
        }
    }
}

pub(crate) struct LoosePattern {
    pub root: Piece,
    pub sets: Vec<CharSet>,
    pub exact: bool,
    /// Every match starts where its subject does.
    pub anchored: bool,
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
    /// `None` if a filter could skip an attempt that has an effect although it fails.
    pub fn new(plan: &Plan, separator: Separator, anchored: bool) -> Option<LoosePattern> {
        if !plan.can_be_tuned() {
            return None;
        }
        let mut loosener = Loosener {
            separator,
            last_char: if plan.unit == Unit::Byte { 0xFF } else { char::MAX.into() },
            sets: Vec::new(),
            ids: FxHashMap::default(),
            char_ids: FxHashMap::default(),
            group_bodies: FxHashMap::default(),
            exact: true,
            behind: 0,
            reach: 0,
            branches: 0,
        };
        let root = with_stack_for(plan.depth, || {
            if !plan.referenced.is_empty() {
                loosener.index_groups(plan);
            }
            if plan.uses.skip { loosener.up_to_skips(&plan.root) } else { Some(loosener.node(&plan.root)) }
        })?;
        let root = if anchored { Piece::sequence([Piece::SubjectStart, root]) } else { root };
        let Loosener { sets, exact, reach, branches, .. } = loosener;
        let size = sets.len() + branches;
        let (anchored, stays_in_line) = with_stack_for(plan.depth, || {
            let holds_newline = |set: SetId| sets[set as usize].contains('\n'.into());
            (root.is_anchored(), separator == Separator::None && !root.crosses(&holds_newline))
        });
        let barrier = if stays_in_line { Separator::Lf } else { separator };
        Some(LoosePattern {
            root,
            sets,
            exact,
            anchored,
            reach: reach + 1,
            unit: plan.unit,
            separator,
            barrier,
            depth: plan.depth,
            size,
        })
    }
}

impl Drop for LoosePattern {
    fn drop(&mut self) {
        let root = std::mem::replace(&mut self.root, Piece::EMPTY);
        with_stack_for(self.depth, || drop(root));
    }
}

struct Loosener<'a> {
    separator: Separator,
    last_char: u32,
    sets: Vec<CharSet>,
    ids: FxHashMap<CharSet, SetId>,
    char_ids: FxHashMap<u32, SetId>,
    /// The body of each referenced group, or `None` if several groups share the number.
    group_bodies: FxHashMap<u32, Option<&'a Node>>,
    exact: bool,
    /// How far back the lookbehinds around the current node reach.
    behind: usize,
    reach: usize,
    branches: usize,
}

impl<'a> Loosener<'a> {
    fn index_groups(&mut self, plan: &'a Plan) {
        for node in std::iter::once(&plan.root).chain(&plan.routines).flat_map(Node::descendants) {
            if let Kind::Group(group, body) = &node.kind {
                self.group_bodies.entry(*group).and_modify(|known| *known = None).or_insert(Some(body));
            }
        }
    }

    /// An attempt that reaches a `(*SKIP)` matters whatever follows it, so each branch is cut there.
    fn up_to_skips(&mut self, node: &Node) -> Option<Piece> {
        self.exact = false;
        if let Kind::Alternation(branches) = &node.kind {
            return branches
                .iter()
                .map(|branch| self.up_to_skips(branch))
                .collect::<Option<_>>()
                .map(Piece::Alternation);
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
        self.exact = false;
        let set = set.unwrap_or_else(|| CharSet::new([(0, self.last_char)]));
        let min = u32::try_from(width.min).unwrap_or(u32::MAX);
        Piece::Repeat { body: Box::new(Piece::Set(self.id(&set))), min, max: u32::try_from(width.max).ok() }
    }

    fn left_out(&mut self) -> Piece {
        self.exact = false;
        Piece::EMPTY
    }

    fn node(&mut self, node: &Node) -> Piece {
        match &node.kind {
            Kind::Empty | Kind::ResetStart => Piece::EMPTY,
            Kind::Char(character) => self.char(*character),
            Kind::Set(set) => Piece::Set(self.id(set)),
            Kind::Sequence(items) if self.group_bodies.is_empty() => {
                Piece::sequence(items.iter().map(|item| self.node(item)))
            }
            Kind::Sequence(items) => Piece::sequence(
                (0..items.len())
                    .map(|index| self.echo(&items[..index], &items[index]).unwrap_or_else(|| self.node(&items[index]))),
            ),
            Kind::Alternation(branches) => {
                self.branches += branches.len();
                Piece::Alternation(branches.iter().map(|branch| self.node(branch)).collect())
            }
            Kind::Group(_, body) => self.node(body),
            Kind::Atomic(body) => {
                self.exact = false;
                self.node(body)
            }
            Kind::Repeat(repeat) => {
                let body = Box::new(self.node(&repeat.body));
                match (repeat.greed, &*body) {
                    // A possessive run is a run that no member of its set follows.
                    (Greed::Possessive, Piece::Set(_)) if repeat.max.is_none() => {
                        let ended = Piece::Ahead { body: body.clone(), negated: true };
                        Piece::Sequence(vec![Piece::Repeat { body, min: repeat.min, max: None }, ended])
                    }
                    (greed, _) => {
                        self.exact &= greed != Greed::Possessive;
                        Piece::Repeat { body, min: repeat.min, max: repeat.max }
                    }
                }
            }
            Kind::Assertion(assertion) => self.assertion(assertion),
            Kind::Look(look) => self.look(look),
            Kind::Conditional(conditional) => {
                self.exact = false;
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

    /// `item`, if it repeats a group that stands a short and fixed way `before` it, as in `(\w)\1{2,}`.
    fn echo(&mut self, before: &[Node], item: &Node) -> Option<Piece> {
        const MAX_DISTANCE: usize = 32;
        const MAX_TURNS: u32 = 4;
        let (once, turns) = match &item.kind {
            Kind::Repeat(repeat) => (&repeat.body, repeat.min.min(MAX_TURNS)),
            _ => (item, 1),
        };
        let Kind::Backreference(group, Folding::Exact) = once.kind else { return None };
        let width_of = |node: &Node| match node.kind {
            Kind::Backreference(group, Folding::Exact) => Width::of((*self.group_bodies.get(&group)?)?).fixed(),
            _ => Width::of(node).fixed(),
        };
        let back = before
            .iter()
            .rev()
            .take(MAX_DISTANCE)
            .position(|node| matches!(node.kind, Kind::Group(number, _) if number == group))?;
        let distance = before[before.len() - 1 - back..]
            .iter()
            .try_fold(0, |sum: usize, node| sum.checked_add(width_of(node)?))?;
        let width = width_of(once).filter(|&width| width > 0 && distance <= MAX_DISTANCE)?;
        let any = self.id(&characters_of(self.group_bodies[&group]?)?);
        // Later turns repeat the turn before them.
        let distances =
            (0..turns).flat_map(|turn| std::iter::repeat_n(if turn == 0 { distance } else { width }, width));
        let echoed = Piece::sequence(distances.flat_map(|distance| [Piece::Echo(distance as u8), Piece::Set(any)]));
        self.exact = false;
        Some(Piece::sequence([Piece::Ahead { body: Box::new(echoed), negated: false }, self.node(item)]))
    }

    fn assertion(&mut self, assertion: &Assertion) -> Piece {
        let holds_newlines = self.separator.bytes().is_none_or(|bytes| !bytes.contains(&b'\n'));
        let ahead = |body: Piece, negated: bool| Piece::Ahead { body: Box::new(body), negated };
        let behind = |body: Piece| Piece::Behind { body: Box::new(body), width: 1, negated: false };
        let (plain, at_newline): (Piece, fn(Piece) -> Piece) = match assertion {
            Assertion::SubjectStart => return Piece::SubjectStart,
            Assertion::SubjectEnd => return Piece::SubjectEnd,
            Assertion::SearchStart => return self.left_out(),
            Assertion::WordBoundary(word) => return Piece::Boundary { word: self.id(word), negated: false },
            Assertion::NotWordBoundary(word) => return Piece::Boundary { word: self.id(word), negated: true },
            Assertion::LineStart | Assertion::InnerLineStart => (Piece::SubjectStart, |newline| newline),
            Assertion::LineEnd => (Piece::SubjectEnd, |newline| newline),
            Assertion::SubjectEndOrFinalNewline => {
                (Piece::SubjectEnd, |newline| Piece::Sequence(vec![newline, Piece::SubjectEnd]))
            }
        };
        if !holds_newlines {
            return plain;
        }
        self.exact &= *assertion != Assertion::InnerLineStart;
        let body = at_newline(self.char('\n'.into()));
        let look = if plain == Piece::SubjectStart { behind(body) } else { ahead(body, false) };
        Piece::Alternation(vec![plain, look])
    }

    fn look(&mut self, look: &Look) -> Piece {
        let negated = look.negated;
        let was_exact = std::mem::replace(&mut self.exact, true);
        let piece = match &look.side {
            Side::Ahead(body) => Piece::Ahead { body: Box::new(self.node(body)), negated },
            Side::Behind(branches) => {
                let branch = |branch: &crate::syntax::tree::Behind| {
                    let width = branch.max as usize;
                    if branch.min != branch.max || self.behind + width > MAX_REACH {
                        return self.left_out();
                    }
                    self.behind += width;
                    self.reach = self.reach.max(self.behind);
                    let body = Box::new(self.node(&branch.body));
                    self.behind -= width;
                    // A backreference or a call in it has lost its width.
                    if self.exact { Piece::Behind { body, width: branch.max, negated } } else { Piece::EMPTY }
                };
                let pieces: Vec<Piece> = branches.iter().map(branch).collect();
                if negated || pieces.len() == 1 { Piece::sequence(pieces) } else { Piece::Alternation(pieces) }
            }
        };
        // The negation of something looser would be stricter.
        let piece = if negated && !self.exact { Piece::EMPTY } else { piece };
        self.exact &= was_exact;
        piece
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
