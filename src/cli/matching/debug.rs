//! Keeps the queries of a run under `--debug`, and reports on them at its end.

use std::sync::{Mutex, OnceLock, PoisonError};

use bstr::ByteSlice;
use pyre_engine::Pattern;
use pyre_engine::block::{Function, Query};

#[cfg(unix)]
use crate::system::allocation_count;

/// The characters of a pattern that name it in the report.
const MAX_SHOWN: usize = 60;

/// Each with its title.
static QUERIES: Mutex<Vec<(String, Query)>> = Mutex::new(Vec::new());

static SECRET_PATTERNS: OnceLock<usize> = OnceLock::new();

pub(super) fn watch(query: &Query, function: Function, patterns: &[Pattern<[u8]>]) {
    // The queries are made just before the first input is opened.
    #[cfg(unix)]
    allocation_count::start();
    let subject = match patterns {
        [pattern] => format!("`{}`", pattern.pattern().chars().take(MAX_SHOWN).collect::<String>()),
        _ => format!("{} patterns", patterns.len()),
    };
    let title = format!("{} with {subject}", format!("{function:?}").to_lowercase());
    QUERIES.lock().unwrap_or_else(PoisonError::into_inner).push((title, query.clone()));
}

/// For patterns of which the report must show nothing, since their literals are secrets.
pub fn watch_in_secret(patterns: usize) {
    #[cfg(unix)]
    allocation_count::start();
    _ = SECRET_PATTERNS.set(patterns);
}

/// The lines that tell, for each watched query that ran, what it chose and how much work it did.
pub fn debug_report() -> Vec<String> {
    let queries = QUERIES.lock().unwrap_or_else(PoisonError::into_inner);
    let mut lines = Vec::from_iter(SECRET_PATTERNS.get().map(|count| format!("{count} patterns, which are not shown")));
    for (title, report) in queries.iter().map(|(title, query)| (title, query.report())) {
        lines.extend((!report.is_empty()).then(|| title.clone()));
        lines.extend(report.lines().map(|line| format!("  {line}")));
    }
    #[cfg(unix)]
    lines.extend(allocation_count::report());
    lines
}
