//! Tests of the library.

mod accelerators;
mod linear_time;
mod random;
