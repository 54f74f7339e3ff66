//! The stage of input that undoes compression and opens archives.
//!
//! [`unpack`] takes off each layer of `compressed` data that the `magic` at its start shows. What is left may be an
//! [`Archive`], in `zip` or `tar` form, whose [`Member`]s are unpacked in the same way. All layers of one input share its
//! `limits`. No file is made under a member's name, and no link is followed.

mod archive;
mod compressed;
mod decoders;
mod layers;
mod limits;
mod lzma;
mod magic;
mod source;
mod store;
mod tar;
mod xz;
mod zip;
mod zstd;

pub use self::archive::{Archive, Member};
pub use self::layers::{is_packed, unpack};
pub use self::magic::Compression;
