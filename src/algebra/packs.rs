//! Loops that multiply complex numbers place by place. A *pack* is as many of them as one instruction takes.
//!
//! Left to itself, the compiler sorts the real parts into one vector and the imaginary parts into another, and back again.
//! That takes longer than the arithmetic. So such a loop is written once as a [`Rule`] on packs. In `f64` a pack is a vector
//! of the processor, and in any other type it is one number.

use std::any::Any;
use std::marker::PhantomData;

use num_complex::{Complex, Complex64};
use pulp::{Simd, WithSimd};

use super::lines::vectorized;
use crate::scalar::{Over, Real, cast, product};

/// The arithmetic of packs.
pub(crate) trait Packs: Copy {
    type Real;
    type Pack: Clone;

    fn sum(self, first: &Self::Pack, second: Self::Pack) -> Self::Pack;
    fn product(self, first: &Self::Pack, second: &Self::Pack) -> Self::Pack;
    fn multiple(self, pack: &Self::Pack, factor: &Self::Real) -> Self::Pack;
}

/// A loop over arrays of one length, of which so many are given and so many are changed. It must be marked `#[inline(always)]`.
pub(crate) trait Rule<const GIVEN: usize, const CHANGED: usize> {
    fn apply<P: Packs>(packs: P, factor: &P::Real, given: [&[P::Pack]; GIVEN], changed: [&mut [P::Pack]; CHANGED]);

    /// Applies the rule at every place.
    fn at_each_place<T: Real>(factor: &T, given: [&[Complex<T>]; GIVEN], changed: [&mut [Complex<T>]; CHANGED])
    where
        Self: Sized,
    {
        let count = changed[0].len();
        assert!(given.iter().all(|array| array.len() == count) && changed.iter().all(|array| array.len() == count));
        let in_f64: Loop<f64, GIVEN, CHANGED> = in_vectors::<Self, GIVEN, CHANGED>;
        match (&in_f64 as &dyn Any).downcast_ref::<Loop<T, GIVEN, CHANGED>>() {
            Some(in_f64) => in_f64(cast(factor), given, changed),
            None => vectorized(
                #[inline(always)]
                || Self::apply(&Singly(PhantomData), factor, given, changed),
            ),
        }
    }
}

type Loop<T, const GIVEN: usize, const CHANGED: usize> = fn(f64, [&[Complex<T>]; GIVEN], [&mut [Complex<T>]; CHANGED]);

/// Packs of one number.
struct Singly<T>(PhantomData<T>);

impl<T: Real> Packs for &Singly<T> {
    type Real = T;
    type Pack = Complex<T>;

    #[inline(always)]
    fn sum(self, first: &Complex<T>, second: Complex<T>) -> Complex<T> {
        Complex::new(second.re + &first.re, second.im + &first.im)
    }

    #[inline(always)]
    fn product(self, first: &Complex<T>, second: &Complex<T>) -> Complex<T> {
        product(first.clone(), second)
    }

    #[inline(always)]
    fn multiple(self, pack: &Complex<T>, factor: &T) -> Complex<T> {
        pack.clone().scaled(factor)
    }
}

/// Packs that fill the vectors of a processor. Only what pulp marks `#[inline(always)]` may be called here. Anything else can
/// stay a call that lacks the processor's instructions, and is then many times slower.
#[derive(Clone, Copy)]
struct Vectors<S>(S);

impl<S: Simd> Packs for Vectors<S> {
    type Real = f64;
    type Pack = S::c64s;

    #[inline(always)]
    fn sum(self, first: &S::c64s, second: S::c64s) -> S::c64s {
        self.0.add_c64s(*first, second)
    }

    #[inline(always)]
    fn product(self, first: &S::c64s, second: &S::c64s) -> S::c64s {
        self.0.mul_c64s(*second, *first)
    }

    #[inline(always)]
    fn multiple(self, pack: &S::c64s, factor: &f64) -> S::c64s {
        let mut multiple = [*pack];
        for part in pulp::bytemuck::cast_slice_mut::<S::c64s, S::f64s>(&mut multiple) {
            *part = self.0.mul_f64s(*part, self.0.splat_f64s(*factor));
        }
        multiple[0]
    }
}

/// A rule with its operands in `f64`.
struct Call<'a, 'b, R, const GIVEN: usize, const CHANGED: usize> {
    rule: PhantomData<R>,
    factor: f64,
    given: [&'a [Complex64]; GIVEN],
    changed: [&'b mut [Complex64]; CHANGED],
}

impl<R: Rule<GIVEN, CHANGED>, const GIVEN: usize, const CHANGED: usize> WithSimd for Call<'_, '_, R, GIVEN, CHANGED> {
    type Output = ();

    /// The places that fill no vector are left to the end.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { factor, given, mut changed, .. } = self;
        let packed = changed.each_mut().map(|array| S::as_mut_simd_c64s(array).0);
        R::apply(Vectors(simd), &factor, given.map(|array| S::as_simd_c64s(array).0), packed);
        let rest = changed.map(|array| S::as_mut_simd_c64s(array).1);
        R::apply(&Singly(PhantomData), &factor, given.map(|array| S::as_simd_c64s(array).1), rest);
    }
}

fn in_vectors<R: Rule<GIVEN, CHANGED>, const GIVEN: usize, const CHANGED: usize>(
    factor: f64,
    given: [&[Complex64]; GIVEN],
    changed: [&mut [Complex64]; CHANGED],
) {
    match pulp::Arch::new() {
        // Without vectors there may be no fused product either, and pulp would emulate it.
        pulp::Arch::Scalar => R::apply(&Singly(PhantomData), &factor, given, changed),
        vectors => vectors.dispatch(Call { rule: PhantomData::<R>, factor, given, changed }),
    }
}

/// Adds a multiple of one array to another.
pub(crate) struct AddMultiple;

impl Rule<1, 1> for AddMultiple {
    #[inline(always)]
    fn apply<P: Packs>(packs: P, factor: &P::Real, [terms]: [&[P::Pack]; 1], [sums]: [&mut [P::Pack]; 1]) {
        for at in 0..sums.len().min(terms.len()) {
            sums[at] = packs.sum(&sums[at], packs.multiple(&terms[at], factor));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{DoubleDouble, Field};

    struct AddProduct;

    impl Rule<2, 1> for AddProduct {
        #[inline(always)]
        fn apply<P: Packs>(packs: P, factor: &P::Real, [a, b]: [&[P::Pack]; 2], [sums]: [&mut [P::Pack]; 1]) {
            for at in 0..sums.len() {
                sums[at] = packs.sum(&sums[at], packs.multiple(&packs.product(&a[at], &b[at]), factor));
            }
        }
    }

    /// Whole numbers, so that every arithmetic is exact.
    fn assert_right<T: Real>() {
        for count in 0..10 {
            let array =
                |seed: i64| Vec::from_iter((0..count).map(|at| Complex::new(T::int(at + seed), T::int(seed - 3 * at))));
            let [a, b, mut sums] = [2, 7, -5].map(array);
            let expected = Vec::from_iter((0..sums.len()).map(|at| (&a[at] * &b[at]).times(3) + &sums[at]));
            AddProduct::at_each_place(&T::int(3), [&a, &b], [&mut sums]);
            assert_eq!(sums, expected);
        }
    }

    #[test]
    fn a_rule_reaches_every_place_with_vectors_and_without() {
        assert_right::<f64>();
        assert_right::<DoubleDouble>();
    }
}
