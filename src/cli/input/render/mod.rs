//! The stage of input that takes terminal escapes out of text.

mod escapes;

pub use escapes::strip;
