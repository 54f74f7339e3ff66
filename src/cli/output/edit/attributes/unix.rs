//! The owner, the mode and the extended attributes, among which Linux keeps access control lists.

use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use anyhow::{Context, Result};
use rustix::io::Errno;
use xattr::FileExt;

const ACCESS_LIST: &str = "system.posix_acl_access";
const NFS_ACCESS_LIST: &str = "system.nfs4_acl";

/// Checksums of the old content, with which the kernel would refuse the new.
const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

/// It does not open the file: an overlay would then copy it to its upper layer, and watchers would see a write.
pub fn is_protected(path: &Path) -> bool {
    matches!(rustix::fs::access(path, rustix::fs::Access::WRITE_OK), Err(Errno::ACCESS | Errno::PERM | Errno::ROFS))
}

/// On Linux the mode also masks the entries that the file inherits from its directory's default list.
pub fn create_guarded(path: &Path, _original: &Path) -> io::Result<File> {
    let file = File::options().mode(0o600).write(true).create_new(true).open(path)?;
    #[cfg(target_os = "macos")]
    super::macos::copy_access_list(_original, &file).inspect_err(|_| _ = std::fs::remove_file(path))?;
    Ok(file)
}

pub fn copy(original: &Path, metadata: &Metadata, file: &File) -> Result<()> {
    let own = file.metadata()?;
    if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
        fchown(file, Some(metadata.uid()), Some(metadata.gid())).context("cannot keep its owner and group")?;
    }
    // Some are the system's own, and not ours to set.
    let is_copied = |name: &OsStr| name != ACCESS_LIST && !CHECKSUMS.iter().any(|checksum| name == *checksum);
    for name in xattr::list(original).into_iter().flatten().filter(|name| is_copied(name)) {
        if let Ok(Some(value)) = xattr::get(original, &name) {
            _ = file.set_xattr(&name, &value);
        }
    }
    keep_exactly(ACCESS_LIST, original, file).context("cannot keep its access control list")?;
    // After the owner, a change of which clears the set-user-ID bit.
    if file.metadata()?.permissions() != metadata.permissions() {
        file.set_permissions(metadata.permissions()).context("cannot keep its mode")?;
    }
    // After the mode, from which an NFS server makes a list of its own.
    keep_exactly(NFS_ACCESS_LIST, original, file).context("cannot keep its access control list")?;
    #[cfg(target_os = "macos")]
    super::macos::copy_flags_and_birth(metadata, file);
    Ok(())
}

/// Makes `file` have the attribute as the original has it, or lack it as the original does.
fn keep_exactly(name: &str, original: &Path, file: &File) -> io::Result<()> {
    let own = file.get_xattr(name).unwrap_or(None);
    match xattr::get(original, name) {
        Ok(wanted) if wanted == own => Ok(()),
        Ok(Some(wanted)) => file.set_xattr(name, &wanted),
        Ok(None) => file.remove_xattr(name),
        // The file system has no such lists.
        Err(_) if own.is_none() => Ok(()),
        Err(error) => Err(error),
    }
}
