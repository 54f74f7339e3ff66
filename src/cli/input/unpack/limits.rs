//! Limits on what a small input can cost.

/// The most past text that a stream may ask us to keep. No preset of `xz` or `zstd` needs more.
pub(super) const MOST_WINDOW: u32 = 128 << 20;
