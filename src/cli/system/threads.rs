//! Starts a thread on another core.

use std::thread::{self, Scope, ScopedJoinHandle};

/// Starts a thread for `work`, unless the system refuses.
///
/// In a virtual machine, Linux often leaves a new thread waiting on its parent's core for milliseconds, which is as long
/// as many runs take. So the parent lets it run at once, and it moves itself away.
pub fn spawn_apart<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    let move_apart = moving_apart();
    let handle = thread::Builder::new().spawn_scoped(scope, || {
        move_apart();
        work()
    });
    thread::yield_now();
    handle.ok()
}

/// What a new thread runs first, to leave the core of the thread that calls this.
pub fn moving_apart() -> impl FnOnce() + Send {
    #[cfg(target_os = "linux")]
    let parent = rustix::thread::sched_getcpu();
    move || {
        #[cfg(target_os = "linux")]
        let _ = leave_core(parent);
    }
}

/// Moves this thread off `core` if it is there, and leaves it free to come back.
#[cfg(target_os = "linux")]
fn leave_core(core: usize) -> rustix::io::Result<()> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    if sched_getcpu() == core && core < CpuSet::MAX_CPU {
        let allowed = sched_getaffinity(None)?;
        let mut others = allowed;
        others.unset(core);
        sched_setaffinity(None, &others)?;
        sched_setaffinity(None, &allowed)?;
    }
    Ok(())
}
