//! Numbers that start on a line of the cache. A `Vec` may start halfway through a vector, and every other load is then split.

use std::ops::{Deref, DerefMut};

use num_traits::Zero;

const BYTES_OF_A_LINE: usize = 64;

pub(crate) struct Aligned<V> {
    room: Vec<V>,
    first: usize,
}

impl<V: Clone + Zero> Aligned<V> {
    pub fn zeros(count: usize) -> Self {
        let mut zeros = Self::with_capacity(count);
        zeros.room.resize(zeros.first + count, V::zero());
        zeros
    }

    pub fn of(numbers: &[V]) -> Self {
        let mut copy = Self::with_capacity(numbers.len());
        copy.room.extend_from_slice(numbers);
        copy
    }

    fn with_capacity(count: usize) -> Self {
        let spare = BYTES_OF_A_LINE / size_of::<V>();
        let mut room = Vec::<V>::with_capacity(count + spare);
        // Numbers of some sizes never start on a line. They are left where they are.
        let first = Some(room.as_ptr().align_offset(BYTES_OF_A_LINE)).filter(|&first| first <= spare).unwrap_or(0);
        room.resize(first, V::zero());
        Self { room, first }
    }
}

impl<V> Deref for Aligned<V> {
    type Target = [V];

    #[inline]
    fn deref(&self) -> &[V] {
        &self.room[self.first..]
    }
}

impl<V> DerefMut for Aligned<V> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [V] {
        &mut self.room[self.first..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_are_kept_and_start_on_a_line() {
        for count in 1..20 {
            let numbers = Vec::from_iter((0..count).map(f64::from));
            let aligned = Aligned::of(&numbers);
            assert_eq!((&aligned[..], aligned.as_ptr().addr() % BYTES_OF_A_LINE), (&numbers[..], 0));
        }
    }
}
