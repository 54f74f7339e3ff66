//! One attempt of the bounded backtracker: a path through the stages, and the last few choices on it.

use super::field::{Field, pass_fields};
use super::stage::{Stage, Then};
use crate::analysis::Subject;
use crate::backtrack::attempt::{Answer, Bounds};
use crate::backtrack::program::{Program, UNSET};
use crate::backtrack::run::Run;
use crate::simd::Vector;
use crate::syntax::tree::Greed;

/// The choices that can be retried, and the writes to slots that can be undone. A line of a log seldom needs more.
const KEPT_CHOICES: usize = 16;
const KEPT_WRITES: usize = 32;

/// A program in stages.
pub(super) struct Code {
    pub program: Program,
    pub stages: Vec<Stage>,
    /// For each stage, its quicker form if it has one.
    pub fields: Vec<Option<Field>>,
    /// See [`Plan::has_certain_groups`](crate::analysis::Plan::has_certain_groups).
    pub has_certain_groups: bool,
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
pub(super) struct Choices {
    /// The latest, as a ring.
    ring: [Choice; KEPT_CHOICES],
    /// The slots that were written while a choice was open, with their old values.
    undo_log: [(usize, usize); KEPT_WRITES],
}

/// The registers of an attempt. Its methods are all inlined, so that the compiler can keep them in the processor's.
pub(super) struct Path<'a, V> {
    v: V,
    code: &'a Code,
    text: &'a [u8],
    slots: &'a mut [usize],
    choices: &'a mut Choices,
    stage: u32,
    at: usize,
    /// The choices that are open, and how many of the oldest are no longer kept.
    open: usize,
    lost: usize,
    /// The entries in the undo log.
    writes: usize,
    pub steps_left: i64,
    /// No byte beyond this position has decided anything.
    pub furthest: usize,
    pub rows_of_fields: usize,
}

impl<'a, V: Vector> Path<'a, V> {
    #[inline(always)]
    pub fn new(
        v: V,
        code: &'a Code,
        text: &'a [u8],
        slots: &'a mut [usize],
        choices: &'a mut Choices,
        at: usize,
        steps_left: i64,
    ) -> Path<'a, V> {
        if !code.has_certain_groups {
            slots[2..code.program.cleared_slots].fill(UNSET);
        }
        slots[0] = at;
        let (stage, open, lost, writes, rows_of_fields) = Default::default();
        Path { v, code, text, slots, choices, stage, at, open, lost, writes, steps_left, furthest: at, rows_of_fields }
    }

    #[inline(always)]
    pub fn run(&mut self) -> Answer {
        let (code, start) = (self.code, self.at);
        'stages: loop {
            // A field keeps no log of what it writes.
            let needs_log = !code.has_certain_groups && self.open > self.lost;
            let is_passed = V::IS_NATIVE && !needs_log && self.pass_fields();
            let mut stage = &code.stages[self.stage as usize];
            let mut goes_on = is_passed || self.pass(stage);
            while !goes_on {
                self.furthest = self.furthest.max(self.at);
                self.steps_left -= 2;
                if self.open <= self.lost || self.steps_left < 0 {
                    return if self.open == 0 && self.lost == 0 { Answer::Failed } else { Answer::Unknown };
                }
                self.open -= 1;
                let choice = self.choices.ring[self.open % KEPT_CHOICES];
                (self.stage, self.at, stage) = (choice.stage, choice.at, &code.stages[choice.stage as usize]);
                self.undo(choice.writes);
                goes_on = match (choice.kind, &stage.run) {
                    (ChoiceKind::GiveBack, Some(run)) => self.give_back(run, choice.bound),
                    (ChoiceKind::TakeMore, Some(run)) => self.take_more(run, choice.bound),
                    _ => continue 'stages,
                };
            }
            self.steps_left -= 2;
            match &stage.then {
                Then::Accept if self.at == start && (self.open, self.lost) != (0, 0) => return Answer::Unknown,
                Then::Accept => {
                    self.furthest = self.furthest.max(self.at);
                    return Answer::Matched(self.at);
                }
                _ if self.steps_left < 0 => return Answer::Unknown,
                Then::Go(next) => self.stage = *next,
                Then::Choose(ways, guards) => {
                    let next = self.text.get(self.at).copied();
                    self.stage = ways[1];
                    if guards[0].allows(next) {
                        if guards[1].allows(next) {
                            self.remember(ChoiceKind::Start, 0);
                        }
                        self.stage = ways[0];
                    }
                }
                Then::Dispatch(ways) => {
                    self.stage = ways[self.text.get(self.at).map_or(256, |&byte| byte.into())].into()
                }
            }
        }
    }

    #[inline(always)]
    fn remember(&mut self, kind: ChoiceKind, bound: usize) {
        self.choices.ring[self.open % KEPT_CHOICES] =
            Choice { kind, stage: self.stage, at: self.at, bound, writes: self.writes };
        self.open += 1;
        self.lost = self.lost.max(self.open.saturating_sub(KEPT_CHOICES));
    }

    /// Keeps the slots that `stage` is about to write or, if there is no room, gives up the open choices.
    #[inline(always)]
    fn log(&mut self, stage: &Stage) {
        if self.writes + stage.saves.len() >= KEPT_WRITES {
            (self.lost, self.writes) = (self.open, 0);
            return;
        }
        for slot in stage.saves.iter().map(|save| save.0 as usize).chain([self.code.program.layout.lastindex()]) {
            self.choices.undo_log[self.writes % KEPT_WRITES] = (slot, self.slots[slot]);
            self.writes += 1;
        }
    }

    #[inline(always)]
    fn undo(&mut self, down_to: usize) {
        while self.writes > down_to {
            self.writes -= 1;
            let (slot, value) = self.choices.undo_log[self.writes % KEPT_WRITES];
            self.slots[slot] = value;
        }
    }

    /// Goes through the fields from this stage on. True if the last of them is passed, up to its choice of the next.
    #[inline(always)]
    fn pass_fields(&mut self) -> bool {
        if self.code.fields[self.stage as usize].is_none() {
            return false;
        }
        let reached = pass_fields(self.v, &self.code.fields, self.text, self.slots, (self.stage, self.at));
        (self.stage, self.at) = (reached.stage, reached.at);
        self.steps_left -= reached.steps as i64;
        self.rows_of_fields += usize::from(reached.is_passed || reached.steps > 0);
        reached.is_passed
    }

    /// Goes through a stage, up to its choice of the next.
    #[inline(always)]
    fn pass(&mut self, stage: &Stage) -> bool {
        let (v, from, Code { program, has_certain_groups, .. }) = (self.v, self.at, self.code);
        if stage.fixed.length != 0 {
            let bytes = v.load_at(self.text, from);
            let wrong = stage.fixed.wrong(v, bytes);
            if wrong != 0 || from + stage.fixed.length > self.text.len() {
                self.at += stage.fixed.length.min(wrong.trailing_zeros() as usize);
                if wrong & wrong.wrapping_neg() & stage.fixed.may_be_wide & v.mask(bytes) != 0 {
                    self.lost = usize::MAX;
                }
                return false;
            }
            self.at += stage.fixed.length;
        }
        if !stage.saves.is_empty() {
            if !has_certain_groups && self.open > self.lost {
                self.log(stage);
            }
            for &(slot, offset) in &stage.saves {
                self.slots[slot as usize] = from + offset as usize;
            }
            if stage.closes != 0 {
                self.slots[program.layout.lastindex()] = stage.closes as usize;
            }
        }
        if let Some(index) = stage.pattern {
            self.slots[program.layout.pattern()] = index as usize;
        }
        if let Some(reading) = &stage.reading {
            let subject = Subject { start: 0, end: self.text.len(), next: self.text.len() };
            let bounds = &Bounds { subject, ..Bounds::default() };
            let length = program.test(reading, self.text, bounds, self.slots, self.at, &mut self.steps_left);
            let Some(length) = length else { return false };
            self.at += length;
        }
        match &stage.run {
            Some(run) => self.start_run(run),
            None => true,
        }
    }

    #[inline(always)]
    fn start_run(&mut self, run: &Run) -> bool {
        let taken = run.take(self.v, self.text, self.at, self.text.len(), run.taken_at_once);
        self.steps_left -= run.steps::<V>(self.at, taken);
        self.at = taken.unwrap_or_else(|short| short).end;
        let Ok(taken) = taken else { return false };
        if run.greed == Greed::Lazy {
            return self.seek(run, run.max - run.min);
        }
        if !run.may_give_back(taken) {
            return true;
        }
        if run.may_end_at(self.text, self.at) {
            self.remember(ChoiceKind::GiveBack, taken.floor);
            return true;
        }
        self.furthest = self.furthest.max(self.at);
        self.give_back(run, taken.floor)
    }

    #[inline(always)]
    fn give_back(&mut self, run: &Run, floor: usize) -> bool {
        let end = run.last_end(self.v, self.text, floor..self.at, &mut self.steps_left);
        self.at = end.unwrap_or(floor);
        if self.at > floor {
            self.remember(ChoiceKind::GiveBack, floor);
        }
        end.is_some()
    }

    #[inline(always)]
    fn take_more(&mut self, run: &Run, left: usize) -> bool {
        let Some((at, left)) = run.take_one(self.text, self.at, left) else { return false };
        self.at = at;
        self.seek(run, left)
    }

    #[inline(always)]
    fn seek(&mut self, run: &Run, left: usize) -> bool {
        let found = run.seek(self.v, self.text, self.at..self.text.len(), left, &mut self.steps_left);
        self.at = found.map_or_else(|reached| reached, |found| found.0);
        if let Ok((_, left @ 1..)) = found {
            self.remember(ChoiceKind::TakeMore, left);
        }
        found.is_ok()
    }
}
