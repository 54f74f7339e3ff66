//! Tests of the library.

mod budget;
mod cases;
#[path = "../../src/engine/tests/generator.rs"]
mod generator;
mod library;
mod pattern_limits;
mod python3;
mod sets;
#[path = "../common/skip.rs"]
mod skip;
