//! Number types, their traits, and exact conversion from and to text.

mod ball;
mod big_float;
mod double_double;
mod literal;
mod modular;
mod number;
mod primitive;
mod series;
mod symbolic;
mod traits;

pub(crate) use ball::{Ball, rounded_up, upper_bound};
pub use big_float::{BigFloat, Bits, Mp};
pub(crate) use big_float::{Scoped, with_bits};
pub(crate) use double_double::DoubleDouble;
pub use literal::parse_number;
pub(crate) use literal::{Literal, parse_count};
pub(crate) use modular::Modular;
pub use number::Number;
pub(crate) use number::{estimate, largest, log_size, pad, readable, scientific, scientific_towards};
pub(crate) use series::Series;
pub(crate) use symbolic::Symbolic;
pub use traits::{Field, Real};
pub(crate) use traits::{
    Over, add_to, cast, cis, cis_of_float, converted, dot, encloses, largest_exponent, product, rounded_constant,
    sum_and_difference, times_i, turn,
};

/// Derives the by-value, by-reference and assigning operators of a number type from its four
/// `op_assign(&mut self, &Self)` methods.
macro_rules! forward_operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::scalar::forward_operators!([$($generics)*] $type, Add add AddAssign add_assign);
        $crate::scalar::forward_operators!([$($generics)*] $type, Sub sub SubAssign sub_assign);
        $crate::scalar::forward_operators!([$($generics)*] $type, Mul mul MulAssign mul_assign);
        $crate::scalar::forward_operators!([$($generics)*] $type, Div div DivAssign div_assign);
    };
    ([$($generics:tt)*] $type:ty, $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl<$($generics)*> std::ops::$Assign for $type {
            #[inline]
            fn $assign(&mut self, other: Self) {
                std::ops::$Assign::$assign(self, &other);
            }
        }
        impl<$($generics)*> std::ops::$Op<&$type> for $type {
            type Output = Self;
            #[inline]
            fn $op(mut self, other: &Self) -> Self {
                std::ops::$Assign::$assign(&mut self, other);
                self
            }
        }
        impl<$($generics)*> std::ops::$Op for $type {
            type Output = Self;
            #[inline]
            fn $op(self, other: Self) -> Self {
                std::ops::$Op::$op(self, &other)
            }
        }
    };
}
pub(crate) use forward_operators;

/// Implements what num-complex asks of a [`Real`] beyond the field operations.
macro_rules! complex_ready {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> std::ops::RemAssign<&$type> for $type {
            fn rem_assign(&mut self, other: &Self) {
                *self = Self::from_float(&(self.to_float() % other.to_float()));
            }
        }
        $crate::scalar::forward_operators!([$($generics)*] $type, Rem rem RemAssign rem_assign);
        impl<$($generics)*> num_traits::Num for $type {
            type FromStrRadixErr = $crate::error::Error;
            fn from_str_radix(text: &str, radix: u32) -> $crate::error::Result<Self> {
                if radix != 10 {
                    $crate::error::bail!(Invalid, "numbers are read in base 10, not {radix}");
                }
                Ok(Self::from_rational(&$crate::scalar::parse_number(text)?))
            }
        }
    };
}
pub(crate) use complex_ready;

#[cfg(test)]
mod tests;
