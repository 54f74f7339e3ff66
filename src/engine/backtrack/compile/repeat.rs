//! Compiles repeats: as a run, as plain jumps, or as a loop with a counter.

use std::slice::from_ref;

use super::{Compiler, push};
use crate::analysis::{ByteSet, First, Width};
use crate::backtrack::class::Class;
use crate::backtrack::program::{Inst, Loop, Pc};
use crate::backtrack::run::Run;
use crate::syntax::tree::{EmptyTurn, Greed, Kind, Node, Repeat, Side};
use crate::unicode::{CharSet, MAX_CHAR};

/// A small count is written out, if that takes at most this many nodes.
const MAX_UNROLLED: usize = 96;

impl Compiler<'_> {
    pub(super) fn repeat(&mut self, repeat: &Repeat, then: First) {
        match single_set(&repeat.body).filter(|_| self.style.shortcuts) {
            Some(_)
                if repeat.max == Some(repeat.min) && matches!(repeat.body.kind, Kind::Char(_)) && repeat.min <= 8 =>
            {
                (0..repeat.min).for_each(|_| self.node(&repeat.body, then));
            }
            Some(set) => self.run(&set, repeat.min, repeat.max, repeat.greed, then),
            None => self.possibly_atomic(repeat, then),
        }
    }

    fn run(&mut self, set: &CharSet, min: u32, max: Option<u32>, greed: Greed, then: First) {
        let (unit, then) = (self.plan.unit, self.guard(then));
        let run = push(&mut self.tables.runs, Run::new(Class::new(set, unit), unit, min, max, greed, then));
        // In a lookbehind of varying width the context changes with the position, but every run is short.
        let is_memoized = self.style.memoizes && self.context.target.is_none();
        self.emit(if is_memoized { Inst::MemoRun(run) } else { Inst::Run(run) });
        if max != Some(min) {
            self.join();
        }
    }

    fn possibly_atomic(&mut self, repeat: &Repeat, then: First) {
        match repeat.greed {
            Greed::Possessive => self.atomic(|compiler| compiler.turns(repeat, First::DONE)),
            _ => self.turns(repeat, then),
        }
    }

    /// The characters at which a turn of the loop can only take that one character, and leaving the loop cannot help.
    fn plain_turns(&self, repeat: &Repeat, then: First) -> Option<CharSet> {
        let is_endless = repeat.min <= 1 && repeat.max.is_none();
        if !self.style.shortcuts || !is_endless || unrolled_size(&repeat.body, MAX_UNROLLED) > MAX_UNROLLED {
            return None;
        }
        let first = |node: &Node| self.first(from_ref(node), First::ANYTHING).bytes;
        let (set, mut others) = match &repeat.body.kind {
            Kind::Alternation(branches) => {
                let index = branches.iter().position(|branch| matches!(branch.kind, Kind::Set(_)))?;
                let others = branches[..index].iter().chain(&branches[index + 1..]);
                (single_set(&branches[index])?, others.fold(ByteSet::EMPTY, |all, branch| all | first(branch)))
            }
            Kind::Sequence(items) => match &items[..] {
                [Node { kind: Kind::Look(look), .. }, last] if look.negated => {
                    let Side::Ahead(forbidden) = &look.side else { return None };
                    (single_set(last)?, first(forbidden))
                }
                _ => return None,
            },
            _ => return None,
        };
        if !then.certain || repeat.greed == Greed::Lazy {
            others |= then.bytes;
        }
        let taken =
            others.iter().map(|byte| if byte.is_ascii() { (byte.into(), byte.into()) } else { (0x80, MAX_CHAR) });
        Some(set.difference(&CharSet::new(taken))).filter(|plain| plain.len() > 1)
    }

    fn turns(&mut self, repeat: &Repeat, then: First) {
        // `(?:[^"\\]|\\.)*` and `(?:(?!end).)*` take a run of ordinary characters at once, before and after each turn.
        if let Some(plain) = self.plain_turns(repeat, then) {
            let run = Repeat { body: Kind::Set(plain).into(), min: 0, greed: Greed::Possessive, ..*repeat };
            if repeat.min == 0 {
                self.repeat(&run, First::ANYTHING);
            }
            let body = Kind::Sequence(vec![repeat.body.clone(), Kind::Repeat(Box::new(run)).into()]).into();
            return self.turns(&Repeat { body, ..*repeat }, then);
        }
        let (body, greedy) = (&repeat.body, repeat.greed != Greed::Lazy);
        let turn = self.first(from_ref(body), then).uncertain();
        // After a mandatory turn the exit may be closed, so only an optional one inherits its certainty.
        let after_turn = turn.or(if repeat.min > 1 { then.uncertain() } else { then });
        let can_be_empty = Width::of(body).min == 0;
        let is_small = |count: u32| unrolled_size(body, MAX_UNROLLED).saturating_mul(count as usize) <= MAX_UNROLLED;
        let outer = self.context;
        match (repeat.min, repeat.max) {
            (min, Some(max))
                if self.style.shortcuts && (max == 1 || is_small(max) && (min == max || !can_be_empty)) =>
            {
                let mut splits = Vec::new();
                for count in 1..=max {
                    splits.extend((count > min).then(|| self.reserve()));
                    self.node(
                        body,
                        if count == max {
                            then
                        } else if count < min {
                            turn
                        } else {
                            turn.or(then)
                        },
                    );
                }
                let exit = if splits.is_empty() { self.label() } else { self.join() };
                splits.into_iter().for_each(|split| self.fill_choice(split, [split + 1, exit], [turn, then], greedy));
            }
            (0, None) if self.style.shortcuts && !can_be_empty => {
                let head = self.begin_loop();
                let split = self.reserve();
                self.node(body, after_turn);
                let exit = self.emit(Inst::Jump(head)) + 1;
                self.fill_choice(split, [split + 1, exit], [turn, then], greedy);
            }
            (min @ 1.., None) if self.style.shortcuts && !can_be_empty && (min == 1 || is_small(min)) => {
                (1..min).for_each(|_| self.node(body, turn));
                let head = self.begin_loop();
                self.node(body, turn.or(then));
                let split = self.reserve();
                self.fill_choice(split, [head, split + 1], [turn, then], greedy);
            }
            _ => {
                let guards = [self.guard(turn), self.guard(then)];
                let id = self.counter(repeat, can_be_empty, guards);
                self.emit(Inst::ResetLoop(id));
                self.context.in_loop = Some(id);
                let head = self.begin_loop();
                let test = self.reserve();
                self.emit(Inst::Turn(id));
                self.node(body, after_turn);
                self.emit(Inst::Jump(head));
                self.context = outer;
                let exit = self.join();
                self.fill(test, Inst::Loop { id, exit });
            }
        }
        self.context = outer;
    }

    fn begin_loop(&mut self) -> Pc {
        let head = self.label();
        self.context.loop_start.get_or_insert(head);
        self.join()
    }

    /// Fills in a choice between a turn and the exit, in that order in `ways` and `guards`.
    fn fill_choice(&mut self, place: Pc, mut ways: [Pc; 2], mut guards: [First; 2], greedy: bool) {
        if !greedy {
            ways.reverse();
            guards.reverse();
        }
        let split = self.split(ways, guards);
        self.fill(place, split);
    }

    fn counter(&mut self, repeat: &Repeat, can_be_empty: bool, guards: [First; 2]) -> u32 {
        let min = repeat.min as usize;
        let first_checked = match (repeat.empty_turn, repeat.max) {
            (EmptyTurn::Optional, _) if can_be_empty => min,
            (EmptyTurn::Unbounded, None) if can_be_empty => min.saturating_sub(1),
            _ => usize::MAX,
        };
        let each = Loop {
            slot: self.new_slots(2),
            min,
            max: repeat.max.map_or(usize::MAX, |max| max as usize),
            ceiling: repeat.max.unwrap_or(repeat.min) as usize,
            first_checked,
            greedy: repeat.greed != Greed::Lazy,
            guards,
            outer: self.context.in_loop,
        };
        push(&mut self.tables.loops, each)
    }
}

/// The nodes in `node` if all its counts were written out. It stops counting somewhere above `most`.
fn unrolled_size(node: &Node, most: usize) -> usize {
    let mut size = 1;
    for child in node.children() {
        if size > most {
            break;
        }
        size = size.saturating_add(unrolled_size(child, most - size));
    }
    match &node.kind {
        Kind::Repeat(repeat) if !matches!(repeat.body.kind, Kind::Char(_) | Kind::Set(_)) => {
            size.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
        }
        _ => size,
    }
}

/// The set that `node` matches one character of, if that is all it does.
pub(super) fn single_set(node: &Node) -> Option<CharSet> {
    match &node.kind {
        Kind::Char(character) => Some(CharSet::single(*character)),
        Kind::Set(set) => Some(set.clone()),
        _ => None,
    }
}
