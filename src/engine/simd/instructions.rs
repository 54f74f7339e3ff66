//! The choice of vector instructions.

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2;
use super::portable::Portable;

/// One implementation of [`Vector`](super::Vector), chosen at run time.
#[derive(Clone, Copy)]
pub(crate) enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    Portable(Portable),
}

impl Instructions {
    pub const PORTABLE: Instructions = Instructions::Portable(Portable);

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) => "AVX2",
            Instructions::Portable(_) => "none (portable code)",
        }
    }

    /// Whether an operation on a vector is one instruction, not a loop over its bytes.
    pub fn is_native(self) -> bool {
        !matches!(self, Instructions::Portable(_))
    }

    pub fn best() -> Instructions {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Avx2::detect() {
            return Instructions::Avx2(avx2);
        }
        Instructions::PORTABLE
    }
}

/// Evaluates `$work` with `$vector` bound to the implementation in `$instructions`.
macro_rules! with_vector {
    ($instructions:expr, $vector:ident => $work:expr) => {
        match $instructions {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Instructions::Avx2($vector) => $work,
            $crate::simd::Instructions::Portable($vector) => $work,
        }
    };
}
pub(crate) use with_vector;
