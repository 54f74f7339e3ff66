//! Tests whether the text after a literal can go on as its rule does, in a few dozen cycles and with nothing compiled.
//!
//! A bit marks each of the next 64 positions that the parts so far can end at. After `key` in `key_id = 7`, the run `\w*`
//! turns the mark at 0 into marks at 0 to 3, a space leaves only the one at 4, and so on. If no mark is left, the rule cannot
//! match here. If one reaches the window's end or a byte beyond ASCII, it may.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::analysis::{BytePatterns, Part};
use crate::simd::{ByteTable, Vector, Vector64};

/// The bytes before which `$` can hold, whatever the separator.
const LINE_ENDS: [u8; 3] = [b'\n', b'\r', 0];

pub(super) struct Tails {
    pub patterns: BytePatterns,
    /// One for each of their classes.
    classes: Vec<ByteTable>,
    line_ends: ByteTable,
}

/// The 64 bytes after a literal.
#[derive(Clone, Copy)]
struct Lookahead<V: Vector> {
    wide: V::By64,
    bytes: <V::By64 as Vector64>::Bytes,
    /// The bit of the first position that is not known.
    limit: u64,
}

impl<V: Vector> Lookahead<V> {
    #[inline(always)]
    fn members(&self, table: &ByteTable) -> u64 {
        self.wide.bits(self.wide.ascii_members(&table.matrix, self.bytes)) & (self.limit - 1)
    }
}

/// The bits from the one at `position` up.
#[inline(always)]
fn bits_from(position: u32) -> u64 {
    u64::MAX.checked_shl(position).unwrap_or(0)
}

impl Tails {
    pub fn new(patterns: BytePatterns) -> Tails {
        let classes = patterns.classes.iter().map(|class| ByteTable::new(class.bytes)).collect();
        Tails { patterns, classes, line_ends: ByteTable::new(LINE_ENDS.into_iter().collect()) }
    }

    /// False if `parts` cannot match at `at`.
    #[inline(always)]
    pub fn may_match<V: Vector>(&self, v: V, parts: &[Part], text: &[u8], at: usize) -> bool {
        let (wide, bytes) = (v.by_64(), v.by_64().load_at(text, at));
        let unknown = wide.bits(wide.high(bytes)) | 1 << 63;
        let window = Lookahead::<V> { wide, bytes, limit: unknown & unknown.wrapping_neg() };
        self.marks_after(&window, parts) != Continue(0)
    }

    /// It breaks if it cannot tell.
    #[inline(always)]
    fn marks_after<V: Vector>(&self, window: &Lookahead<V>, parts: &[Part]) -> ControlFlow<(), u64> {
        let mut marks = 1;
        for &part in parts {
            marks = match part {
                _ if marks == 0 => break,
                Part::Alternation(id) => {
                    let mut all = 0;
                    for branch in &self.patterns.alternations[id as usize] {
                        let mut own = marks;
                        for &part in branch {
                            own = if own == 0 { break } else { self.step(window, part, own)? };
                        }
                        all |= own;
                    }
                    all
                }
                _ => self.step(window, part, marks)?,
            };
        }
        Continue(marks)
    }

    #[inline(always)]
    fn step<V: Vector>(&self, window: &Lookahead<V>, part: Part, marks: u64) -> ControlFlow<(), u64> {
        debug_assert!(marks != 0);
        match part {
            _ if marks >= window.limit => Break(()),
            Part::Byte(byte @ ..=0xFF) => {
                let wide = window.wide;
                Continue((marks & wide.bits(wide.equal(window.bytes, wide.splat(byte as u8)))) << 1)
            }
            Part::Byte(class) => Continue((marks & window.members(&self.classes[class as usize])) << 1),
            // The bounds count from the first mark and from the last, which is exact for one mark.
            Part::Run { class, min, max } => {
                let members = window.members(&self.classes[class as usize]);
                let reached = ((marks & members) + members) ^ members | marks;
                let reached = reached & !bits_from((marks.ilog2() + 1).saturating_add(max));
                if reached >= window.limit {
                    return Break(());
                }
                Continue(reached & bits_from(marks.trailing_zeros().saturating_add(min)))
            }
            Part::End => Continue(marks & window.members(&self.line_ends)),
            Part::Start => Continue(marks),
            Part::Alternation(_) => Break(()),
        }
    }
}
