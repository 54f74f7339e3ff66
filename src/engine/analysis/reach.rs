//! How far before the end of a text an attempt can start, and still look at that end.
//!
//! In a stream, the attempts that start earlier have the same outcome whatever text follows. The pattern is loosened to
//! runs of bytes that may all be empty, and those are matched backwards from the end, each as far as it goes. For
//! `id=\d+\s+ok` on `x id=12 `, the run `[ok]{0,2}` takes nothing, `\s*` takes the space, and `[id=\d]*` the five bytes
//! before it. So no attempt before position 2 gets to the end.

use super::ByteSet;
use crate::syntax::tree::{Kind, Node, Tree, with_stack_for};
use crate::unicode::{CharSet, Folding, Unit};

const UNBOUNDED: usize = usize::MAX;
/// A run of more bytes than this is treated as if it had no bound. It is small beside the blocks in which text is read.
const MAX_SHORT: usize = 4096;
/// A counted repeat is written out if that takes at most this many runs. Each costs a call for every piece of text.
const MAX_WRITTEN_OUT: usize = 64;
/// What is nested deeper than this becomes one run, so that using a [`Reach`] needs little call stack.
const MAX_DEPTH: usize = 16;

#[derive(Clone, PartialEq)]
pub(crate) enum Reach {
    Run(Run),
    Sequence(Vec<Reach>),
    Alternation(Vec<Reach>),
}

/// Up to `max` bytes, all of which are in a set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Run {
    bytes: ByteSet,
    max: usize,
}

/// The most text at the end of a stream that a pattern can leave undecided.
pub(crate) enum Undecided {
    Bytes(usize),
    Line,
    /// A number of lines that has a bound, each of any length.
    Lines,
    Unbounded,
}

impl Run {
    const EMPTY: Run = Run { bytes: ByteSet::EMPTY, max: 0 };
    const ANYTHING: Run = Run { bytes: ByteSet::ALL, max: UNBOUNDED };

    fn of_set(set: &CharSet, unit: Unit) -> Run {
        let bytes = ByteSet::whole_chars(set, unit);
        let has_wide_members = unit == Unit::Utf8 && set.ranges().last().is_some_and(|range| range.1 >= 0x80);
        if has_wide_members { Run { bytes: bytes | !ByteSet::ASCII, max: 4 } } else { Run { bytes, max: 1 } }
    }

    fn then(self, next: Run) -> Run {
        Run { bytes: self.bytes | next.bytes, max: self.max.saturating_add(next.max) }
    }

    fn or(self, other: Run) -> Run {
        Run { bytes: self.bytes | other.bytes, max: self.max.max(other.max) }
    }

    /// Whether one run may stand for both without reaching much further: both are short, or both stop at a line end.
    fn merges_with(self, other: Run) -> bool {
        self.max.max(other.max) <= MAX_SHORT || !(self.bytes | other.bytes).contains(b'\n')
    }

    /// Whether it is likely to go back through any amount of text: it is long, and takes line ends and most of ASCII.
    fn is_wide(self) -> bool {
        self.max > MAX_SHORT && self.bytes.contains(b'\n') && (self.bytes & ByteSet::ASCII).len() > 80
    }

    fn earliest_start(self, text: &[u8], floor: usize, end: usize) -> usize {
        let floor = floor.max(end.saturating_sub(self.max));
        let (stops, text) = (!self.bytes, &text[floor..end]);
        let last_stop = if stops.len() > 3 {
            text.iter().rposition(|&byte| stops.contains(byte))
        } else {
            let [one, two, three] = [0, 1, 2].map(|index| stops.iter().take(index + 1).last());
            one.zip(two).zip(three).and_then(|((one, two), three)| memchr::memrchr3(one, two, three, text))
        };
        floor + last_stop.map_or(0, |stop| stop + 1)
    }
}

impl Reach {
    pub fn of(tree: &Tree) -> Reach {
        with_stack_for(tree.depth, || Reach::of_node(tree, &tree.root))
    }

    /// That of a part of `tree`. It recurses as deep as `node` is.
    pub(super) fn of_node(tree: &Tree, node: &Node) -> Reach {
        Loosener { tree, follows_references: true }.node(node, 0)
    }

    /// That of a pattern that is any of `branches`.
    pub fn any(branches: impl IntoIterator<Item = Reach>) -> Reach {
        let (mut runs, mut others) = (Vec::<Run>::new(), Vec::new());
        for branch in branches {
            match branch {
                Reach::Run(run) => match runs.iter_mut().find(|kept| kept.merges_with(run) || **kept == run) {
                    Some(kept) => *kept = kept.or(run),
                    None => runs.push(run),
                },
                other => others.push(other),
            }
        }
        others.extend(runs.into_iter().map(Reach::Run));
        if others.len() == 1 { others.remove(0) } else { Reach::Alternation(others) }
    }

    fn sequence(items: impl IntoIterator<Item = Reach>) -> Reach {
        let mut merged: Vec<Reach> = Vec::new();
        let mut push = |item: Reach| match (merged.last_mut(), item) {
            (Some(Reach::Run(last)), Reach::Run(next)) if last.merges_with(next) => *last = last.then(next),
            (_, item) => merged.push(item),
        };
        for item in items {
            match item {
                Reach::Sequence(inner) => inner.into_iter().for_each(&mut push),
                Reach::Run(Run { max: 0, .. }) => {}
                item => push(item),
            }
        }
        if merged.len() > 1 { Reach::Sequence(merged) } else { merged.pop().unwrap_or(Reach::Run(Run::EMPTY)) }
    }

    fn repeated(self, max: Option<u32>) -> Reach {
        let times = max.map_or(UNBOUNDED, |max| max as usize);
        if self.runs().saturating_mul(times) <= MAX_WRITTEN_OUT || times == 1 {
            return Reach::sequence(std::iter::repeat_n(self, times));
        }
        let run = self.as_one_run();
        Reach::Run(Run { max: run.max.saturating_mul(times), ..run })
    }

    fn runs(&self) -> usize {
        match self {
            Reach::Run(_) => 1,
            Reach::Sequence(parts) | Reach::Alternation(parts) => parts.iter().map(Reach::runs).sum::<usize>().max(1),
        }
    }

    fn as_one_run(&self) -> Run {
        match self {
            Reach::Run(run) => *run,
            Reach::Sequence(items) => items.iter().map(Reach::as_one_run).fold(Run::EMPTY, Run::then),
            Reach::Alternation(branches) => branches.iter().map(Reach::as_one_run).fold(Run::EMPTY, Run::or),
        }
    }

    /// Whether it is likely to go back through any amount of text, as that of `(?s).*` or `[^"]*` does.
    pub(super) fn is_wide(&self) -> bool {
        self.has_run(&Run::is_wide)
    }

    fn has_run(&self, test: &dyn Fn(Run) -> bool) -> bool {
        match self {
            Reach::Run(run) => test(*run),
            Reach::Sequence(parts) | Reach::Alternation(parts) => parts.iter().any(|part| part.has_run(test)),
        }
    }

    pub fn undecided(&self) -> Undecided {
        match self.as_one_run() {
            _ if self.has_run(&|run| run.max == UNBOUNDED && run.bytes.contains(b'\n')) => Undecided::Unbounded,
            Run { max: UNBOUNDED, bytes } if bytes.contains(b'\n') => Undecided::Lines,
            Run { max: UNBOUNDED, .. } => Undecided::Line,
            Run { max, .. } => Undecided::Bytes(max),
        }
    }

    /// A position from `floor` on such that no attempt between the two looks at the end of `text`.
    pub fn first_undecided(&self, text: &[u8], floor: usize) -> usize {
        // `$` looks for the end from before a final line feed, so the last byte counts as the end.
        self.earliest_start(text, floor, text.len().saturating_sub(1).max(floor))
    }

    /// The same without reading the text, if the pattern is short enough for that to lose little.
    pub fn first_undecided_by_length(&self, length: usize) -> Option<usize> {
        if let Reach::Run(Run { max: max @ ..=MAX_SHORT, .. }) = self {
            Some(length.saturating_sub(max + 1))
        } else {
            None
        }
    }

    /// No match of this part that ends at or after `end` starts before the result, unless that is `floor`.
    fn earliest_start(&self, text: &[u8], floor: usize, end: usize) -> usize {
        match self {
            _ if end == floor => floor,
            Reach::Run(run) => run.earliest_start(text, floor, end),
            Reach::Sequence(items) => items.iter().rfold(end, |end, item| item.earliest_start(text, floor, end)),
            Reach::Alternation(branches) => {
                branches.iter().map(|branch| branch.earliest_start(text, floor, end)).min().unwrap_or(end)
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Loosener<'a> {
    tree: &'a Tree,
    /// False inside a group that a backreference has led to, since references can form a circle.
    follows_references: bool,
}

impl Loosener<'_> {
    fn node(self, node: &Node, depth: usize) -> Reach {
        let children = || node.children().map(|child| self.node(child, depth + 1));
        let reach = match &node.kind {
            Kind::Char(character @ ..0x80) => Reach::Run(Run { bytes: ByteSet::single(*character as u8), max: 1 }),
            Kind::Char(character) => Reach::Run(Run::of_set(&CharSet::single(*character), self.tree.unit)),
            Kind::Set(set) => Reach::Run(Run::of_set(set, self.tree.unit)),
            Kind::AnyByte => Reach::Run(Run { bytes: ByteSet::ALL, max: 1 }),
            Kind::Grapheme | Kind::Call(_) => Reach::Run(Run::ANYTHING),
            Kind::Backreference(group, folding) => Reach::Run(self.backreference(*group, folding)),
            Kind::Alternation(_) => Reach::any(children()),
            Kind::Repeat(repeat) => self.node(&repeat.body, depth + 1).repeated(repeat.max),
            // The body of a lookaround and both branches of a condition count as if all were consumed in a row.
            Kind::Sequence(_) | Kind::Group(..) | Kind::Atomic(_) | Kind::Look(_) | Kind::Conditional(_) => {
                Reach::sequence(children())
            }
            Kind::Empty | Kind::Assertion(_) | Kind::ResetStart | Kind::Skip | Kind::PatternEnd(_) => {
                Reach::Run(Run::EMPTY)
            }
        };
        if depth < MAX_DEPTH { reach } else { Reach::Run(reach.as_one_run()) }
    }

    fn backreference(self, group: u32, folding: &Folding) -> Run {
        /// Each reference searches the tree for its group, so that is done only in a tree with at most this many groups.
        const MAX_GROUPS: u32 = 100;
        if !self.follows_references || self.tree.groups > MAX_GROUPS {
            return Run::ANYTHING;
        }
        let inner = Loosener { follows_references: false, ..self };
        let groups =
            self.tree.root.descendants().filter(|node| matches!(node.kind, Kind::Group(own, _) if own == group));
        let run = groups.map(|node| inner.node(node, 0).as_one_run()).fold(Run::EMPTY, Run::or);
        if *folding == Folding::Exact {
            return run;
        }
        // The other case of a letter may be any letter, of any length.
        let letters: ByteSet = (0..=u8::MAX).filter(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()).collect();
        Run { bytes: run.bytes | letters, max: run.max.saturating_mul(4) }
    }
}
