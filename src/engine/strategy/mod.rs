//! The one place that chooses matchers, and says why.
//!
//! [`Matchers`] holds what is compiled from a query, for all threads, and the `Policy` of what may be used at all. For
//! one text it makes a [`Task`]. Each thread then keeps three choices, which change with the text:
//!
//! 1. [`SkipChoice`]: which literals or keywords to skip to, if any.
//! 2. [`WindowChoice`]: which [`Filter`] marks the possible starts in the text that is not skipped.
//! 3. [`Verifier`]: which matcher tries a start.
//!
//! Ranked rules, and an alternation of many whole patterns (`set_choice`), are searched with [`SetMatchers`] instead,
//! whose literals a [`SetRevision`] fits to the text.
//!
//! All choices give the same answers. A prefilter is paused while it costs more than it saves (`effectiveness`).
//! `report` puts the choices into words for `explain` and `--debug`, and [`Counters`] tells what ran.

mod comparison;
mod counters;
mod effectiveness;
mod forward;
mod matchers;
mod policy;
mod report;
mod set_choice;
mod set_revision;
mod skip_choice;
mod task;
mod verifier;
mod window_choice;

pub(crate) use counters::{Counter, Counters};
pub(crate) use forward::DfaUse;
pub(crate) use matchers::{Matchers, SetMatchers};
pub(crate) use policy::limits;
pub(crate) use report::{Report, Trace};
pub(crate) use set_revision::SetRevision;
pub(crate) use skip_choice::{Pass, SkipChoice, SkipMeter};
pub(crate) use task::{Goal, Proof, SHORT_SUBJECT, Task};
pub(crate) use verifier::{FirstMatcher, Verifier};
pub(crate) use window_choice::{Filter, WindowChoice};
