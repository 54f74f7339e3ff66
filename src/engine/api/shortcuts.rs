//! Python's module-level functions, which take a pattern's text and keep the latest patterns compiled.

use std::any::Any;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Builder, Error, Flags, Match, Matches, Pattern, Text};

const MAX_CACHED: usize = 128;
/// A longer pattern is compiled anew each time, so that the cache's memory is bounded too.
const LONGEST_CACHED: usize = 64 << 10;

struct Entry {
    flags: Flags,
    /// A `Pattern<str>` or a `Pattern<[u8]>`.
    pattern: Box<dyn Any + Send>,
}

/// The most recently used come first.
fn cache() -> MutexGuard<'static, VecDeque<Entry>> {
    static CACHE: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cached<S: ?Sized + Text>(text: &S, flags: Flags) -> Option<Pattern<S>> {
    let mut cache = cache();
    let (index, pattern) = cache.iter().enumerate().find_map(|(index, entry)| {
        let pattern = entry.pattern.downcast_ref::<Pattern<S>>()?;
        (entry.flags == flags && pattern.pattern().as_ref() == text.as_ref()).then(|| (index, pattern.clone()))
    })?;
    let entry = cache.remove(index)?;
    cache.push_front(entry);
    Some(pattern)
}

/// Python's `re.compile`: a text pattern from a `str`, or a bytes pattern from a `[u8]`.
///
/// The last 128 patterns of up to 64 KiB stay compiled, for this function and the other shortcuts.
///
/// ```
/// use pyre_engine::{Flags, compile};
///
/// assert!(compile("error", Flags::IGNORECASE)?.search("ERROR")?.is_some());
/// # Ok::<(), pyre_engine::Error>(())
/// ```
pub fn compile<S: ?Sized + Text>(pattern: &S, flags: Flags) -> Result<Pattern<S>, Error> {
    if let Some(compiled) = cached(pattern, flags) {
        return Ok(compiled);
    }
    let compiled = Builder::new().flags(flags).build(pattern, crate::api::text::unit_of::<S>())?;
    if pattern.as_ref().len() <= LONGEST_CACHED {
        let mut cache = cache();
        cache.truncate(MAX_CACHED - 1);
        cache.push_front(Entry { flags, pattern: Box::new(compiled.clone()) });
    }
    Ok(compiled)
}

/// Empties the cache of [`compile`].
pub fn purge() {
    cache().clear();
}

/// [`Pattern::search`] in one call.
pub fn search<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
    compile(pattern, Flags::empty())?.search(subject)
}

/// [`Pattern::match`] in one call.
pub fn r#match<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
    compile(pattern, Flags::empty())?.r#match(subject)
}

/// [`Pattern::fullmatch`] in one call.
pub fn fullmatch<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S) -> Result<Option<Match<'s, S>>, Error> {
    compile(pattern, Flags::empty())?.fullmatch(subject)
}

/// [`Pattern::findall`] in one call.
pub fn findall<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S) -> Result<Vec<Vec<&'s S>>, Error> {
    compile(pattern, Flags::empty())?.findall(subject)
}

/// [`Pattern::finditer`] in one call.
pub fn finditer<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S) -> Result<Matches<'s, S>, Error> {
    Ok(compile(pattern, Flags::empty())?.finditer(subject))
}

/// [`Pattern::split`] in one call.
pub fn split<'s, S: ?Sized + Text>(pattern: &S, subject: &'s S, maxsplit: usize) -> Result<Vec<Option<&'s S>>, Error> {
    compile(pattern, Flags::empty())?.split(subject, maxsplit)
}

/// [`Pattern::sub`] in one call.
pub fn sub<'s, S: ?Sized + Text>(pattern: &S, template: &S, subject: &'s S, count: usize) -> Result<Cow<'s, S>, Error> {
    compile(pattern, Flags::empty())?.sub(template, subject, count)
}

/// [`Pattern::subn`] in one call.
pub fn subn<'s, S: ?Sized + Text>(
    pattern: &S,
    template: &S,
    subject: &'s S,
    count: usize,
) -> Result<(Cow<'s, S>, usize), Error> {
    compile(pattern, Flags::empty())?.subn(template, subject, count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cache_keeps_what_was_used_last_and_no_more() {
        let is_cached = |text: &str| cached(text, Flags::empty()).is_some();
        for number in 0..2 * MAX_CACHED {
            compile("kept", Flags::empty()).unwrap();
            compile(number.to_string().as_str(), Flags::empty()).unwrap();
        }
        assert_eq!(cache().len(), MAX_CACHED);
        assert!(is_cached("kept") && !is_cached("0"));
        assert!(cached("kept", Flags::ASCII).is_none() && cached(&b"kept"[..], Flags::empty()).is_none());
        purge();
        assert!(!is_cached("kept"));
    }
}
