//! The process's ends in the operating system: standard output, standard error, and what a descriptor is.
//!
//! [`Stdout`] writes results, `report` messages, and `progress` the line that shows a long run. Any folder may use
//! this one, and it uses no other.

mod blocking;
mod descriptors;
pub mod interrupt;
pub mod long_paths;
mod monitor;
pub mod pipes;
pub mod progress;
pub mod report;
mod stdout;
pub mod terminal;
mod threads;

pub use blocking::{Blocking, becomes_readable};
pub use descriptors::{identity, is_standard_output, standard_input};
pub use monitor::Monitor;
pub use stdout::{Stdout, give_up};
pub use threads::{moving_apart, spawn_apart};
