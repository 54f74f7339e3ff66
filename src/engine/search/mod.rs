//! Runs a search with the prefilters and matchers that `strategy` chooses, and hands over the matches in order.
//!
//! A [`Searcher`] is one thread's state. Its loop (`stages`) has two steps: find the next *candidates*, which are the
//! positions at which a match may start, and try them. Take `(\w+) failed` on this block of lines, once
//! a sample of earlier text has shown that its literal is rare:
//!
//! ```text
//! 0         10        20        30
//! job ok\nall - failed\njob7 failed\n
//! ```
//!
//! 1. `skipping` finds the literal ` failed` at 12. Only word characters can come before it in a match, and there are none,
//!    so it reports that the next possible start is 12. The `collector` moves there.
//! 2. `windows` marks the candidates among the starts of that hit. There is only 12, where the `verifier` fails at once.
//! 3. `skipping` finds the literal at 24, and reports the starts from 20 to 24. `windows` marks 20 to 23.
//! 4. The `verifier` tries 20 with the backtracker, which matches up to 31. It gives that match to the `collector`,
//!    which adds it to the `batch` and moves to 31 by Python's rules.
//! 5. `skipping` finds no more hits, so the `collector` moves to the end, and the batch is handed over.
//!
//! If the pattern has no rare literal, `skipping` declines, and `windows` marks the candidates in the next few kilobytes.
//! A text that is one subject first gets a few quick tests (`Stages::first_start`), at which most calls for one line end.
//! If it is short, its first few starts are then tried directly (`Stages::fill_short`).
//!
//! | part | what it owns | what it returns |
//! |---|---|---|
//! | `collector` | the position, the current subject, the batch | whether more matches are wanted |
//! | `skipping` | the choice of skipper | a `Skip`: how far there is no match, and what comes next |
//! | `windows` | the candidates, the choice of filter, the filters' caches | the candidates |
//! | `verifier` | the choice of matcher, the matchers' caches | `Tried`: the work that false candidates wasted |
//!
//! `chunks` shares one large subject between threads. A set of patterns has loops of its own: `branches` for a long
//! alternation, and `ranked` for a list of rules. Both try each `rule` only where its own literal allows.

mod batch;
mod branches;
mod chunks;
mod collector;
mod cut;
mod furthest;
mod ranked;
mod rule;
mod rule_matches;
mod searcher;
mod set_hits;
mod shapes;
mod skipping;
mod stages;
mod verifier;
mod windows;

pub use batch::Found;
pub(crate) use chunks::drain_all;
pub(crate) use furthest::furthest_attempt;
pub(crate) use ranked::RankedSearcher;
pub(crate) use searcher::{Consumer, Searcher};
