//! The matchers that a pattern's clones share, and the searchers that they lend to one call at a time.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::block::{Found, Function, GaveUp, Separator};
use crate::search::{Matchers, Searcher};
use crate::{Error, ErrorKind};

const FUNCTIONS: usize = Function::Sub as usize + 1;
/// More searchers than this are dropped when they come back, with their caches.
const MAX_IDLE: usize = 16;

/// A pool for each function, made when it is first called.
#[derive(Default)]
pub(crate) struct Pools([OnceLock<Arc<Pool>>; FUNCTIONS]);

struct Pool {
    matchers: Arc<Matchers>,
    idle: Mutex<Vec<Boxed>>,
}

/// A searcher is large, and moves in and out on every call.
type Boxed = Box<Searcher>;

/// A searcher on loan, which goes back when it is dropped.
pub(crate) struct Loan {
    pool: Arc<Pool>,
    /// Taken only by `drop`.
    searcher: Option<Boxed>,
    has_ended: bool,
}

impl Pools {
    /// A searcher that will start at byte `pos`.
    pub fn lend(&self, function: Function, pos: usize, compile: impl FnOnce() -> Matchers) -> Loan {
        let make = || Arc::new(Pool { matchers: Arc::new(compile()), idle: Mutex::default() });
        let pool = Arc::clone(self.0[function as usize].get_or_init(make));
        let idle = pool.idle().pop();
        let mut searcher = idle.unwrap_or_else(|| Box::new(Searcher::new(Arc::clone(&pool.matchers), Separator::None)));
        searcher.begin(pos);
        Loan { pool, searcher: Some(searcher), has_ended: false }
    }
}

impl Pool {
    fn idle(&self) -> MutexGuard<'_, Vec<Boxed>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Loan {
    /// The next match in `text`, which is the same on each call. Nothing follows the end or an error.
    pub fn next(&mut self, text: &[u8]) -> Result<Option<Found<'_>>, Error> {
        let Some(searcher) = self.searcher.as_mut().filter(|_| !self.has_ended) else { return Ok(None) };
        let outcome = searcher.next(text);
        self.has_ended = !matches!(outcome, Ok(Some(_)));
        Ok(outcome?)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let mut idle = self.pool.idle();
        if idle.len() < MAX_IDLE {
            idle.extend(self.searcher.take());
        }
    }
}

impl From<GaveUp> for Error {
    fn from(gave_up: GaveUp) -> Error {
        Error::new(gave_up.to_string()).with_kind(ErrorKind::GaveUp)
    }
}
