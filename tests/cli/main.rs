//! Tests of the real binary, one module a topic.

mod archives;
mod changing_files;
mod ci_logs;
mod compressed;
mod diff;
mod directories;
mod docs;
mod encodings;
mod explain;
mod filters;
mod git_ignores;
mod help;
mod in_place;
mod limits;
mod pattern_limits;
mod patterns;
mod pipeline;
mod rows;
mod scraping;
mod search;
mod sections;
mod streams;
mod subjects;
mod support;
mod warnings;
