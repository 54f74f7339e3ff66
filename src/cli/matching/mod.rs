//! The engine as the command uses it.
//!
//! [`Patterns`] are a checked list, from which each use makes a query; a thread runs that with its [`Scanners`]. A
//! [`Ruler`] turns the byte positions of matches into [`Units`]. This folder uses only the library and `system`.

mod debug;
mod patterns;
mod ruler;
mod scanners;
mod units;

pub use debug::{debug_report, watch_in_secret};
pub use patterns::{NO_GROUP, Patterns, RuleNames, group_names};
pub use ruler::Ruler;
pub use scanners::{Scanners, StreamState};
pub use units::Units;
