//! The stage of input that undoes compression and opens archives.
//!
//! [`unpack`] takes off each layer of `compressed` data that the `magic` at its start shows, with the format's one of the
//! `decoders`. What is left may be an [`Archive`], in `zip` or `tar` form, whose [`Member`]s are unpacked in the same way.
//! A zip may also be `appended` to other bytes. All layers of one input share its `limits`.
//!
//! No file is made under a member's name, and no link is followed. Bytes that may hold text and are not read are an
//! error, or a doubt where the format's own tool passes over them.

mod appended;
mod archive;
mod compressed;
mod decoders;
mod item;
mod layers;
mod limits;
mod lz4;
mod lzma;
mod magic;
mod source;
mod stepping;
mod tar;
mod zip;
mod zstd;

pub use self::appended::ends_as_zip;
pub use self::archive::{Archive, Member};
pub use self::layers::{Unpacked, is_packed, unpack};
pub use self::magic::Compression;
