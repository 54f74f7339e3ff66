//! Refuses patterns that are within the limit on their text, but that this process has no room to compile.
//!
//! Running out would take seconds and could not name the cause, so the question is asked beforehand. The estimate is a
//! usual figure and no bound: a pattern that needs more ends as any failed allocation does.

use anyhow::{Result, bail};

/// Bytes of memory for each byte of a pattern.
const PER_LETTER: u64 = 100;
const PER_OPERATOR: u64 = 300;
const PER_PATTERN: u64 = 600;
/// A need below this is not worth the system calls.
const UNCHECKED_BYTES: u64 = 128 << 20;

/// About the memory that the patterns in `text`, one a line, take to compile.
pub fn estimate(text: &[u8], is_literal: bool) -> u64 {
    let cost = |byte: &u8| match byte {
        b'\n' => PER_PATTERN,
        b'\\' | b'(' | b'[' | b'{' | b'|' | b'*' | b'+' | b'?' if !is_literal => PER_OPERATOR,
        _ => PER_LETTER,
    };
    text.iter().map(cost).sum()
}

pub fn check(bytes: u64) -> Result<()> {
    if bytes > UNCHECKED_BYTES && !(can_reserve(bytes) && container_limit().is_none_or(|limit| bytes <= limit)) {
        bail!(
            "the patterns need about {} MiB to compile, which is over the limit on this process's memory; \
             search for them in several runs",
            bytes >> 20
        );
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::memory::prime_heap_with_large_pages(bytes);
    Ok(())
}

/// The memory is never touched, so asking for it costs nothing.
fn can_reserve(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    is_granted
}

/// A Linux container grants any request, and kills the process once it uses too much.
fn container_limit() -> Option<u64> {
    std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok()
}
