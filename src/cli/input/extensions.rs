//! Formats are told by content, but a name says what the user expects: `logs.zip` may hold a server's error page.

use bstr::ByteSlice;

use crate::system::Doubt;

/// What a file has turned out to be.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Packing {
    Plain,
    Compressed,
    Archive,
}

/// The first that fits counts.
const EXTENSIONS: [(&[&str], Packing, &str); 10] = [
    (&[".zip"], Packing::Archive, "a zip"),
    (
        &[".tar", ".tgz", ".txz", ".tbz2", ".tar.gz", ".tar.xz", ".tar.bz2", ".tar.zst"],
        Packing::Archive,
        "a tar archive",
    ),
    (&[".7z"], Packing::Archive, "a 7z archive"),
    (&[".rar"], Packing::Archive, "a rar archive"),
    (&[".gz"], Packing::Compressed, "gzip data"),
    (&[".zst"], Packing::Compressed, "zstd data"),
    (&[".xz"], Packing::Compressed, "xz data"),
    (&[".bz2"], Packing::Compressed, "bzip2 data"),
    (&[".lz4"], Packing::Compressed, "lz4 data"),
    (&[".lzma"], Packing::Compressed, "lzma data"),
];

/// Records a doubt if the input is less packed than its name says. Source trees have such files among their test data,
/// so only one that `is_named` gets a warning.
pub fn check(name: &[u8], found: Packing, is_named: bool) {
    let ends_with = |extension: &&str| {
        let start = name.len().checked_sub(extension.len());
        start.is_some_and(|start| name[start..].eq_ignore_ascii_case(extension.as_bytes()))
    };
    if let Some(&(_, expected, format)) = EXTENSIONS.iter().find(|(extensions, ..)| extensions.iter().any(ends_with))
        && found < expected
    {
        let name = name.as_bstr();
        let doubt = Doubt::about_input(format_args!(
            "{name}: it is not {format}, and is read as it is; it may be a failed download"
        ));
        if is_named { doubt } else { doubt.only_if_strict() }.record();
    }
}
