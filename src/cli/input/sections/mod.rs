//! Which job and section each line of a block is in, and which subjects lie in the wanted jobs, sections and ranges.
//!
//! That depends on all earlier blocks, but little of the work does. An [`Annotator`] first finds a block's headers and
//! the ends of its `ranges`, side by side with other threads. Then, in the order of the blocks, it applies those few
//! lines to the [`Outline`] that the earlier blocks left.

mod annotator;
mod names;
mod options;
mod outline;
mod ranges;

pub use annotator::Annotator;
pub use options::Options;
pub use outline::Outline;
