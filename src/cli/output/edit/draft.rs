//! The new content of a file, which is written beside it and then takes its place in one step.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::attributes;
use super::temporary::Temporary;
use crate::input::walk::{Backup, Original};
use crate::system::{Identity, Inode};

const CHANGED_MEANWHILE: &str = "another program changed it meanwhile";
const CANNOT_WRITE: &str = "cannot write the new text";

/// If it is dropped, the file stays as it was.
pub struct Draft(Temporary<File>);

impl Draft {
    /// Starts with the original's `hole` and the `kept` bytes after that, unless that may not be replaced.
    pub fn start(original: &Original, hole: u64, kept: u64) -> Result<Draft> {
        let path = &original.target.path;
        // A rename would ask only the directory's permission, and root is never asked at all.
        ensure!(!attributes::is_protected(path) && !original.metadata.permissions().readonly(), "it is read-only");
        if let Backup::Clashing(backup) = &original.target.backup {
            bail!("its backup would overwrite {}, which is also an input; choose another suffix", backup.display());
        }
        let mut draft = create_beside(path, original).context("cannot create a file in its directory")?;
        if hole > 0 {
            // It takes no room on the disk, as it took none before.
            draft.file().set_len(hole).and_then(|()| draft.file().seek(SeekFrom::End(0))).context(CANNOT_WRITE)?;
        }
        if kept > 0 {
            let mut old = File::open(path)?;
            old.seek(SeekFrom::Start(hole))?;
            let copied = io::copy(&mut old.take(kept), draft.file()).context(CANNOT_WRITE)?;
            ensure!(copied == kept, CHANGED_MEANWHILE);
        }
        Ok(Draft(draft))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.file().write_all(bytes).context(CANNOT_WRITE)
    }

    /// With an error, the file is as it was.
    pub fn commit(mut self, original: &Original) -> Result<Durability> {
        let (path, then) = (&original.target.path, &original.metadata);
        finish_like(self.0.file(), original)?;
        let now = same_content(path, then, original.identity)?;
        // Our own edit of another of its names counts as a change of status.
        ensure!(original.target.links > 1 || status_time(&now) == status_time(then), CHANGED_MEANWHILE);
        if let Backup::At(backup) = &original.target.backup {
            let kept = back_up(original, backup);
            let kept = kept.with_context(|| format!("cannot make the backup {}", backup.display()))?;
            same_content(path, then, original.identity).or_else(|_| same_content(path, then, kept))?;
        }
        self.0.replace(path).or_else(|error| match error.kind() {
            ErrorKind::ResourceBusy | ErrorKind::CrossesDevices => {
                bail!("it is a mount point, which cannot be replaced; mount its directory instead")
            }
            _ if cfg!(windows) => Err(error).context("it cannot be replaced; close any program that has it open"),
            _ => Err(error).context("it cannot be replaced"),
        })?;
        Ok(sync_directory_of(path).map_or_else(Durability::Unconfirmed, |()| Durability::OnDisk))
    }
}

/// Whether a finished edit would outlast a power cut.
pub enum Durability {
    OnDisk,
    /// The directory could not be flushed, so the old file might come back.
    Unconfirmed(io::Error),
}

/// The file's metadata now, unless it has been written to, replaced or removed since `then`.
fn same_content(path: &Path, then: &Metadata, identity: Option<Identity>) -> Result<Metadata> {
    let is_same = |now: &Metadata| identity_at(path, now) == identity && is_as_old(now, then);
    fs::symlink_metadata(path).ok().filter(is_same).context(CHANGED_MEANWHILE)
}

fn identity_at(path: &Path, metadata: &Metadata) -> Option<Identity> {
    Inode::at(path, metadata).map(|inode| inode.identity)
}

fn is_as_old(now: &Metadata, then: &Metadata) -> bool {
    now.len() == then.len() && now.modified().ok() == then.modified().ok()
}

/// Makes the backup, and gives the identity of the file whose content it holds.
///
/// The old file itself becomes the backup, unless the file system has no links or it could change by another name.
fn back_up(original: &Original, backup: &Path) -> Result<Option<Identity>> {
    let path = &original.target.path;
    if original.target.links == 1
        && let Ok(link) = Temporary::beside(backup, |name| fs::hard_link(path, name))
    {
        link.replace(backup)?;
        // To link a file, an overlay copies it to its upper layer, where it may have another identity.
        return Ok(identity_at(backup, &fs::symlink_metadata(backup)?));
    }
    let mut copy = create_beside(backup, original)?;
    io::copy(&mut File::open(path)?, copy.file())?;
    copy.file().set_modified(original.metadata.modified()?)?;
    finish_like(copy.file(), original)?;
    copy.replace(backup)?;
    Ok(original.identity)
}

fn create_beside(neighbour: &Path, original: &Original) -> io::Result<Temporary<File>> {
    Temporary::beside(neighbour, |name| attributes::create_guarded(name, &original.target.path))
}

/// Gives `file` the original's attributes, and waits for the disk: some file systems tell only now that they are full.
fn finish_like(file: &File, original: &Original) -> Result<()> {
    attributes::copy(&original.target.path, &original.metadata, file)?;
    sync(file).context(CANNOT_WRITE)
}

/// A rename is on the disk only once its directory is. One that we may not read cannot be flushed.
fn sync_directory_of(path: &Path) -> io::Result<()> {
    match path.parent().filter(|_| cfg!(unix)).map(File::open) {
        Some(Ok(directory)) => sync(&directory),
        Some(Err(error)) if error.kind() != ErrorKind::PermissionDenied => Err(error),
        _ => Ok(()),
    }
}

/// Flushes `file` as far as its file system can.
fn sync(file: &File) -> io::Result<()> {
    let result = file.sync_all();
    // That asks for F_FULLFSYNC, which network shares refuse.
    #[cfg(target_os = "macos")]
    let result = result.or_else(|_| Ok(rustix::fs::fsync(file)?));
    result.or_else(|error: io::Error| match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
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
