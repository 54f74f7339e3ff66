//! Lets a run say what it has so far, when Ctrl-C ends it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// Both flags are read or set by the signal's handler.
#[derive(Default)]
pub struct Interrupt {
    has_come: Arc<AtomicBool>,
    /// Whether the signal ends the process at once: after `disarm`, and the second time.
    is_fatal: Arc<AtomicBool>,
}

/// Has SIGINT run `last_words` on a thread of its own, and then end the process as it would have.
#[cfg(unix)]
pub fn before_ending(last_words: impl FnOnce() + Send + 'static) -> Interrupt {
    use signal_hook::consts::SIGINT;
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    let interrupt = Interrupt::default();
    let watch = || {
        let mut signals = Signals::new::<_, libc::c_int>([])?;
        let handle = signals.handle();
        std::thread::Builder::new().spawn(move || {
            signals.forever().next();
            last_words();
            _ = low_level::emulate_default_handler(SIGINT);
        })?;
        flag::register_conditional_default(SIGINT, Arc::clone(&interrupt.is_fatal))?;
        handle.add_signal(SIGINT)?;
        flag::register(SIGINT, Arc::clone(&interrupt.has_come))?;
        flag::register(SIGINT, Arc::clone(&interrupt.is_fatal))
    };
    if !is_ignored(SIGINT) {
        // If the system refuses, the signal ends the run without a result.
        _ = watch();
    }
    interrupt
}

#[cfg(windows)]
pub fn before_ending(last_words: impl FnOnce() + Send + 'static) -> Interrupt {
    let interrupt = Interrupt::default();
    let (has_come, is_fatal) = (Arc::clone(&interrupt.has_come), Arc::clone(&interrupt.is_fatal));
    super::windows::before_ending(move || {
        has_come.store(true, SeqCst);
        if !is_fatal.load(SeqCst) {
            last_words();
        }
    });
    interrupt
}

impl Interrupt {
    /// From now on the signal ends the process at once. If it has come already, this never returns.
    pub fn disarm(&self) {
        self.is_fatal.store(true, SeqCst);
        while self.has_come.load(SeqCst) {
            std::thread::park();
        }
    }
}

/// Whether our parent has shielded us from it, as `nohup` does.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}
