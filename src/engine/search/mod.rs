//! Runs a search with the matchers that `strategy` chooses, and hands over the matches in order.
//!
//! A [`Searcher`] is one thread's state. It takes a text through three stages:
//!
//! 1. `skipping` goes to the next literal or keyword, for as long as that pays.
//! 2. `windows` marks the candidates in the text that is left: the way to a literal, or all of it if there is none.
//! 3. `iter` has each candidate tried, unless a prefilter has proved it, and goes from one match to the next.
//!
//! A lone subject that is short, or has only one start, goes through them in fewer steps (`short`).
//! A set of patterns takes other ways: `branches` for a long alternation, and `ranked` for a loop over rules. Both try each
//! `rule` only where its own literal allows.

mod batch;
mod branches;
mod chunks;
mod cut;
mod furthest;
mod iter;
mod ranked;
mod rule;
mod searcher;
mod shapes;
mod short;
mod skipping;
mod windows;

pub use batch::Found;
pub(crate) use chunks::drain_all;
pub(crate) use furthest::furthest_attempt;
pub(crate) use ranked::RankedSearcher;
pub(crate) use searcher::{Consumer, Searcher};
