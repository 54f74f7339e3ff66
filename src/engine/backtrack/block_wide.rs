//! Attempts on a whole block, for which no subject has to be found first: the one-pass matcher on a line-bound plan.

use super::attempt::Bounds;
use super::compile::{Style, compile};
use super::onepass::{Input, Memory, OnePass, STEPS_PER_BYTE, Verdict};
use super::program::{Program, UNSET};
use crate::analysis::{Plan, Separator, Subject};
use crate::simd::Vector;
use crate::unicode::{Unit, utf8};

/// The most steps that can be saved up while the starts move on.
const MAX_STEPS: i64 = 4096;

pub(crate) struct BlockWide {
    program: Program,
    onepass: OnePass,
    /// The plan stops at a lone carriage return, where it should not.
    minds_returns: bool,
    joins_crlf: bool,
    reports_pattern: bool,
}

/// What one thread keeps between attempts.
#[derive(Default)]
pub(crate) struct BlockWideCache {
    memory: Memory,
    steps_left: i64,
    credited_to: usize,
    /// The steps of the last attempt.
    pub steps: i64,
}

impl BlockWideCache {
    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn renew(&mut self, at: usize) {
        (self.steps_left, self.credited_to, self.memory.read_to) = (MAX_STEPS, at, at);
    }

    /// How often an attempt has passed some fields, in all texts.
    pub fn rows_of_fields(&self) -> u64 {
        self.memory.fields
    }
}

impl BlockWide {
    pub fn new(plan: &Plan, separator: Separator, anchored: bool) -> Option<BlockWide> {
        let plan = plan.line_bound(separator, anchored)?;
        let program = compile(&plan, Style { shortcuts: true, memoizes: false, traces: false });
        Some(BlockWide {
            onepass: OnePass::new(&plan, &program)?,
            program,
            minds_returns: separator == Separator::LfOrCrLf,
            joins_crlf: separator.joins_crlf(),
            reports_pattern: plan.reports_pattern,
        })
    }

    /// The slots that an attempt needs room for.
    pub fn slots(&self) -> usize {
        self.program.slots
    }

    /// Tries for a match at `start`, which never decreases in one text. It is left in the first of `slots`.
    #[inline(always)]
    pub fn attempt<V: Vector>(
        &self,
        v: V,
        cache: &mut BlockWideCache,
        text: &[u8],
        start: usize,
        slots: &mut [usize],
    ) -> Verdict {
        let steps_left = MAX_STEPS.min(cache.steps_left + (start - cache.credited_to) as i64 * STEPS_PER_BYTE);
        let may_be_inside_char =
            self.program.unit == Unit::Utf8 && text.get(start).is_some_and(|&byte| utf8::is_continuation(byte));
        if steps_left < 0 || may_be_inside_char {
            cache.steps = 0;
            return Verdict::Unsure;
        }
        let subject = Subject { start: 0, end: text.len(), next: text.len() };
        let bounds = &Bounds { subject, ..Bounds::default() };
        let mut input = Input { text, bounds, slots, memory: &mut cache.memory, steps_left, furthest: start };
        let verdict = self.onepass.run(v, &self.program, &mut input, start);
        let (furthest, steps) = (input.furthest, steps_left - input.steps_left);
        (cache.steps_left, cache.credited_to) = (input.steps_left, start);
        cache.steps = steps + std::mem::take(&mut cache.memory.earned);
        let met_lone_return = text.get(furthest) == Some(&b'\r') && text.get(furthest + 1) != Some(&b'\n');
        // A start after a carriage return may also be inside a line end.
        let follows_return = text.get(start.wrapping_sub(1)) == Some(&b'\r');
        if met_lone_return && self.minds_returns
            || follows_return && self.joins_crlf && (self.minds_returns || text.get(start) == Some(&b'\n'))
        {
            return Verdict::Unsure;
        }
        if let Verdict::Matched(end) = verdict {
            slots[1] = end;
            if !self.reports_pattern {
                slots[self.program.layout.pattern()] = UNSET;
            }
        }
        verdict
    }
}
