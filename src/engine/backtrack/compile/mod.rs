//! Compiles a plan to instructions.
//!
//! Each node is compiled knowing what must follow it, so that a choice is only recorded where the next byte leaves it open.

mod alternation;
mod repeat;
mod scope;

use foldhash::HashMap;

use super::class::Class;
use super::program::{End, Inst, Layout, Pc, Point, Program, Reach, Slot, Tables};
use crate::analysis::{ByteSet, First, Plan, Spelling};
use crate::syntax::tree::{Assertion, Kind, Node, Test, items, with_stack_for};
use crate::unicode::CharSet;

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Use runs, guards and shared prefixes. Without them, the program is the plain matcher.
    pub shortcuts: bool,
    pub memoizes: bool,
    pub traces: bool,
}

/// What encloses the code being compiled, as a [`Point`] needs to know it.
#[derive(Clone, Copy, Default)]
struct Context {
    in_loop: Option<u32>,
    scope: Option<u32>,
    target: Option<(Slot, u32)>,
    /// The start of the outermost loop.
    loop_start: Option<Pc>,
    /// In a lookaround or a routine, which a trace takes as one part.
    untraced: bool,
}

struct Compiler<'a> {
    plan: &'a Plan,
    style: Style,
    end: End,
    insts: Vec<Inst>,
    tables: Tables,
    slots: Slot,
    /// The first of the slots in which the referenced groups keep their start while they are open.
    opened_slots: Slot,
    classes: HashMap<CharSet, u32>,
    guards: HashMap<First, u32>,
    context: Context,
    /// The last instruction, if it is a literal that the next character may join.
    open_literal: Option<usize>,
    /// For traces: the parts of the pattern on the longest way to here.
    rank: u32,
}

pub(super) fn compile(plan: &Plan, style: Style, end: End) -> Program {
    let layout = Layout::of(plan);
    let opened_slots = layout.pattern() as Slot + 2;
    let named_slots = opened_slots + plan.referenced.len() as Slot;
    let (insts, tables, classes, guards, context) = Default::default();
    let mut compiler = Compiler {
        plan,
        style,
        end,
        insts,
        tables,
        slots: named_slots,
        opened_slots,
        classes,
        guards,
        context,
        open_literal: None,
        rank: 0,
    };
    let spans = plan.referenced.iter().flat_map(|group| [2 * group, 2 * group + 1]);
    compiler.tables.read_slots = spans.chain(opened_slots..named_slots).collect();
    with_stack_for(plan.depth, || {
        compiler.node(&plan.root, First::DONE);
        compiler.emit(Inst::Accept);
        compiler.context.untraced = true;
        for routine in &plan.routines {
            let start = compiler.label();
            compiler.tables.routines.push(start);
            compiler.node(routine, First::ANYTHING);
            compiler.emit(Inst::Return);
        }
    });
    let Compiler { mut insts, mut tables, slots, .. } = compiler;
    tables.runs.shrink_to_fit();
    shorten_jumps(&mut insts);
    insts.extend((end == End::Open).then_some(Inst::Fail));
    let has_named_slots = plan.groups > 0 || plan.reports_pattern || !plan.routines.is_empty();
    let in_bytes = |characters: usize| characters.saturating_mul(4);
    let reach = |behind: usize| Reach { to_anchor: in_bytes(behind), overall: in_bytes(plan.uses.lookbehind) };
    Program {
        insts,
        tables,
        unit: plan.unit,
        layout,
        slots: slots as usize,
        cleared_slots: if has_named_slots { named_slots as usize } else { 2 },
        memoizes: style.memoizes,
        end,
        search_start: plan.uses.search_start.map(reach),
    }
}

/// Makes a jump to a jump, or to the end, go there at once.
fn shorten_jumps(insts: &mut [Inst]) {
    for index in (0..insts.len()).rev() {
        if let Inst::Jump(to) = insts[index]
            && let last @ (Inst::Jump(_) | Inst::Accept | Inst::Split { .. }) = &insts[to as usize]
        {
            insts[index] = last.clone();
        }
    }
}

/// Whether an instruction may read the text at or after its position.
fn looks_ahead(inst: &Inst) -> bool {
    use Inst::*;
    let consumes =
        matches!(inst, Literal { .. } | Class(_) | Run(_) | MemoRun(_) | AnyByte | Grapheme | Backreference { .. });
    consumes || matches!(inst, Assert(_) | Boundary { .. } | Peek { behind: false, .. })
}

impl Compiler<'_> {
    fn emit(&mut self, inst: Inst) -> Pc {
        if self.end == End::Open && looks_ahead(&inst) {
            self.insts.push(Inst::Await);
        }
        let pc = self.label();
        self.insts.push(inst);
        pc
    }

    /// The place of the next instruction, as the target of a jump.
    fn label(&mut self) -> Pc {
        self.open_literal = None;
        self.insts.len() as Pc
    }

    /// Holds a place for an instruction whose targets are not known yet.
    fn reserve(&mut self) -> Pc {
        self.emit(Inst::Fail)
    }

    fn fill(&mut self, place: Pc, inst: Inst) {
        self.insts[place as usize] = inst;
    }

    /// Marks a place where several paths meet.
    fn join(&mut self) -> Pc {
        let pc = self.label();
        if self.style.memoizes {
            let Context { in_loop, scope, target, loop_start, .. } = self.context;
            let point = push(
                &mut self.tables.points,
                Point { in_loop, scope, target, reaches_back_to: loop_start.unwrap_or(pc) },
            );
            self.emit(Inst::Memo(point));
        }
        pc
    }

    fn new_slots(&mut self, count: Slot) -> Slot {
        self.slots += count;
        self.slots - count
    }

    fn class(&mut self, set: &CharSet) -> u32 {
        let classes = &mut self.tables.classes;
        *self.classes.entry(set.clone()).or_insert_with(|| push(classes, Class::new(set, self.plan.unit)))
    }

    fn first(&self, items: &[Node], then: First) -> First {
        if self.style.shortcuts { self.plan.first(items, then) } else { First::ANYTHING }
    }

    /// What the next byte is tested against, to tell whether a way is worth taking that needs `first`.
    fn guard(&self, first: First) -> First {
        match self.end {
            _ if !self.style.shortcuts => First::ANYTHING,
            End::Known => first,
            // The way is taken, and waits for text where it first needs some.
            End::Open => First { at_end: true, ..first },
        }
    }

    fn split(&mut self, [first, second]: [Pc; 2], guards: [First; 2]) -> Inst {
        let guards = guards.map(|guard| {
            let guard = self.guard(guard);
            *self.guards.entry(guard).or_insert_with(|| push(&mut self.tables.guards, guard))
        });
        Inst::Split { first, second, guards }
    }

    fn sequence(&mut self, items: &[Node], then: First) {
        for (index, item) in items.iter().enumerate() {
            let is_leaf = item.children().next().is_none();
            self.node(item, if is_leaf { First::ANYTHING } else { self.first(&items[index + 1..], then) });
        }
    }

    fn node(&mut self, node: &Node, then: First) {
        self.trace(node);
        let inst = match &node.kind {
            Kind::Empty | Kind::Sequence(_) => return self.sequence(items(node), then),
            Kind::Char(character) => match Spelling::of(*character, self.plan.unit).filter(|_| self.style.shortcuts) {
                Some(spelling) => return spelling.bytes().iter().for_each(|&byte| self.literal(byte, 0)),
                None => Inst::Class(self.class(&CharSet::single(*character))),
            },
            Kind::Set(set) => match self.as_masked_byte(set) {
                Some((ignored, byte)) => return self.literal(byte, ignored),
                None => Inst::Class(self.class(set)),
            },
            Kind::Alternation(branches) => return self.alternation(branches, then),
            Kind::Repeat(repeat) => return self.repeat(repeat, then),
            Kind::Group(group, body) => {
                let index = self.plan.referenced.binary_search(group).ok().filter(|_| may_read(body, *group));
                let opened = index.map(|index| self.opened_slots + index as Slot);
                self.emit(Inst::Save(opened.unwrap_or(2 * group)));
                // An open group's first byte is known, unless its start is kept aside.
                self.node(body, then);
                if opened.is_some() {
                    self.tables.last_read = Some(self.label());
                }
                Inst::Close { group: *group, opened }
            }
            Kind::Atomic(body) => return self.atomic(|compiler| compiler.node(body, First::DONE)),
            Kind::Look(look) => return self.look(look),
            Kind::Conditional(conditional) => return self.conditional(conditional, then),
            Kind::Assertion(Assertion::WordBoundary(word)) => Inst::Boundary { word: self.class(word), negated: false },
            Kind::Assertion(Assertion::NotWordBoundary(word)) => {
                Inst::Boundary { word: self.class(word), negated: true }
            }
            Kind::Assertion(assertion) => Inst::Assert(push(&mut self.tables.assertions, assertion.clone())),
            Kind::Backreference(group, folding) => {
                self.tables.last_read = Some(self.label());
                Inst::Backreference { group: *group, folding: push(&mut self.tables.foldings, folding.clone()) }
            }
            Kind::Call(routine) => Inst::Call(*routine),
            Kind::ResetStart => Inst::Save(0),
            Kind::PatternEnd(index) => Inst::Pattern(*index),
            Kind::Skip => Inst::Skip,
            Kind::AnyByte => Inst::AnyByte,
            Kind::Grapheme => Inst::Grapheme,
        };
        self.emit(inst);
        if matches!(node.kind, Kind::Backreference(..) | Kind::Grapheme) {
            self.join();
        }
    }

    fn trace(&mut self, node: &Node) {
        let is_part = matches!(node.kind, Kind::Look(_)) || node.children().next().is_none();
        if self.style.traces && is_part && !self.context.untraced && !node.source.is_empty() {
            self.rank += 1;
            self.emit(Inst::Trace { source: node.source.clone(), rank: self.rank });
        }
    }

    /// The bits that do not matter and a member, if the set is all the bytes that differ from that one only in those bits.
    fn as_masked_byte(&self, set: &CharSet) -> Option<(u8, u8)> {
        if !self.style.shortcuts || set.ranges().len() > 2 || set.len() != 2 {
            return None;
        }
        let bytes = ByteSet::whole_chars(set, self.plan.unit);
        Some(bytes.differing_bits()).filter(|(ignored, _)| bytes.len() == 2 && ignored.count_ones() == 1)
    }

    fn literal(&mut self, byte: u8, ignored: u8) {
        let has_room = |&index: &usize| matches!(self.insts[index], Inst::Literal { length: ..8, .. });
        let index = self
            .open_literal
            .filter(has_room)
            .unwrap_or_else(|| self.emit(Inst::Literal { bytes: 0, mask: 0, length: 0 }) as usize);
        if let Inst::Literal { bytes, mask, length } = &mut self.insts[index] {
            *bytes |= u64::from(byte & !ignored) << (8 * *length);
            *mask |= u64::from(!ignored) << (8 * *length);
            *length += 1;
        }
        self.open_literal = Some(index);
    }
}

/// Whether `node`, inside a group, may read the span that the group had before it opened again.
fn may_read(node: &Node, group: u32) -> bool {
    node.descendants().any(|node| match &node.kind {
        Kind::Call(_) => true,
        Kind::Backreference(read, _) => *read == group,
        Kind::Conditional(conditional) => matches!(conditional.test, Test::GroupIsSet(read) if read == group),
        _ => false,
    })
}

/// Appends to a table, and returns the entry's index.
fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}
