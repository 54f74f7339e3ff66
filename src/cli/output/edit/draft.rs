//! The new content of a file, which is written beside it and then takes its place in one step.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::temporary::Temporary;
use crate::input::walk::{Backup, Original};

const CHANGED_MEANWHILE: &str = "another program changed it meanwhile";
const CANNOT_WRITE: &str = "cannot write the new text";

/// If it is dropped, the file stays as it was.
pub struct Draft(Temporary<File>);

impl Draft {
    /// Starts with the first `kept` bytes of the original, unless that may not be replaced.
    pub fn start(original: &Original, kept: u64) -> Result<Draft> {
        let path = &original.target.path;
        // A rename would ask only the directory's permission, and root is never asked at all.
        let refusal = File::options().write(true).open(path).err().map(|error| error.kind());
        let is_protected = matches!(refusal, Some(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem));
        ensure!(!is_protected && !original.metadata.permissions().readonly(), "it is read-only");
        if let Backup::Clashing(backup) = &original.target.backup {
            bail!("its backup would overwrite {}, which is also an input; choose another suffix", backup.display());
        }
        let mut draft = Temporary::beside(path, create_private).context("cannot create a file in its directory")?;
        if kept > 0 {
            let copied = io::copy(&mut File::open(path)?.take(kept), draft.file()).context(CANNOT_WRITE)?;
            ensure!(copied == kept, CHANGED_MEANWHILE);
        }
        Ok(Draft(draft))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.file().write_all(bytes).context(CANNOT_WRITE)
    }

    pub fn commit(mut self, original: &Original) -> Result<()> {
        let (path, then) = (&original.target.path, &original.metadata);
        finish_like(self.0.file(), original)?;
        let now = same_content(original)?;
        // Our own edit of another of its names counts as a change of status.
        ensure!(original.target.links > 1 || status_time(&now) == status_time(then), CHANGED_MEANWHILE);
        if let Backup::At(backup) = &original.target.backup {
            back_up(original, backup).with_context(|| format!("cannot make the backup {}", backup.display()))?;
            same_content(original)?;
        }
        self.0.replace(path).or_else(|error| match error.kind() {
            ErrorKind::ResourceBusy | ErrorKind::CrossesDevices => {
                bail!("it is a mount point, which cannot be replaced; mount its directory instead")
            }
            _ => Err(error).context("it cannot be replaced"),
        })
    }
}

/// The file's metadata now, unless it has been written to, replaced or removed since it was opened.
fn same_content(original: &Original) -> Result<Metadata> {
    let stamp = |metadata: &Metadata| (crate::system::identity(metadata), metadata.len(), metadata.modified().ok());
    let now = fs::symlink_metadata(&original.target.path).ok();
    now.filter(|now| stamp(now) == stamp(&original.metadata)).context(CHANGED_MEANWHILE)
}

/// The old file itself becomes the backup, unless the file system has no links or it could change by another name.
fn back_up(original: &Original, backup: &Path) -> Result<()> {
    let path = &original.target.path;
    if original.target.links == 1
        && let Ok(link) = Temporary::beside(backup, |name| fs::hard_link(path, name))
    {
        return Ok(link.replace(backup)?);
    }
    let mut copy = Temporary::beside(backup, create_private)?;
    io::copy(&mut File::open(path)?, copy.file())?;
    copy.file().set_modified(original.metadata.modified()?)?;
    finish_like(copy.file(), original)?;
    Ok(copy.replace(backup)?)
}

/// Nobody else may read it before it has the original's permissions.
fn create_private(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Gives `file` the original's attributes, and waits for the disk: some file systems tell only now that they are full.
fn finish_like(file: &File, original: &Original) -> Result<()> {
    #[cfg(unix)]
    copy_owner_and_extended_attributes(file, original)?;
    // Last, since a change of owner clears the set-user-ID bit.
    let permissions = original.metadata.permissions();
    if file.metadata()?.permissions() != permissions {
        file.set_permissions(permissions).context("cannot keep its mode")?;
    }
    file.sync_all().context(CANNOT_WRITE)
}

#[cfg(unix)]
fn copy_owner_and_extended_attributes(file: &File, Original { target, metadata }: &Original) -> Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let own = file.metadata()?;
    if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
        fchown(file, Some(metadata.uid()), Some(metadata.gid())).context("cannot keep its owner and group")?;
    }
    // Access control lists are among them. Others are the system's own, and not ours to set.
    for name in xattr::list(&target.path).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get(&target.path, &name) {
            _ = file.set_xattr(&name, &value);
        }
    }
    Ok(())
}

/// When the content or the attributes last changed. Unlike the time of modification, no program can set it back.
#[cfg(unix)]
fn status_time(metadata: &Metadata) -> Option<(i64, i64)> {
    use std::os::unix::fs::MetadataExt;

    Some((metadata.ctime(), metadata.ctime_nsec()))
}

#[cfg(not(unix))]
fn status_time(_metadata: &Metadata) -> Option<(i64, i64)> {
    None
}
