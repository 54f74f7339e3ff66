//! Tests of the real binary, one module a topic.

mod directories;
mod explain;
mod filters;
mod help;
mod limits;
mod patterns;
mod pipeline;
mod rows;
mod search;
mod subjects;
mod support;
