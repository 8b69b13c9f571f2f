//! MPFR floats whose width belongs to the type, so that `zero()` is as wide as everything else.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::{Assign, Float, Rational};

use super::traits::{Field, Real};
use super::{complex_ready, forward_operators};

/// An MPFR float with `BITS` bits.
///
/// ```
/// use uwdg::{Mp, Real};
///
/// let pi = Mp::<256>::pi();
/// assert_eq!(format!("{pi:.30}"), "3.14159265358979323846264338328");
/// ```
pub type Mp<const BITS: u32> = BigFloat<Bits<BITS>>;

/// An MPFR float of the width `W`. Name it as [`Mp`].
pub struct BigFloat<W>(Float, PhantomData<W>);

/// The width of an [`Mp`].
pub struct Bits<const BITS: u32>;

/// Where a [`BigFloat`] finds its width.
pub trait Width: Send + Sync + 'static {
    /// The bits of the significand.
    fn bits() -> u32;
}

impl<const BITS: u32> Width for Bits<BITS> {
    fn bits() -> u32 {
        const { assert!(BITS >= 8, "Mp needs at least 8 bits") };
        BITS
    }
}

/// A float as wide as the enclosing [`with_bits`] says: one compiled solver serves every width
/// that is chosen at run time.
pub(crate) type Scoped = BigFloat<ScopedWidth>;

pub(crate) struct ScopedWidth;

thread_local! {
    static SCOPED_BITS: Cell<Option<u32>> = const { Cell::new(None) };
}

impl Width for ScopedWidth {
    fn bits() -> u32 {
        // No default: on a thread that `with_bits` did not set up, a guess would lose digits silently.
        SCOPED_BITS.get().expect("Scoped floats exist only inside with_bits")
    }
}

/// Runs `work` with [`Scoped`] floats of the given width. `work` must stay on this thread.
pub(crate) fn with_bits<R>(bits: u32, work: impl FnOnce() -> R) -> R {
    /// Puts the outer width back when it is dropped, also in a panic.
    struct Restore(Option<u32>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SCOPED_BITS.set(self.0);
        }
    }
    let _outer = Restore(SCOPED_BITS.replace(Some(bits)));
    work()
}

impl<W: Width> BigFloat<W> {
    fn new<S>(source: S) -> Self
    where
        Float: Assign<S>,
    {
        Self(Float::with_val(W::bits(), source), PhantomData)
    }

    /// The value, with no copy.
    pub(crate) fn as_float(&self) -> &Float {
        &self.0
    }

    fn map(self, change: impl FnOnce(Float) -> Float) -> Self {
        Self(change(self.0), PhantomData)
    }
}

impl<W> Clone for BigFloat<W> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<W> PartialEq for BigFloat<W> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<W> PartialOrd for BigFloat<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.partial_cmp(&other.0)
    }
}

macro_rules! delegate {
    (format $($Trait:ident)*) => {$(
        impl<W> fmt::$Trait for BigFloat<W> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$Trait::fmt(&self.0, f)
            }
        }
    )*};
    (assign $($Trait:ident $method:ident)*) => {$(
        impl<W> $Trait<&Self> for BigFloat<W> {
            fn $method(&mut self, other: &Self) {
                self.0.$method(&other.0);
            }
        }
    )*};
}
delegate!(format Debug Display LowerExp);
delegate!(assign AddAssign add_assign SubAssign sub_assign MulAssign mul_assign DivAssign div_assign);
forward_operators!([W: Width] BigFloat<W>);
complex_ready!([W: Width] BigFloat<W>);

impl<W: Width> Neg for BigFloat<W> {
    type Output = Self;
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl<W: Width> Zero for BigFloat<W> {
    fn zero() -> Self {
        Self(Float::new(W::bits()), PhantomData)
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<W: Width> One for BigFloat<W> {
    fn one() -> Self {
        Self::new(1u32)
    }
}

impl<W: Width> Field for BigFloat<W> {
    fn from_rational(value: &Rational) -> Self {
        Self::new(value)
    }
    fn magnitude(&self) -> f64 {
        self.0.get_exp().map_or(f64::NEG_INFINITY, f64::from)
    }
    fn int(n: i64) -> Self {
        Self::new(n)
    }
    fn times(self, n: i64) -> Self {
        self.map(|x| x * n)
    }
    fn over(self, n: i64) -> Self {
        self.map(|x| x / n)
    }
}

impl<W: Width> Real for BigFloat<W> {
    fn bits() -> u32 {
        W::bits()
    }
    fn to_float(&self) -> Float {
        self.0.clone()
    }
    fn from_float(value: &Float) -> Self {
        Self::new(value)
    }
    fn sqrt(self) -> Self {
        self.map(Float::sqrt)
    }
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.0.sin_cos(Float::new(W::bits()));
        (Self(sin, PhantomData), Self(cos, PhantomData))
    }
    fn abs(self) -> Self {
        self.map(Float::abs)
    }
}
