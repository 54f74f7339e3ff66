//! The machine's steps for a repeat of one class: taking it, and moving its end when what follows fails.

use super::{Machine, Step};
use crate::backtrack::budget::cost;
use crate::backtrack::memo::{Ends, Position};
use crate::backtrack::program::Inst;
use crate::backtrack::run::{Run, Taken};
use crate::backtrack::stack::Frame;
use crate::simd::Vector;
use crate::syntax::tree::Greed;

impl<'a, V: Vector> Machine<'a, V> {
    /// The number of the run that the last instruction stands for.
    #[inline(always)]
    fn last_run_id(&self) -> u32 {
        let (Inst::Run(run) | Inst::MemoRun(run)) = self.program.insts[self.pc as usize - 1] else {
            unreachable!("only runs push these frames")
        };
        run
    }

    #[inline(always)]
    pub(super) fn last_run(&self) -> &'a Run {
        &self.program.tables.runs[self.last_run_id() as usize]
    }

    #[inline(always)]
    pub(super) fn start_run(&mut self, run: &Run) -> Step {
        let taken = run.take(self.v, self.text, self.at, self.subject.len(), run.taken_at_once);
        self.steps_left -= run.steps::<V>(self.at, taken);
        match taken {
            Ok(taken) if run.greed == Greed::Lazy => self.seek(run, taken.end, run.max - run.min),
            Ok(taken) => {
                self.end_greedy(run, taken, Frame::GiveBack { pc: self.pc, floor: taken.floor, below: taken.end })
            }
            Err(_) => Ok(false),
        }
    }

    #[inline(always)]
    fn end_greedy(&mut self, run: &Run, taken: Taken, retry: Frame) -> Step {
        self.at = taken.end;
        Ok(!run.may_give_back(taken) || self.push(retry)? && run.may_end_at(self.subject, taken.end))
    }

    #[inline(always)]
    pub(super) fn give_back(&mut self, run: &Run, floor: usize, below: usize) -> Step {
        let end = run.last_end(self.v, self.text, floor..below, &mut self.steps_left);
        self.at = end.unwrap_or(floor);
        Ok(end.is_some() && (self.at == floor || self.push(Frame::GiveBack { pc: self.pc, floor, below: self.at })?))
    }

    #[inline(always)]
    pub(super) fn seek(&mut self, run: &Run, from: usize, left: usize) -> Step {
        let found = run.seek(self.v, self.text, from..self.subject.len(), left, &mut self.steps_left);
        self.at = found.map_or_else(|reached| reached, |found| found.0);
        let Ok((at, left)) = found else { return Ok(false) };
        Ok(left == 0 || self.push(Frame::TakeMore { pc: self.pc, at, left })?)
    }

    #[inline(always)]
    pub(super) fn start_memo_run(&mut self, id: u32) -> Step {
        let (v, text, pc, run) = (self.v, self.text, self.pc, &self.program.tables.runs[id as usize]);
        if self.next_byte().is_some_and(|byte| byte.is_ascii() && !run.class.bytes.contains(byte)) {
            return Ok(run.min == 0);
        }
        let (memo, range) = (&mut self.memory.memo.runs, self.at..self.subject.len());
        let mut steps_left = self.steps_left - cost::MEMOIZED_RUN;
        let taken = v.run(
            #[inline(always)]
            || memo.take(v, (id, run), text, range, &mut steps_left),
        );
        self.steps_left = steps_left;
        let Some(taken @ Taken { floor, end, .. }) = taken else { return Ok(false) };
        // Few ends are cheaper to try again, each as far as its `Memo`, than to record.
        let has_few_ends = end - floor <= memo.short_run / 8;
        let start = std::mem::replace(&mut self.at, floor);
        match run.greed {
            Greed::Lazy if has_few_ends => self.seek(run, floor, run.max - run.min),
            Greed::Lazy => {
                self.leave_room_for_new_text(id, start..end, run.max)?;
                let retry = Frame::Lengthen { pc, at: floor, limit: end, is_first: true };
                Ok(self.push(retry)? && run.may_end_at(self.subject, floor))
            }
            _ if has_few_ends => self.end_greedy(run, taken, Frame::GiveBack { pc, floor, below: end }),
            _ => self.end_greedy(run, taken, Frame::Shorten { pc, floor, below: end }),
        }
    }

    /// The first position after `floor` from which all ends of a run have one context. At the floor a loop's turn may
    /// still be empty, and near the search's start a `\G` may hold.
    #[inline(always)]
    fn first_settled(&self, floor: usize) -> usize {
        let near_anchor =
            self.program.search_start.map(|reach| self.bounds.search_start.saturating_add(reach.to_anchor));
        floor.max(near_anchor.unwrap_or(0)).saturating_add(1)
    }

    /// The failed ends of the last run in the context of the settled position `at`, unless they are not remembered.
    #[inline(always)]
    fn ends(&mut self, at: usize) -> Option<Ends> {
        let Inst::Memo(point) = self.program.insts[self.pc as usize] else {
            unreachable!("a run that can end in several places is followed by a point")
        };
        if self.memory.memo.states.skips(self.program, point) {
            return None;
        }
        let position = Position { at, slots: &self.memory.stack.slots, search_start: self.bounds.search_start };
        let mut steps_left = self.steps_left;
        let context = self.memory.memo.states.context(self.program, point, position, &mut steps_left);
        self.steps_left = steps_left - cost::FAILED_ENDS;
        Some(Ends { run: self.last_run_id(), context })
    }

    /// Moves on from the failed end `below` of a greedy run.
    #[inline(always)]
    pub(super) fn shorten(&mut self, floor: usize, below: usize) -> Step {
        let (v, text, run, settled) = (self.v, self.text, self.last_run(), self.first_settled(floor));
        let ends = if below >= settled { self.ends(below) } else { None };
        let (memo, mut steps_left) = (&mut self.memory.memo.runs, self.steps_left);
        let end = match ends {
            Some(ends) => {
                let mut find = |range| {
                    v.run(
                        #[inline(always)]
                        || run.last_end(v, text, range, &mut steps_left),
                    )
                };
                memo.next_shorter(ends, settled..below, &mut find).or_else(|| find(floor..settled))
            }
            None => run.last_end(v, text, floor..below, &mut steps_left),
        };
        (self.at, self.steps_left) = (end.unwrap_or(floor), steps_left);
        Ok(end.is_some() && (self.at == floor || self.push(Frame::Shorten { pc: self.pc, floor, below: self.at })?))
    }

    /// Moves on from the failed end `at` of a lazy run.
    #[inline(always)]
    pub(super) fn lengthen(&mut self, at: usize, limit: usize, is_first: bool) -> Step {
        let (v, text, run, subject_end) = (self.v, self.text, self.last_run(), self.subject.len());
        let settled = self.first_settled(if is_first { at } else { at - 1 });
        let ends = if limit >= settled { self.ends(limit) } else { None };
        let (memo, mut steps_left) = (&mut self.memory.memo.runs, self.steps_left);
        let mut find = |range| {
            v.run(
                #[inline(always)]
                || run.first_end(v, text, subject_end, range, &mut steps_left),
            )
        };
        let end = match ends {
            Some(ends) => find(at + 1..settled).or_else(|| {
                memo.next_longer(ends, Some(at).filter(|&at| at >= settled), settled.max(at + 1)..limit + 1, &mut find)
            }),
            None => find(at + 1..limit + 1),
        };
        (self.at, self.steps_left) = (end.unwrap_or(limit), steps_left);
        Ok(end.is_some() && self.push(Frame::Lengthen { pc: self.pc, at: self.at, limit, is_first: false })?)
    }
}
