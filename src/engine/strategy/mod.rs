//! Chooses prefilters and matchers, and says why. Nothing here searches, and no choice changes a match. The estimates
//! that choose are here, but for when to make native code, which `backtrack::budget` decides by the steps that it counts.
//!
//! [`Matchers`] holds all that is compiled from a query. Threads share it, and each part is made when first needed. Its
//! `Policy` says which accelerators may be used at all. A [`Task`] is the search of one text.
//!
//! Each thread has three choices, one for each stage of `search`. A stage asks its choice what to run, and reports what
//! that cost:
//!
//! | choice | decides | from the pattern | from the text |
//! |---|---|---|---|
//! | [`SkipChoice`] | what to skip to | the possible literals | the rarest in a sample; a pause if they are too common |
//! | [`WindowChoice`] | which [`Filter`] marks starts | which filters apply | the next if one marks too many false starts |
//! | [`MatcherChoice`] | which matcher tries a start | which matchers apply | the DFA, once attempts have cost as much as building it |
//!
//! Work is estimated in `Cycles`, and a [`Clock`] counts time in the bytes that the thread has searched. `effectiveness`
//! has the one rule for pausing a prefilter: it starts with a small balance of cycles, and is paused when its losses have used
//! that up.
//!
//! Ranked rules, and an alternation of many whole patterns (`set_choice`), get [`SetMatchers`] instead. A [`SetRevision`]
//! fits their literals to the text. `report` puts the choices into words, and [`Counters`] tells what ran.

mod counters;
mod effectiveness;
mod matcher_choice;
mod matchers;
mod policy;
mod report;
mod set_choice;
mod set_revision;
mod skip_choice;
mod task;
mod window_choice;

pub(crate) use counters::{Counter, Counters};
pub(crate) use matcher_choice::{
    DFA_COST, INTERPRETER_COST, LOOKUPS_PER_STEP, Matcher, MatcherChoice, NATIVE_COST, STEP_COST,
};
pub(crate) use matchers::{Matchers, SetMatchers};
pub(crate) use policy::limits;
pub(crate) use report::{Report, Trace};
pub(crate) use set_revision::SetRevision;
pub(crate) use skip_choice::SkipChoice;
pub(crate) use task::{Clock, Goal, Marked, SHORT_SUBJECT, Task};
pub(crate) use window_choice::{Filter, WindowChoice};
