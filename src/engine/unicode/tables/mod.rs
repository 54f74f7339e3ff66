//! Unicode data as plain sorted arrays, which cost nothing at start-up. `python3.13 generate.py` remakes them.

#[rustfmt::skip]
pub(super) mod case;
#[rustfmt::skip]
pub(super) mod categories;
#[rustfmt::skip]
pub(super) mod classes;
