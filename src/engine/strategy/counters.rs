//! Counts what each stage did, for `--debug` and for the tests that a path ran and that work is linear.

use std::ops::{AddAssign, Index};

use crate::backtrack::Backtracker;

macro_rules! counters {
    ($($name:ident => $label:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Counter {
            $(#[doc = $label] $name,)*
        }

        const LABELS: &[(Counter, &str)] = &[$((Counter::$name, $label),)*];
    };
}

counters! {
    LiteralBytes => "bytes searched for literals",
    KeywordBytes => "bytes searched for keywords",
    SetBytes => "bytes searched for the literals of a set",
    RegisterBytes => "bytes of those searched with a filter in registers",
    SetHits => "literals found of its rules",
    SetRevisions => "times that they were chosen anew",
    CompiledRules => "rules made ready for a thread",
    FirstByteBytes => "bytes searched for first bytes",
    StreamBytes => "bytes read as bit streams",
    ReverseDfaBytes => "bytes read by the reverse DFA",
    RunBytes => "bytes whose matches were read straight from the streams",
    BarrierBytes => "bytes searched for a window's end",
    Pauses => "times that a prefilter was paused",
    DirectAttempts => "attempts in short subjects, before any filter",
    Candidates => "candidates",
    Failures => "attempts that failed",
    ForwardDfaAttempts => "forward DFA attempts",
    BacktrackerAttempts => "backtracker attempts",
    NativeAttempts => "backtracker attempts in native code",
    MemoizedAttempts => "memoized attempts",
    MemoizedRuns => "lookups of memoized runs",
    OrdinaryBytes => "bytes of piecewise input that the ordinary search has decided",
    HeadBytes => "bytes of piecewise input searched for candidates",
    ReachBytes => "bytes read backwards from the end of piecewise input",
    ResumedAttempts => "times that an attempt went on after waiting for text",
    Steps => "steps of all attempts",
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Counters([u64; LABELS.len()]);

impl Counters {
    #[inline(always)]
    pub fn add(&mut self, counter: Counter, amount: usize) {
        self.0[counter as usize] += amount as u64;
    }

    /// Adds all that a backtracker has done.
    pub fn add_work_of(&mut self, backtracker: &Backtracker) {
        let counts = backtracker.counts();
        self.add(Counter::NativeAttempts, counts.native);
        self.add(Counter::BacktrackerAttempts, counts.interpreted);
        self.add(Counter::MemoizedAttempts, counts.memoized);
        self.add(Counter::MemoizedRuns, counts.memoized_runs);
        self.add(Counter::Steps, backtracker.steps() as usize);
    }

    /// What has been counted since `earlier`.
    pub fn since(&self, earlier: &Counters) -> Counters {
        Counters(std::array::from_fn(|index| self.0[index] - earlier.0[index]))
    }

    /// Those that are not 0, with what they count.
    pub fn labelled(&self) -> impl Iterator<Item = (&'static str, u64)> {
        LABELS.iter().map(|&(counter, label)| (label, self[counter])).filter(|&(_, count)| count > 0)
    }
}

impl Index<Counter> for Counters {
    type Output = u64;

    #[inline(always)]
    fn index(&self, counter: Counter) -> &u64 {
        &self.0[counter as usize]
    }
}

impl AddAssign<&Counters> for Counters {
    fn add_assign(&mut self, other: &Counters) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}
