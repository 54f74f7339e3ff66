//! The extended headers of the pax format.
//!
//! The `tar` crate splits them at line ends, which a value may hold.

use bstr::ByteSlice;

/// What extended headers, and GNU's long names, say of the member that follows them.
#[derive(Default)]
pub struct Extensions {
    pub name: Option<Vec<u8>>,
    /// The true name of a sparse file. Its other names are made up, for readers that do not know the format.
    pub sparse_name: Option<Vec<u8>>,
    pub link_target: Option<Vec<u8>>,
    pub size: Option<u64>,
    /// Whether its data starts with a map of its holes, as in version 1.0 of GNU's sparse format.
    pub has_sparse_map: bool,
    /// Whether it is the rest of a file that began in an earlier volume.
    pub is_continued: bool,
}

impl Extensions {
    /// Takes in records of the form `LENGTH KEY=VALUE\n`, where the length is that of the whole record.
    /// `None` is for one that is malformed.
    pub fn add_records(&mut self, mut records: &[u8]) -> Option<()> {
        // Some writers pad the records with NULs.
        while records.iter().any(|&byte| byte != 0) {
            let (length, _) = records.split_once_str(" ")?;
            let record = records.split_off(..usize::try_from(decimal(length)?).ok()?)?;
            let (key, value) = record.get(length.len() + 1..)?.strip_suffix(b"\n")?.split_once_str("=")?;
            match key {
                // An empty value leaves the field of the ordinary header in force.
                _ if value.is_empty() => {}
                b"path" => self.name = Some(value.to_vec()),
                b"linkpath" => self.link_target = Some(value.to_vec()),
                b"size" => self.size = Some(decimal(value)?),
                b"GNU.sparse.name" => self.sparse_name = Some(value.to_vec()),
                b"GNU.sparse.major" => self.has_sparse_map = value == b"1",
                b"GNU.volume.offset" => self.is_continued = decimal(value)? > 0,
                _ => {}
            }
        }
        Some(())
    }
}

pub fn decimal(digits: &[u8]) -> Option<u64> {
    digits.to_str().ok()?.parse().ok()
}
