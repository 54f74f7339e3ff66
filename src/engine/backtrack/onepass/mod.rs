//! Runs a simple program in few steps, with no stack.
//!
//! The program is regrouped into *stages* (`stage`), each of which does the work of several instructions with no
//! dispatch. Only the last few choices are kept, with the few slots that retrying them would restore. That
//! settles most log patterns on most lines. When it does not, the full backtracker must decide.

mod field;
mod stage;

use self::field::{Field, pass_fields};
use self::stage::{Reading, Stage, Then};
use super::attempt::Bounds;
use super::program::{Pc, Program, UNSET};
use super::run::Run;
use crate::analysis::Plan;
use crate::simd::Vector;
use crate::syntax::tree::Greed;

/// A larger program is mostly branches, which gain little.
const MAX_INSTS: usize = 400;
const KEPT_CHOICES: usize = 16;
const KEPT_WRITES: usize = 32;
/// The steps that each byte of progress earns. This keeps the work linear.
pub(super) const STEPS_PER_BYTE: i64 = 16;

pub(crate) enum Verdict {
    /// The match ends here. If it is empty, it is the only one that starts there.
    Matched(usize),
    Failed,
    Unsure,
}

pub(super) struct OnePass {
    stages: Vec<Stage>,
    /// For each stage, its quicker form if it has one.
    fields: Vec<Option<Field>>,
    /// See [`Plan::has_certain_groups`].
    has_certain_groups: bool,
}

/// A way that was not taken.
#[derive(Clone, Copy, Default)]
struct Choice {
    kind: ChoiceKind,
    stage: u32,
    at: usize,
    /// The floor of a greedy run, or the characters that a lazy one may still take.
    bound: usize,
    /// The writes that were logged before it.
    writes: usize,
}

#[derive(Clone, Copy, Default)]
enum ChoiceKind {
    #[default]
    Start,
    GiveBack,
    TakeMore,
}

#[derive(Default)]
struct Choices {
    /// The latest, as a ring.
    ring: [Choice; KEPT_CHOICES],
    /// The slots that were written while a choice was open, with their old values.
    undo_log: [(usize, usize); KEPT_WRITES],
}

/// What attempts keep from one to the next.
#[derive(Default)]
pub(super) struct Memory {
    choices: Choices,
    /// Attempts have earned steps by reading as far as this.
    pub read_to: usize,
    /// The steps earned so, since this was last taken.
    pub earned: i64,
    /// How often they have passed some fields.
    pub fields: u64,
}

/// What an attempt reads and changes.
pub(super) struct Input<'a> {
    /// The whole block, which vector loads may read beyond the subject.
    pub text: &'a [u8],
    pub bounds: &'a Bounds,
    pub slots: &'a mut [usize],
    pub memory: &'a mut Memory,
    /// The steps that it may still take.
    pub steps_left: i64,
    /// No byte beyond this position has decided anything.
    pub furthest: usize,
}

/// The registers of an attempt. Its methods are all inlined, so that the compiler can keep them in the processor's.
struct Path<'a, 't, V> {
    v: V,
    input: &'a mut Input<'t>,
    subject: &'t [u8],
    stage: u32,
    at: usize,
    /// The choices that are open, and how many of the oldest cannot be retried here.
    open: usize,
    lost: usize,
    /// The entries in the undo log.
    writes: usize,
}

impl OnePass {
    /// `None` if the program has an instruction that needs the full backtracker.
    pub fn new(plan: &Plan, program: &Program) -> Option<OnePass> {
        if program.insts.len() > MAX_INSTS {
            return None;
        }
        let (mut starts, mut stages) = (vec![0], Vec::new());
        while let Some(&pc) = starts.get(stages.len()) {
            let mut number = |pc: Pc| {
                let known = starts.iter().position(|&start| start == pc);
                known.unwrap_or_else(|| {
                    starts.push(pc);
                    starts.len() - 1
                }) as u32
            };
            stages.push(Stage::new(program, pc, &mut number)?);
        }
        let fields = stages.iter().map(|stage| Field::of(stage, program)).collect();
        Some(OnePass { stages, fields, has_certain_groups: plan.has_certain_groups() })
    }

    /// Tries for a match at `start`. The trial has room for the program's slots.
    #[inline(always)]
    pub fn run<V: Vector>(&self, v: V, program: &Program, input: &mut Input, start: usize) -> Verdict {
        if !self.has_certain_groups {
            input.slots[2..program.cleared_slots].fill(UNSET);
        }
        input.slots[0] = start;
        let subject = &input.text[..input.bounds.subject.end];
        let mut path = Path { v, input, subject, stage: 0, at: start, open: 0, lost: 0, writes: 0 };
        'stages: loop {
            // A field keeps no log of what it writes.
            let needs_log = !self.has_certain_groups && path.open > path.lost;
            let is_passed = V::IS_NATIVE && !needs_log && path.pass_fields(&self.fields);
            let mut stage = &self.stages[path.stage as usize];
            let mut goes_on = is_passed || path.pass(stage, program, self.has_certain_groups);
            while !goes_on {
                path.input.furthest = path.input.furthest.max(path.at);
                path.input.steps_left -= 2;
                if path.open <= path.lost || path.input.steps_left < 0 {
                    return if path.open == 0 && path.lost == 0 { Verdict::Failed } else { Verdict::Unsure };
                }
                path.open -= 1;
                let choice = path.input.memory.choices.ring[path.open % KEPT_CHOICES];
                (path.stage, path.at, stage) = (choice.stage, choice.at, &self.stages[choice.stage as usize]);
                path.undo(choice.writes);
                goes_on = match (choice.kind, &stage.run) {
                    (ChoiceKind::GiveBack, Some(run)) => path.give_back(run, choice.bound),
                    (ChoiceKind::TakeMore, Some(run)) => path.take_more(run, choice.bound),
                    _ => continue 'stages,
                };
            }
            path.input.steps_left -= 2;
            match &stage.then {
                Then::Accept if path.at == start && (path.open, path.lost) != (0, 0) => return Verdict::Unsure,
                Then::Accept => {
                    path.input.furthest = path.input.furthest.max(path.at);
                    return Verdict::Matched(path.at);
                }
                _ if path.input.steps_left < 0 && !path.earn_steps(start) => return Verdict::Unsure,
                Then::Go(next) => path.stage = *next,
                Then::Choose(ways, guards) => {
                    let next = subject.get(path.at).copied();
                    path.stage = ways[1];
                    if guards[0].allows(next) {
                        if guards[1].allows(next) {
                            path.remember(ChoiceKind::Start, 0);
                        }
                        path.stage = ways[0];
                    }
                }
                Then::Dispatch(ways) => path.stage = ways[subject.get(path.at).map_or(256, |&byte| byte.into())].into(),
            }
        }
    }
}

impl<V: Vector> Path<'_, '_, V> {
    /// Adds the steps for the text that no attempt has read before. False if there are still none left.
    #[inline(always)]
    fn earn_steps(&mut self, start: usize) -> bool {
        let Input { memory, steps_left, .. } = &mut *self.input;
        let earned = self.at.saturating_sub(memory.read_to.max(start)) as i64 * STEPS_PER_BYTE;
        (memory.read_to, memory.earned) = (memory.read_to.max(self.at), memory.earned + earned);
        *steps_left += earned;
        *steps_left >= 0
    }

    #[inline(always)]
    fn remember(&mut self, kind: ChoiceKind, bound: usize) {
        self.input.memory.choices.ring[self.open % KEPT_CHOICES] =
            Choice { kind, stage: self.stage, at: self.at, bound, writes: self.writes };
        self.open += 1;
        self.lost = self.lost.max(self.open.saturating_sub(KEPT_CHOICES));
    }

    /// Keeps the slots that `stage` is about to write or, if there is no room, gives up the open choices.
    #[inline(always)]
    fn log(&mut self, stage: &Stage, program: &Program) {
        if self.writes + stage.saves.len() >= KEPT_WRITES {
            (self.lost, self.writes) = (self.open, 0);
            return;
        }
        for slot in stage.saves.iter().map(|save| save.0 as usize).chain([program.layout.lastindex()]) {
            self.input.memory.choices.undo_log[self.writes % KEPT_WRITES] = (slot, self.input.slots[slot]);
            self.writes += 1;
        }
    }

    #[inline(always)]
    fn undo(&mut self, down_to: usize) {
        while self.writes > down_to {
            self.writes -= 1;
            let (slot, value) = self.input.memory.choices.undo_log[self.writes % KEPT_WRITES];
            self.input.slots[slot] = value;
        }
    }

    /// Goes through the fields from this stage on. True if the last of them is passed, up to its choice of the next.
    #[inline(always)]
    fn pass_fields(&mut self, fields: &[Option<Field>]) -> bool {
        if fields[self.stage as usize].is_none() {
            return false;
        }
        let subject = (self.input.text, self.subject.len());
        let reached = pass_fields(self.v, fields, subject, self.input.slots, (self.stage, self.at));
        (self.stage, self.at) = (reached.stage, reached.at);
        self.input.steps_left -= reached.steps as i64;
        self.input.memory.fields += u64::from(reached.is_passed || reached.steps > 0);
        reached.is_passed
    }

    /// Goes through a stage, up to its choice of the next.
    #[inline(always)]
    fn pass(&mut self, stage: &Stage, program: &Program, has_certain_groups: bool) -> bool {
        let (v, from) = (self.v, self.at);
        if stage.window.length != 0 {
            let bytes = v.load_at(self.input.text, from);
            let wrong = stage.window.wrong(v, bytes);
            if wrong != 0 || from + stage.window.length > self.subject.len() {
                self.at += stage.window.length.min(wrong.trailing_zeros() as usize);
                if wrong & wrong.wrapping_neg() & stage.window.may_be_wide & v.mask(bytes) != 0 {
                    self.lost = usize::MAX;
                }
                return false;
            }
            self.at += stage.window.length;
        }
        if !stage.saves.is_empty() {
            if !has_certain_groups && self.open > self.lost {
                self.log(stage, program);
            }
            for &(slot, offset) in &stage.saves {
                self.input.slots[slot as usize] = from + offset as usize;
            }
            if stage.closes != 0 {
                self.input.slots[program.layout.lastindex()] = stage.closes as usize;
            }
        }
        if let Some(index) = stage.pattern {
            self.input.slots[program.layout.pattern()] = index as usize;
        }
        if let Some(reading) = &stage.reading {
            let Some(length) = self.read(reading, program) else { return false };
            self.at += length;
        }
        match &stage.run {
            Some(run) => self.start_run(run),
            None => true,
        }
    }

    #[inline(always)]
    fn read(&mut self, reading: &Reading, program: &Program) -> Option<usize> {
        let (subject, at, input) = (self.subject, self.at, &mut *self.input);
        if let Some(sides) = &reading.sides
            && at > input.bounds.subject.start
            && let Some(&[before, after]) = subject.get(at - 1..=at)
            && let Some(holds) = sides.holds(before, after)
        {
            return holds.then_some(sides.consumed);
        }
        program.test(&reading.inst, subject, input.bounds, input.slots, at, &mut input.steps_left)
    }

    #[inline(always)]
    fn start_run(&mut self, run: &Run) -> bool {
        let taken = run.take(self.v, self.input.text, self.at, self.subject.len(), run.taken_at_once);
        self.input.steps_left -= run.steps::<V>(self.at, taken);
        self.at = taken.unwrap_or_else(|short| short).end;
        let Ok(taken) = taken else { return false };
        if run.greed == Greed::Lazy {
            return self.seek(run, run.max - run.min);
        }
        if !run.may_give_back(taken) {
            return true;
        }
        if run.may_end_at(self.subject, self.at) {
            self.remember(ChoiceKind::GiveBack, taken.floor);
            return true;
        }
        self.input.furthest = self.input.furthest.max(self.at);
        self.give_back(run, taken.floor)
    }

    #[inline(always)]
    fn give_back(&mut self, run: &Run, floor: usize) -> bool {
        let Input { text, slots, steps_left, .. } = &mut *self.input;
        let end = run.last_end(self.v, text, slots, floor..self.at, steps_left);
        self.at = end.unwrap_or(floor);
        if self.at > floor {
            self.remember(ChoiceKind::GiveBack, floor);
        }
        end.is_some()
    }

    #[inline(always)]
    fn take_more(&mut self, run: &Run, left: usize) -> bool {
        let Some((at, left)) = run.take_one(self.subject, self.at, left) else { return false };
        self.at = at;
        self.seek(run, left)
    }

    #[inline(always)]
    fn seek(&mut self, run: &Run, left: usize) -> bool {
        let found = run.seek(self.v, self.input.text, self.at..self.subject.len(), left, &mut self.input.steps_left);
        self.at = found.map_or_else(|reached| reached, |found| found.0);
        if let Ok((_, left @ 1..)) = found {
            self.remember(ChoiceKind::TakeMore, left);
        }
        found.is_ok()
    }
}
