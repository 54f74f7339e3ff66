//! The operations on 32 bytes that the filters are written in.

pub(crate) const LANES: usize = 32;

/// Proof that the processor has some set of instructions, and the way to use them.
///
/// Code that is generic over it must be `#[inline(always)]` up to a call of [`Vector::run`]: only there is the
/// compiler allowed to use those instructions.
pub(crate) trait Vector: Copy {
    type Bytes: Copy;

    /// Whether an operation is one instruction, not a loop over the bytes.
    const IS_NATIVE: bool;

    /// Calls `work` in a function of its own that is compiled for these instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn load(self, bytes: &[u8; LANES]) -> Self::Bytes;
    fn to_array(self, bytes: Self::Bytes) -> [u8; LANES];
    fn splat(self, byte: u8) -> Self::Bytes;
    /// A table for [`Vector::lookup`].
    fn table(self, entries: &[u8; 16]) -> Self::Bytes;
    /// The entry for each byte's low four bits, or 0 for a byte whose top bit is set.
    fn lookup(self, table: Self::Bytes, bytes: Self::Bytes) -> Self::Bytes;
    fn high_nibbles(self, bytes: Self::Bytes) -> Self::Bytes;
    /// All ones in each byte that is equal.
    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn reverse(self, bytes: Self::Bytes) -> Self::Bytes;
    /// A bit for each byte that is below its `low`, or more than its `width` above that.
    fn outside(self, bytes: Self::Bytes, low: Self::Bytes, width: Self::Bytes) -> u32;
    /// The top bit of each byte.
    fn mask(self, bytes: Self::Bytes) -> u32;
    /// The low bits of `bits`, moved in order to the places of the ones in `places`.
    fn deposit(self, bits: u64, places: u64) -> u64;

    /// Asks for the bytes at `at`, which need not be in `text`, to be brought into the cache. A mapped file comes from memory.
    #[inline(always)]
    fn prefetch(self, _text: &[u8], _at: usize) {}

    /// The 32 bytes at `at`, with zeros for those past the end of `text`.
    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> Self::Bytes {
        match text.get(at..at + LANES).and_then(<[u8]>::first_chunk) {
            Some(bytes) => self.load(bytes),
            None => self.load(&padded(text, at)),
        }
    }

    /// A bit for each byte that is not 0.
    #[inline(always)]
    fn nonzero(self, bytes: Self::Bytes) -> u32 {
        !self.mask(self.equal(bytes, self.splat(0)))
    }
}

#[cold]
fn padded(text: &[u8], at: usize) -> [u8; LANES] {
    let rest = text.get(at..).unwrap_or_default();
    let mut bytes = [0; LANES];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}
