//! The process's ends in the operating system: standard output, standard error, and what a descriptor is.
//!
//! [`Stdout`] writes results, `report` messages, and `progress` the line that shows a long run. Any folder may use
//! this one, and it uses no other.

mod blocking;
mod console;
mod descriptors;
mod files;
pub mod interrupt;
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
pub use files::{Identity, Inode, regular_metadata};
pub use monitor::Monitor;
pub use stdout::{Stdout, give_up};
pub use threads::{moving_apart, spawn_apart};
