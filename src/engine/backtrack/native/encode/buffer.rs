//! Holds machine code while it is written: its sections, its constants, and the jumps whose targets come later.

use foldhash::HashMap;

/// Constants are aligned for the widest vector.
const ALIGNMENT: usize = 32;
/// A conditional jump of AArch64 reaches no further. That is room for a pattern of some thousands of instructions.
const MAX_BYTES: usize = 1 << 20;

/// A place in the code, which may be named before it is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::backtrack::native) struct Label(u32);

impl Label {
    /// The place of the first constant.
    pub const CONSTANTS: Label = Label(u32::MAX);
}

/// Writes the distance to a label into the four bytes from which that distance is counted.
pub(super) type Patch = fn(&mut [u8; 4], i32);

#[derive(Clone, Copy)]
struct Place {
    section: usize,
    offset: usize,
}

/// The finished code has the constants first, then the usual path, then the rare paths that branch off it, then theirs.
#[derive(Default)]
pub(in crate::backtrack::native) struct Buffer {
    constants: Vec<u8>,
    constant_offsets: HashMap<Vec<u8>, i32>,
    sections: Vec<Vec<u8>>,
    /// The section being written.
    section: usize,
    labels: Vec<Option<Place>>,
    references: Vec<(Place, Label, Patch)>,
}

impl Buffer {
    pub fn new_label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() as u32 - 1)
    }

    /// Gives `label` the place of the next instruction.
    pub fn bind(&mut self, label: Label) {
        let place = self.place();
        self.labels[label.0 as usize] = Some(place);
    }

    /// What follows, up to [`Buffer::end_rare_path`], is kept out of the way of the present path.
    pub fn begin_rare_path(&mut self) {
        self.section += 1;
    }

    pub fn end_rare_path(&mut self) {
        self.section -= 1;
    }

    /// Where these bytes are, counted from the first constant.
    pub fn constant(&mut self, bytes: &[u8]) -> i32 {
        debug_assert!(bytes.len().is_multiple_of(ALIGNMENT));
        if let Some(&offset) = self.constant_offsets.get(bytes) {
            return offset;
        }
        let offset = self.constants.len() as i32;
        self.constants.extend_from_slice(bytes);
        self.constant_offsets.insert(bytes.to_vec(), offset);
        offset
    }

    pub(super) fn emit(&mut self, bytes: &[u8]) {
        let Place { section, .. } = self.place();
        self.sections[section].extend_from_slice(bytes);
    }

    /// Emits four bytes, which `patch` completes once the place of `label` is known.
    pub(super) fn emit_reference(&mut self, bytes: [u8; 4], label: Label, patch: Patch) {
        let place = self.place();
        self.references.push((place, label, patch));
        self.emit(&bytes);
    }

    fn place(&mut self) -> Place {
        if self.sections.len() <= self.section {
            self.sections.resize(self.section + 1, Vec::new());
        }
        Place { section: self.section, offset: self.sections[self.section].len() }
    }

    /// The finished code, and the offsets of `wanted` in it. `None` if it is too large.
    pub fn finish<const N: usize>(&mut self, wanted: [Label; N]) -> Option<(Vec<u8>, [usize; N])> {
        let (mut code, mut starts) = (std::mem::take(&mut self.constants), Vec::new());
        for section in &self.sections {
            starts.push(code.len());
            code.extend_from_slice(section);
        }
        (code.len() < MAX_BYTES).then_some(())?;
        let offset_of = |place: Place| starts[place.section] + place.offset;
        let target = |label: Label| match label {
            Label::CONSTANTS => 0,
            _ => offset_of(self.labels[label.0 as usize].expect("every label that is used is bound")),
        };
        for &(place, label, patch) in &self.references {
            let from = offset_of(place);
            patch(code[from..].first_chunk_mut()?, target(label) as i32 - from as i32);
        }
        Some((code, wanted.map(target)))
    }
}
