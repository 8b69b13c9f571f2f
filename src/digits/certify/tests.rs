//! The rules that choose the effort of a certified run.

use super::*;
use EigenArithmetic::{DoubleDouble, Working};

/// At k = 4 on a perturbed mesh, with five unknowns a cell.
fn perturbed(flux: &str, cells: u64) -> Case {
    Case::with(&[("mesh", "perturbed"), ("flux", flux)], 4, cells)
}

#[test]
fn the_size_of_a_decomposition_is_limited_by_its_bits() {
    let admitted = |eigen| move |(cells, bits)| admits(&perturbed("1/2,0,0", cells), eigen, bits);
    assert_eq!([(200, 1024), (200, 1025), (100, 4096)].map(admitted(DoubleDouble)), [true, false, true]);
    assert_eq!([(50, 512), (51, 128), (25, 1448), (25, 1449)].map(admitted(Working)), [true, false, true, false]);
}

#[test]
fn balls_need_more_bits_than_floats() {
    assert_eq!(["1/2,0,0", "0,0,0"].map(|flux| bits_lost_by_balls(&perturbed(flux, 7))), [32, 46]);
    let scales = Scales { amplitude: estimate(1), stiffness: estimate(100), smallest_error: estimate(1) };
    assert_eq!(evolution_bits(&scales, 3), 17 + 14);
    // A confirmed run of these scales has 63 bits.
    let width = |bits| first_effort(&perturbed("1/2,0,0", 7), &scales, 3, bits).unwrap().bits;
    assert_eq!([None, Some(80)].map(width), [127, 80]);
}

#[test]
fn a_decomposition_is_in_mpfr_where_that_is_quick_or_needed() {
    let eigen = |(cells, digits, bits)| Certifier::new(perturbed("1/2,0,0", cells), digits, bits).unwrap().effort.eigen;
    assert_eq!([(20, 3, None), (21, 3, Some(200)), (21, 30, None)].map(eigen), [Working; 3]);
    assert_eq!([(21, 3, None), (51, 30, None)].map(eigen), [DoubleDouble; 2]);
}

#[test]
fn the_bits_grow_ninefold_at_most_and_only_if_they_fall_short() {
    let certifier = |bits| Certifier::new(Case::with(&[], 2, 8), 3, bits).unwrap();
    let free = certifier(None);
    let fixed = certifier(Some(100));
    let short = Shortfall { bits: true, ..Shortfall::default() };
    let grows_from = |bits| free.next_effort(Effort { bits, ..free.effort }, short).is_some();
    let last = (9 * free.effort.bits - 1) / 2;
    assert_eq!([last, last + 1].map(grows_from), [true, false]);
    assert_eq!(
        [free.next_effort(free.effort, Shortfall::default()), fixed.next_effort(fixed.effort, short)],
        [None; 2]
    );
}

#[test]
fn a_value_is_settled_with_all_its_digits_and_two_more_or_when_negligible() {
    let is_settled = |bounds: [f64; 2]| certified(&bounds.map(estimate), 3, &estimate(1e-9)).1;
    assert_eq!([[2.0, 2.000019], [2.0, 2.000021], [2.124999, 2.125001]].map(is_settled), [true, false, false]);
    assert_eq!([[0.0, 0.9e-9], [0.0, 1.1e-9]].map(is_settled), [true, false]);
}

#[test]
fn the_decomposition_is_blamed_for_a_width_near_its_bound() {
    let blamed = |widths: &[f64]| {
        let found = shortfall(widths.iter().map(estimate).collect(), vec![estimate(2), estimate(3)]);
        (found.bits, found.eigen)
    };
    assert_eq!(
        [blamed(&[]), blamed(&[1.0, 4999.0]), blamed(&[5001.0, 1.0])],
        [(false, false), (false, true), (true, false)]
    );
    assert!(shortfall(vec![estimate(f64::INFINITY)], vec![estimate(f64::INFINITY)]).bits);
}
