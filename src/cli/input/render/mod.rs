//! The stage of input that makes of each line what a terminal, or a CI service's page, shows of it.
//!
//! A thread's [`Renderer`] takes a block of whole lines. In a `pass` over them it takes off each service's `prefix`,
//! joins the pieces of a line, and acts on `escapes` and control characters as a `terminal` does, skipping the clean text
//! between them (`scan`). Lines that need no more than a copy go through the `fast_path`. On the way it takes [`Notes`]
//! of headers, jobs, times and joins. What each service writes is known only to its file in `services`.
//!
//! Few lines depend on the line before them. `continuation` tells the stage that cuts blocks which ones do.
//!
//! For `redact`, a [`Stripper`] takes out the same prefixes and escapes, and keeps the way back to the raw text.

pub mod continuation;
mod escapes;
mod fast_path;
mod line_ends;
mod notes;
mod options;
mod pass;
mod prefix;
mod prefix_form;
mod renderer;
pub mod scan;
mod services;
mod stripped;
mod stripper;
mod terminal;
mod time;

pub use escapes::has_terminal_codes;
pub use notes::{Event, Key, Notes, Placed, Script};
pub use options::{Escapes, Events, Options, Times};
pub use renderer::{Rendered, Renderer};
pub use services::github::MemberKind;
pub use services::{job_of_member, prefix, starts_as_job_log};
pub use stripped::StrippedText;
#[cfg(fuzzing)]
pub use stripper::check::check_stripping;
pub use stripper::{Stripper, Stripping};
pub use terminal::without_codes;
pub use time::{Time, may_start_time, starts_with_time};

#[cfg(test)]
mod tests;
