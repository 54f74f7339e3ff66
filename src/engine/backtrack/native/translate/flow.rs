//! Where a program's jumps lead, and so which of its writes to slots have to be undone on backtracking.

use crate::backtrack::program::{Inst, Pc, Program, Slot};

/// What backtracking past a write has to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Undo {
    /// Nothing: the slot is written again before it matters.
    Nothing,
    /// Unset the slot, which no other instruction writes.
    Unset,
    /// Put back the slot's old value.
    Restore,
}

pub(super) struct Flow<'a> {
    program: &'a Program,
    /// For each instruction: how many instructions a loop has that begins there, or else 0.
    pub loop_lengths: Vec<u32>,
    /// For each instruction: whether a match can skip it, and whether it is in a loop.
    is_optional: Vec<bool>,
    is_repeated: Vec<bool>,
    /// For each slot, the instructions that write it. A counted repeat that is written out has several.
    writers: Vec<u32>,
    first_backreference: usize,
    /// The last `Close` that every match passes once. Those before it cannot decide `lastindex`.
    last_certain_close: Option<usize>,
}

impl Flow<'_> {
    pub fn new(program: &Program) -> Flow<'_> {
        let count = program.insts.len();
        let (mut loop_lengths, mut is_optional, mut writers) = (vec![0; count], Vec::new(), vec![0; program.slots]);
        let mut furthest_target = 0;
        for (pc, inst) in (0..).zip(&program.insts) {
            is_optional.push(furthest_target > pc);
            for target in targets(program, inst) {
                furthest_target = furthest_target.max(target);
                if target <= pc {
                    loop_lengths[target as usize] = pc + 1 - target;
                }
            }
            match *inst {
                Inst::Save(slot) => writers[slot as usize] += 1,
                Inst::Close { group, .. } => writers[2 * group as usize + 1] += 1,
                _ => {}
            }
        }
        let mut loop_end = 0;
        let is_repeated = (0u32..).zip(&loop_lengths).map(|(pc, length)| {
            loop_end = (pc + length).max(loop_end);
            pc < loop_end
        });
        let is_repeated = is_repeated.collect();
        let first_backreference =
            program.insts.iter().position(|inst| matches!(inst, Inst::Backreference { .. })).unwrap_or(count);
        let mut flow = Flow {
            program,
            loop_lengths,
            is_optional,
            is_repeated,
            writers,
            first_backreference,
            last_certain_close: None,
        };
        flow.last_certain_close = (0..count).rfind(|&pc| matches!(program.insts[pc], Inst::Close { group, .. } if flow.undo_of_end(pc, group) == Undo::Nothing));
        flow
    }

    /// The slots of a match that the instruction at `pc` writes. Those of a `Close` are its group's end, and perhaps `lastindex`.
    pub fn writes(&self, pc: usize) -> Vec<(Slot, Undo)> {
        let layout = self.program.layout;
        match self.program.insts[pc] {
            // The start of a group means nothing without its end. Slot 0 is the start of the match, which `\K` moves.
            Inst::Save(slot) if slot != 0 && self.is_written_once(pc, slot) => vec![(slot, Undo::Nothing)],
            Inst::Save(slot) => vec![(slot, Undo::Restore)],
            Inst::Close { group, .. } => {
                let undo = self.undo_of_end(pc, group);
                let lastindex = (layout.lastindex() as Slot, if undo == Undo::Nothing { undo } else { Undo::Restore });
                let may_be_last = self.last_certain_close <= Some(pc);
                [(2 * group + 1, undo)].into_iter().chain(may_be_last.then_some(lastindex)).collect()
            }
            Inst::Pattern(_) => vec![(layout.pattern() as Slot, Undo::Restore)],
            _ => Vec::new(),
        }
    }

    /// The slots that an attempt begins by unsetting: those that tell of a match, unless every match writes them.
    pub fn slots_to_clear(&self) -> Vec<Slot> {
        let (layout, writes) = (self.program.layout, (0..self.program.insts.len()).flat_map(|pc| self.writes(pc)));
        let mut is_certain = vec![false; self.program.slots];
        writes.filter(|write| write.1 == Undo::Nothing).for_each(|write| is_certain[write.0 as usize] = true);
        let slots = (3..layout.lastindex()).step_by(2).chain([layout.lastindex(), layout.pattern()]);
        slots.filter(|&slot| slot < self.program.cleared_slots && !is_certain[slot]).map(|slot| slot as Slot).collect()
    }

    fn is_written_once(&self, pc: usize, slot: Slot) -> bool {
        !self.is_repeated[pc] && self.writers[slot as usize] == 1
    }

    fn undo_of_end(&self, pc: usize, group: u32) -> Undo {
        match self.is_written_once(pc, 2 * group + 1) {
            true if !self.is_optional[pc] && pc < self.first_backreference => Undo::Nothing,
            true => Undo::Unset,
            false => Undo::Restore,
        }
    }
}

/// Where an instruction may go on, other than at the next. `Accept` counts as a jump to the end.
fn targets(program: &Program, inst: &Inst) -> Vec<Pc> {
    match *inst {
        Inst::Jump(to) | Inst::Loop { exit: to, .. } | Inst::Enter { otherwise: Some(to) } => vec![to],
        Inst::Split { first, second, .. } => vec![first, second],
        Inst::Dispatch { table, count, .. } => program.tables.jumps[table as usize..][..count.into()].to_vec(),
        Inst::Accept => vec![program.insts.len() as Pc],
        _ => Vec::new(),
    }
}
