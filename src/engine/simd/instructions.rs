//! The choice of vector instructions.

use std::sync::OnceLock;

use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, halves::Halves, ssse3::Ssse3};
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use super::{halves::Halves, neon::Neon};

/// The environment variable that caps the choice.
const CAP_VARIABLE: &str = "PYRE_SIMD";
/// Its values, and the widest registers that each allows, in bytes.
const CAPS: [(&str, usize); 5] = [("avx512", 64), ("avx2", 32), ("ssse3", 16), ("neon", 16), ("portable", 0)];

/// One implementation of [`Vector`](super::Vector), chosen at run time.
#[derive(Clone, Copy)]
pub(crate) enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx2<Avx512>),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Ssse3(Halves<Ssse3>),
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon(Halves<Neon>),
    Portable(Portable),
}

#[cfg(any(test, fuzzing))]
thread_local! {
    static FORCED: std::cell::Cell<Option<Instructions>> = const { std::cell::Cell::new(None) };
}

impl Instructions {
    pub const PORTABLE: Instructions = Instructions::Portable(Portable);

    pub fn name(self) -> &'static str {
        self.name_and_width().0
    }

    /// The bytes in a register, or 0 for portable code.
    pub fn width(self) -> usize {
        self.name_and_width().1
    }

    fn name_and_width(self) -> (&'static str, usize) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(_) => ("AVX-512", 64),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) => ("AVX2", 32),
            #[cfg(target_arch = "x86_64")]
            Instructions::Ssse3(_) => ("SSSE3", 16),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Instructions::Neon(_) => ("NEON", 16),
            Instructions::Portable(_) => ("none (portable code)", 0),
        }
    }

    /// Whether an operation on a vector is one instruction, not a loop over its bytes.
    pub fn is_native(self) -> bool {
        !matches!(self, Instructions::Portable(_))
    }

    /// All that the processor has, the best first.
    pub fn available() -> impl Iterator<Item = Instructions> {
        let all = [
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Instructions::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Instructions::Avx2),
            #[cfg(target_arch = "x86_64")]
            Ssse3::detect().map(Halves).map(Instructions::Ssse3),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Some(Instructions::Neon(Halves(Neon))),
            Some(Instructions::PORTABLE),
        ];
        all.into_iter().flatten()
    }

    /// The best that the processor has and `PYRE_SIMD` allows. A value that is not known caps nothing.
    pub fn best() -> Instructions {
        static BEST: OnceLock<Instructions> = OnceLock::new();
        #[cfg(any(test, fuzzing))]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        *BEST.get_or_init(|| {
            let cap = cap().unwrap_or(usize::MAX);
            Instructions::available().find(|one| one.width() <= cap).unwrap_or(Instructions::PORTABLE)
        })
    }

    /// Its name for a report, which also tells if `PYRE_SIMD` was not understood.
    pub fn description(self) -> String {
        let (name, values) = (self.name(), CAPS.map(|cap| cap.0).join(", "));
        match cap() {
            Some(_) => name.to_owned(),
            None => format!("{name} ({CAP_VARIABLE} is ignored: it must be one of {values})"),
        }
    }

    /// Calls `work`, in which these count as the best on this thread.
    #[cfg(any(test, fuzzing))]
    pub fn forced<R>(self, work: impl FnOnce() -> R) -> R {
        let before = FORCED.replace(Some(self));
        let result = work();
        FORCED.set(before);
        result
    }
}

/// The widest registers that `PYRE_SIMD` allows, or `None` if its value is not known.
fn cap() -> Option<usize> {
    match std::env::var_os(CAP_VARIABLE).filter(|value| !value.is_empty()) {
        Some(value) => CAPS.iter().find(|cap| value.eq_ignore_ascii_case(cap.0)).map(|cap| cap.1),
        None => Some(usize::MAX),
    }
}

/// Evaluates `$work` with `$vector` bound to the implementation in `$instructions`.
macro_rules! with_vector {
    ($instructions:expr, $vector:ident => $work:expr) => {
        match $instructions {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Instructions::Avx512($vector) => $work,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Instructions::Avx2($vector) => $work,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Instructions::Ssse3($vector) => $work,
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            $crate::simd::Instructions::Neon($vector) => $work,
            $crate::simd::Instructions::Portable($vector) => $work,
        }
    };
}
pub(crate) use with_vector;
