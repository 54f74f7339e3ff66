//! Tests of the library.

mod accelerators;
mod cases;
mod comparison;
mod library;
mod linear_time;
mod pattern_limits;
mod python3;
mod random;
