//! Keeps exact translations of a pattern apart from loose ones.
//!
//! A *loose* translation matches wherever the original does, and perhaps elsewhere. That is enough to rule places out, but
//! its negation matches too little. So whatever negates takes an [`Exact`], which only [`Translator::track`] can make.

use std::ops::Deref;

/// A translation in which nothing was loosened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exact<T>(T);

impl<T> Deref for Exact<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A translation, and how far it can be trusted.
#[derive(Debug)]
pub(crate) enum Approximation<T> {
    Exact(Exact<T>),
    Loose(T),
}

impl<T> Approximation<T> {
    pub fn is_exact(&self) -> bool {
        matches!(self, Approximation::Exact(_))
    }

    /// The translation, for a use in which matching too much is harmless.
    pub fn loose(&self) -> &T {
        let (Approximation::Exact(Exact(value)) | Approximation::Loose(value)) = self;
        value
    }

    /// As [`Approximation::loose`], by value.
    pub fn into_loose(self) -> T {
        let (Approximation::Exact(Exact(value)) | Approximation::Loose(value)) = self;
        value
    }
}

impl<T> Approximation<Option<T>> {
    pub fn transpose(self) -> Option<Approximation<T>> {
        match self {
            Approximation::Exact(Exact(value)) => value.map(Exact).map(Approximation::Exact),
            Approximation::Loose(value) => value.map(Approximation::Loose),
        }
    }
}

/// Whether a [`Translator`] has loosened anything in the part that it is working on.
#[derive(Default)]
pub(crate) struct Precision {
    is_loose: bool,
}

/// Something that translates a pattern part by part, and may loosen a part that it cannot express.
pub(crate) trait Translator: Sized {
    fn precision(&mut self) -> &mut Precision;

    /// Records that the current part, and so every part around it, matches more than the original.
    fn loosen(&mut self) {
        self.precision().is_loose = true;
    }

    fn loosen_if(&mut self, condition: bool) {
        self.precision().is_loose |= condition;
    }

    /// Translates one part, and tells whether that part is exact.
    fn track<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> Approximation<T> {
        let outer = std::mem::take(self.precision());
        let value = translate(self);
        let is_loose = self.precision().is_loose;
        self.loosen_if(outer.is_loose);
        if is_loose { Approximation::Loose(value) } else { Approximation::Exact(Exact(value)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Translator for Precision {
        fn precision(&mut self) -> &mut Precision {
            self
        }
    }

    #[test]
    fn a_loose_part_makes_the_parts_around_it_loose_but_not_its_siblings() {
        let whole = Precision::default().track(|translator| {
            let first = translator.track(Precision::loosen);
            let second = translator.track(|_| ());
            (first.is_exact(), second.is_exact())
        });
        assert!(!whole.is_exact());
        assert_eq!(whole.into_loose(), (false, true));
    }
}
