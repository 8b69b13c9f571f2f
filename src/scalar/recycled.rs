//! An MPFR float whose memory is used again. Generic code copies its operands freely, and the allocator would otherwise take
//! a quarter of the time.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use rug::Float;

/// A thread keeps so many floats for later, which is more than any expression has alive at once.
const MOST_SPARES: usize = 256;

thread_local! {
    static SPARES: RefCell<Vec<Float>> = const { RefCell::new(Vec::new()) };
}

/// It is empty only while it is being dropped.
pub(super) struct Recycled(Option<Float>);

impl Recycled {
    /// A float of this width, with any value.
    #[inline]
    pub fn of_width(bits: u32) -> Self {
        // A thread that is ending has no spares.
        let spare = SPARES.try_with(|spares| spares.borrow_mut().pop()).ok().flatten();
        Self(Some(spare.filter(|spare| spare.prec() == bits).unwrap_or_else(|| Float::new(bits))))
    }
}

impl Drop for Recycled {
    #[inline]
    fn drop(&mut self) {
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() < MOST_SPARES {
                spares.extend(self.0.take());
            }
        });
    }
}

impl Deref for Recycled {
    type Target = Float;

    #[inline]
    fn deref(&self) -> &Float {
        self.0.as_ref().expect("it has not been dropped")
    }
}

impl DerefMut for Recycled {
    #[inline]
    fn deref_mut(&mut self) -> &mut Float {
        self.0.as_mut().expect("it has not been dropped")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spare_of_another_width_is_not_used_and_few_are_kept() {
        drop(Vec::from_iter((0..2 * MOST_SPARES).map(|_| Recycled::of_width(64))));
        assert_eq!(SPARES.with_borrow(Vec::len), MOST_SPARES);
        let alive = [64, 200, 63].map(Recycled::of_width);
        assert_eq!(alive.each_ref().map(|float| float.prec()), [64, 200, 63]);
        assert_eq!(SPARES.with_borrow(Vec::len), MOST_SPARES - alive.len());
    }
}
