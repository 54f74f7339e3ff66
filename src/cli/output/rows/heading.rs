//! On a terminal, the path, job and section of rows are printed once above them, where they would fill most of each.

use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

/// An empty line comes before each heading. It is dropped from the very start of the output.
pub const GAP: &[u8] = b"\n";

/// The heading of an input's last row. Its rows must be made in order.
#[derive(Default)]
pub struct Heading(Option<Vec<Vec<u8>>>);

impl Heading {
    /// Prints the heading that is made of `parts`, unless the last row has it too.
    pub(super) fn change_to<'a>(
        &mut self,
        parts: impl Iterator<Item = &'a [u8]> + Clone,
        palette: &Palette,
        out: &mut Out,
    ) {
        if !self.0.as_ref().is_some_and(|last| last.iter().map(Vec::as_slice).eq(parts.clone())) {
            self.0 = Some(parts.clone().map(Vec::from).collect());
            out.push(GAP);
            print(parts, palette, out);
        }
    }
}

/// Without `parts` there is no line.
pub(super) fn print<'a>(parts: impl Iterator<Item = &'a [u8]>, palette: &Palette, out: &mut Out) {
    let mut parts = parts.peekable();
    if parts.peek().is_some() {
        out.separated(parts, b": ", |out, part| palette.paint(out, Ink::Path, |out| out.push(part)));
        out.byte(b'\n');
    }
}
