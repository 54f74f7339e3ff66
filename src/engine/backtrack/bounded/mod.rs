//! The bounded backtracker: runs a small program in few steps, on a whole block, and keeps only its last 16 choices.
//!
//! The program is regrouped into *stages* (`stage`), each of which does the work of several instructions with no dispatch.
//! It is compiled from a plan that cannot get past a separator, so no subject has to be found first. That settles most log
//! patterns on most lines. An attempt that needs an older choice, or too many steps, is left to the full backtracker.

mod field;
mod path;
mod stage;

use self::field::Field;
use self::path::{Choices, Code, Path};
use self::stage::Stage;
use super::attempt::Answer;
use super::compile::{Style, compile};
use super::program::{Pc, UNSET};
use crate::analysis::{Plan, Separator};
use crate::simd::Vector;
use crate::unicode::{Unit, utf8};

/// A larger program is mostly branches, which gain little.
const MAX_INSTS: usize = 400;
/// Each byte by which the start moves on allows so many more steps, up to a limit. This keeps the work linear.
const STEPS_PER_BYTE: i64 = 16;
const MAX_STEPS: i64 = 4096;

pub(crate) struct BoundedProgram {
    code: Code,
    /// The plan stops at a lone carriage return, although that is no separator.
    stops_at_returns: bool,
    joins_crlf: bool,
    reports_pattern: bool,
}

/// What one thread keeps between attempts.
#[derive(Default)]
pub(crate) struct BoundedCache {
    choices: Choices,
    steps_left: i64,
    /// Steps have been allowed for the text before this position.
    allowed_to: usize,
    /// How often an attempt has passed some fields, in all texts.
    pub rows_of_fields: usize,
}

impl BoundedCache {
    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        (self.steps_left, self.allowed_to) = (MAX_STEPS, at);
    }
}

impl BoundedProgram {
    /// `None` if the plan is large, or has an instruction that needs the full backtracker.
    pub fn new(plan: &Plan, separator: Separator, anchored: bool) -> Option<BoundedProgram> {
        let plan = plan.line_bound(separator, anchored)?;
        let program = compile(&plan, Style { shortcuts: true, memoizes: false, traces: false });
        (program.insts.len() <= MAX_INSTS).then_some(())?;
        let (mut starts, mut stages) = (vec![0], Vec::new());
        while let Some(&pc) = starts.get(stages.len()) {
            let mut number = |pc: Pc| {
                let known = starts.iter().position(|&start| start == pc);
                known.unwrap_or_else(|| {
                    starts.push(pc);
                    starts.len() - 1
                }) as u32
            };
            stages.push(Stage::new(&program, pc, &mut number)?);
        }
        let fields = stages.iter().map(|stage| Field::of(stage, &program)).collect();
        Some(BoundedProgram {
            code: Code { program, stages, fields, has_certain_groups: plan.has_certain_groups() },
            stops_at_returns: separator == Separator::LfOrCrLf,
            joins_crlf: separator.joins_crlf(),
            reports_pattern: plan.reports_pattern,
        })
    }

    /// The number of slots that an attempt writes to.
    pub fn slots(&self) -> usize {
        self.code.program.slots
    }

    /// Tries for a match at `start`, which never decreases in one text, and writes it to `slots`. An empty match is given only
    /// if there is no other at that start. Also returns the steps taken.
    #[inline(always)]
    pub fn attempt<V: Vector>(
        &self,
        v: V,
        cache: &mut BoundedCache,
        text: &[u8],
        start: usize,
        slots: &mut [usize],
    ) -> (Answer, i64) {
        debug_assert!(start >= cache.allowed_to);
        let allowed = MAX_STEPS.min(cache.steps_left + (start - cache.allowed_to) as i64 * STEPS_PER_BYTE);
        let may_be_inside_char =
            self.code.program.unit == Unit::Utf8 && text.get(start).is_some_and(|&byte| utf8::is_continuation(byte));
        if allowed < 0 || may_be_inside_char {
            return (Answer::Unknown, 0);
        }
        let mut path = Path::new(v, &self.code, text, slots, &mut cache.choices, start, allowed);
        let mut answer = path.run();
        let Path { furthest, steps_left, rows_of_fields, .. } = path;
        (cache.steps_left, cache.allowed_to) = (steps_left, start);
        cache.rows_of_fields += rows_of_fields;
        let met_lone_return = text.get(furthest) == Some(&b'\r') && text.get(furthest + 1) != Some(&b'\n');
        // A start after a carriage return may also be inside a line end.
        let follows_return = text.get(start.wrapping_sub(1)) == Some(&b'\r');
        if met_lone_return && self.stops_at_returns
            || follows_return && self.joins_crlf && (self.stops_at_returns || text.get(start) == Some(&b'\n'))
        {
            answer = Answer::Unknown;
        }
        if let Answer::Matched(end) = answer {
            slots[1] = end;
            if !self.reports_pattern {
                slots[self.code.program.layout.pattern()] = UNSET;
            }
        }
        (answer, allowed - steps_left)
    }
}
