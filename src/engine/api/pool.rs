//! The matchers that a pattern's clones share, and the searcher that each thread keeps for them.

use std::cell::Cell;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use thread_local::ThreadLocal;

use crate::analysis::{Function, Separator};
use crate::search::Searcher;
use crate::strategy::Matchers;

const FUNCTIONS: usize = Function::Sub as usize + 1;

/// What a call asks of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub function: Function,
    pub groups: bool,
}

/// A pool for each usage, made when it is first needed. A list can have very many patterns, so an unused one is small.
#[derive(Default)]
pub(super) struct Pools(OnceLock<Box<[OnceLock<Box<Pool>>; 2 * FUNCTIONS]>>);

/// Shared matchers of type `M`, and each thread's searcher of type `S`.
pub(super) struct Pool<M = Matchers, S: Send = Searcher> {
    pub matchers: Arc<M>,
    make_searcher: fn(Arc<M>, Separator) -> S,
    idle: ThreadLocal<Cell<Option<Box<S>>>>,
}

// A searcher is out of its cell while it works, and starts afresh on each text.
impl<M, S: Send> RefUnwindSafe for Pool<M, S> {}
impl<M, S: Send> UnwindSafe for Pool<M, S> {}

impl Pools {
    #[inline(always)]
    pub fn get(&self, usage: Usage, compile: impl FnOnce() -> Matchers) -> &Pool {
        let make = || Box::new(Pool::new(compile(), Searcher::new));
        self.0.get_or_init(Box::default)[2 * usage.function as usize + usize::from(usage.groups)].get_or_init(make)
    }
}

impl<M, S: Send> Pool<M, S> {
    pub fn new(matchers: M, make_searcher: fn(Arc<M>, Separator) -> S) -> Pool<M, S> {
        Pool { matchers: Arc::new(matchers), make_searcher, idle: ThreadLocal::new() }
    }

    /// Runs `is_needed` with this thread's searcher, or a new one if that is in use, and hands it out if it is.
    #[inline(always)]
    pub fn take_if(&self, is_needed: impl FnOnce(&mut S) -> bool) -> Option<Box<S>> {
        let cell = self.idle.get_or_default();
        let mut searcher = cell.take().unwrap_or_else(|| self.new_searcher());
        if is_needed(&mut searcher) {
            return Some(searcher);
        }
        cell.set(Some(searcher));
        None
    }

    #[inline(always)]
    pub fn put_back(&self, searcher: Box<S>) {
        self.idle.get_or_default().set(Some(searcher));
    }

    /// Runs `work` with this thread's searcher.
    #[inline(always)]
    pub fn with<R>(&self, work: impl FnOnce(&mut S) -> R) -> R {
        let cell = self.idle.get_or_default();
        let mut searcher = cell.take().unwrap_or_else(|| self.new_searcher());
        let result = work(&mut searcher);
        cell.set(Some(searcher));
        result
    }

    #[cold]
    fn new_searcher(&self) -> Box<S> {
        Box::new((self.make_searcher)(Arc::clone(&self.matchers), Separator::None))
    }
}
