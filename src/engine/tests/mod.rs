//! Tests of the engine as a whole that need its inside: the tree, for the `reference` matcher, and the counters.
//!
//! A `comparison` runs one query on every path through the engine. `exhaustive` does so for all small patterns, and
//! `properties` for larger, random ones from the `generator`, and `idioms` for those with a shortcut. `linearity` counts the
//! work on hostile subjects. `sets` has random rules with literals, as one alternation and as a ranked list. `choices`
//! checks what the strategy chooses, and `native` what native code does in ways of its own.

#[cfg(test)]
mod choices;
mod comparison;
#[cfg(test)]
mod exhaustive;
#[cfg(test)]
mod generator;
#[cfg(test)]
mod idioms;
#[cfg(test)]
mod linearity;
#[cfg(test)]
mod native;
#[cfg(test)]
mod paths;
#[cfg(test)]
mod properties;
mod reference;
#[cfg(test)]
mod sets;
#[cfg(test)]
mod streams;

#[cfg(fuzzing)]
pub use comparison::Case;
