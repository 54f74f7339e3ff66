//! Matches a row of *fields*, the simplest stages, in a tight loop. Such are those of `(\w+);([^;]*);(\d+)`.
//!
//! A run that loads its own text has to wait for the last run's end. Here all runs that lie in the same 64 bytes share one
//! load, so their members are found side by side, and only a shift and a count of zeros depend on the run before.

use super::stage::{FixedBytes, Stage, Then};
use crate::backtrack::program::{Program, Slot};
use crate::simd::{ByteTable, LANES, Vector, Vector64};

/// A field always makes three writes, which saves branches. Those that it does not need go to this slot, and the match's end
/// overwrites them.
const UNUSED_SLOT: Slot = 1;

/// A stage that makes no choice: some fixed bytes, and a run that gives nothing back.
pub(super) struct Field {
    fixed: FixedBytes,
    saves: [(Slot, u32); 2],
    /// The slot of `lastindex`, and its value.
    closes: (Slot, u32),
    stops: ByteTable,
    /// A character beyond ASCII may be a member, although its first byte is a stop.
    may_be_wide: bool,
    min: usize,
    max: usize,
    /// The stage that always follows, if one does.
    next: Option<u32>,
}

/// How far a row of fields has led.
pub(super) struct Reached {
    pub stage: u32,
    pub at: usize,
    /// That stage is passed, up to its choice of the next. Otherwise it has not begun.
    pub is_passed: bool,
    pub steps: usize,
}

impl Field {
    pub fn of(stage: &Stage, program: &Program) -> Option<Field> {
        let run = stage.run.as_ref().filter(|_| stage.reading.is_none() && stage.pattern.is_none())?;
        let mut saves = [(UNUSED_SLOT, 0); 2];
        saves.get_mut(..stage.saves.len())?.copy_from_slice(&stage.saves);
        Some(Field {
            fixed: stage.fixed.clone(),
            saves,
            closes: (if stage.closes == 0 { UNUSED_SLOT } else { program.layout.lastindex() as Slot }, stage.closes),
            stops: run.final_stops()?.clone(),
            may_be_wide: run.class.has_wide_members(),
            min: run.min,
            max: run.max,
            next: if let Then::Go(next) = stage.then { Some(next) } else { None },
        })
    }
}

/// Goes from `stage` at `at` through the fields that plainly match. `fields` has an entry for each stage.
#[inline(always)]
pub(super) fn pass_fields<V: Vector>(
    v: V,
    fields: &[Option<Field>],
    text: &[u8],
    slots: &mut [usize],
    (mut stage, mut at): (u32, usize),
) -> Reached {
    let (w, end, mut base, mut steps) = (v.by_64(), text.len(), at, 0);
    let mut bytes = w.load_at(text, base);
    while let Some(Some(field)) = fields.get(stage as usize) {
        let start = at + field.fixed.length;
        if start > end || !field.fixed.is_at(v, text, at) {
            break;
        }
        let (limit, stops) = (end.min(start + field.max), w.bits(w.members(&field.stops.matrix, bytes)));
        let stop = if start - base < 64 && stops >> (start - base) != 0 {
            limit.min(start + (stops >> (start - base)).trailing_zeros() as usize)
        } else {
            base = field.stops.find(v, text, start, limit);
            (bytes, steps) = (w.load_at(text, base), steps + (base - start) / LANES);
            base
        };
        if stop - start < field.min || field.may_be_wide && text.get(stop).is_some_and(|byte| !byte.is_ascii()) {
            break;
        }
        for (slot, offset) in field.saves {
            slots[slot as usize] = at + offset as usize;
        }
        slots[field.closes.0 as usize] = field.closes.1 as usize;
        let Some(next) = field.next else { return Reached { stage, at: stop, is_passed: true, steps } };
        (stage, at, steps) = (next, stop, steps + 1);
    }
    Reached { stage, at, is_passed: false, steps }
}
