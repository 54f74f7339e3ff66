//! Temporary files that are removed when they are dropped, and when a signal ends the run.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::NamedTempFile;

static EXISTING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The fields are dropped in this order, so the file is never there without being listed.
pub struct Temporary<F> {
    file: NamedTempFile<F>,
    _listed: Listed,
}

struct Listed(PathBuf);

impl<F> Temporary<F> {
    /// Has `create` make a hidden file in the directory of `neighbour`. It must fail if the name is taken.
    pub fn beside(neighbour: &Path, create: impl FnMut(&Path) -> io::Result<F>) -> io::Result<Temporary<F>> {
        static WATCHING: Once = Once::new();
        WATCHING.call_once(watch_signals);
        let mut existing = existing();
        let directory = neighbour.parent().unwrap_or(neighbour);
        let file = tempfile::Builder::new().prefix(".pyre-").suffix(".tmp").make_in(directory, create)?;
        existing.push(file.path().to_owned());
        Ok(Temporary { _listed: Listed(file.path().to_owned()), file })
    }

    pub fn file(&mut self) -> &mut F {
        self.file.as_file_mut()
    }

    /// Takes the place of the file at `path`, in one step.
    pub fn replace(self, path: &Path) -> io::Result<()> {
        // On Windows the crate's own way would clear the attributes, and fail wherever a reader has the file open.
        let mut own = self.file.into_temp_path();
        std::fs::rename(&own, path)?;
        own.disable_cleanup(true);
        Ok(())
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        existing().retain(|path| *path != self.0);
    }
}

fn existing() -> MutexGuard<'static, Vec<PathBuf>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a run that is about to crash. It does not wait for the lock, which this very thread may hold.
#[cfg(unix)]
pub fn remove_temporary_files() {
    EXISTING.try_lock().map(remove_for_good).unwrap_or_default();
}

/// The lock is never let go, so that no thread makes another file.
fn remove_for_good(existing: MutexGuard<Vec<PathBuf>>) {
    existing.iter().for_each(|path| _ = std::fs::remove_file(path));
    std::mem::forget(existing);
}

#[cfg(unix)]
fn watch_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    let Ok(mut signals) = Signals::new([SIGXFSZ]) else { return };
    let handle = signals.handle();
    let watcher = std::thread::Builder::new().spawn(move || {
        // Merely to catch SIGXFSZ turns a write past the limit on a file's size into an ordinary error.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            remove_for_good(existing());
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        if watcher.is_ok() && !crate::system::interrupt::is_ignored(signal) {
            _ = handle.add_signal(signal);
        }
    }
}

#[cfg(windows)]
fn watch_signals() {
    crate::system::windows::before_ending(|| remove_for_good(existing()));
}
