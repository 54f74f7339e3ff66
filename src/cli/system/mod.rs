//! The process's ends in the operating system: standard output, standard error, and what a descriptor is.
//!
//! [`Stdout`] writes results, `report` messages, and `progress` the line that shows a long run. `doubts` records the
//! warnings on which the `exit_status` may depend. Any folder may use this one, and it uses no other.

#[cfg(unix)]
pub mod allocation_count;
mod blocking;
mod console;
pub mod controls;
mod descriptors;
pub mod doubts;
pub mod exit_status;
mod files;
pub mod interrupt;
pub mod large_page;
pub mod long_paths;
mod monitor;
pub mod pipes;
pub mod progress;
pub mod report;
mod stdout;
pub mod terminal;
mod threads;
#[cfg(windows)]
pub mod windows;

pub use blocking::becomes_readable;
pub use descriptors::{bytes_in_order, is_standard_output, standard_input};
pub use doubts::Doubt;
pub use files::{Identity, Inode, regular_metadata};
pub use monitor::Monitor;
pub use stdout::{Stdout, give_up};
pub use threads::{moving_apart, spawn_apart};
