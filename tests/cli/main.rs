//! Tests of the real binary, one module a topic.

mod archives;
mod changing_files;
mod ci_logs;
mod comparisons;
mod compressed;
mod cut_off;
mod debug;
mod diff;
mod directories;
mod docs;
mod encodings;
mod explain;
mod filters;
mod gates;
mod git_ignores;
mod help;
mod hooks;
mod in_place;
mod limits;
mod memory;
mod names;
mod notices;
mod odd_logs;
mod pattern_limits;
mod patterns;
mod pipeline;
#[cfg(unix)]
mod prompts;
mod redact;
mod rows;
mod rules;
mod scraping;
mod search;
mod sections;
#[cfg(target_os = "linux")]
#[path = "../common/skip.rs"]
mod skip;
mod streams;
mod subjects;
mod support;
mod system;
mod warnings;
mod whole;
mod windows;
