use rug::Rational;

use super::bounds::Gram;
use super::*;

use crate::problem::Flux;
use crate::scalar::{Field, Real, Scoped, with_bits};

#[test]
fn the_bounds_hold_for_any_phases() {
    let bounds = |steady: [i64; 2], drift: [i64; 2], modes: &[[i64; 2]]| {
        with_bits(128, || {
            let vector = |entries: &[i64; 2]| entries.map(Scoped::int).to_vec();
            let gram = Gram::new(&vector(&steady), &vector(&drift), &modes.iter().map(vector).collect::<Vec<_>>());
            gram.squared_bounds(&Scoped::int(2), false).map(|square| square.sqrt().to_float().to_f64())
        })
    };
    assert_eq!(bounds([3, 0], [2, 0], &[[2, 0]]), [3.0, 7.0]);
    assert_eq!(bounds([9, 0], [0, 0], &[[2, 0], [-3, 0]]), [4.0, 14.0]);
    assert_eq!(bounds([0, 0], [0, 0], &[[2, 0], [3, 0], [4, 0]]), [0.0, 9.0]);
    assert_eq!(bounds([3, 0], [0, 0], &[[0, 4]]), [5.0, 5.0]);
}

/// From P⁰u the stiff modes hold all of P*u − u_h, whose norm their turning does not change. In `l2` they
/// meet the error of P*u, and it wanders.
#[test]
fn a_ripple_that_keeps_its_size_leaves_a_limit() {
    let bounds = |time: u32| {
        let case = finest_case(&Problem { time: time.into(), ..Problem::default() }, 3).unwrap();
        let [l2, proj] = [Measure::L2, Measure::Proj].map(Quantity::Error);
        let mut expansions = Expansions::new(&case).unwrap();
        [l2, proj].map(|quantity| expansions.bounds(Initial::L2, quantity, &Waves::single(1)).unwrap().1.closed_form)
    };
    assert!(bounds(1)[1].is_some() && bounds(1)[1] == bounds(0)[1] && bounds(1)[0].is_none());
}

/// The steps of the proof in `proofs-notes/asymptotics.md`, for k = 2 to 8 and each assumption.
#[test]
fn the_corrected_data_is_an_eigenvector_up_to_order_2k_plus_1() {
    for degree in 2..=8 {
        let under_a3 =
            [(-2, 3), (if degree % 2 == 1 { -1 } else { 1 }, 1)].map(|ratio| Flux::with_ratio(ratio.into(), degree));
        for flux in [Flux::alternating(), Flux::central()].into_iter().chain(under_a3) {
            let case = finest_case(&Problem { flux, ..Problem::default() }, degree).unwrap();
            let bloch = Bloch::new(&case);
            let ring = case.ring::<Rational, Series>(Series::exp(&1.into(), physical::terms(degree)));
            let residual_order = |initial| {
                let data = bloch.initial_data(initial).unwrap();
                (ring.second_derivative(&data) - &data * Series::term(1.into(), 2))
                    .iter()
                    .filter_map(Series::order)
                    .min()
                    .unwrap()
            };
            let order = 2 * degree as i32 + 1;
            assert!(
                residual_order(Initial::Corrected) >= order
                    && bloch.split(Initial::Corrected).unwrap().rest_order >= order
            );
            assert!(degree < 4 || residual_order(Initial::Star) < order, "P*u alone does not do");
            assert!(bloch.phase_error().unwrap().order().unwrap() >= order - 1);
            for measure in [Measure::Flux, Measure::FluxX] {
                let error = bloch
                    .difference(Quantity::Error(measure), true, &bloch.initial_data(Initial::Corrected).unwrap())
                    .unwrap();
                assert!(
                    error.entries().iter().all(|c| c.order().is_none() && c.known() > order + 1),
                    "u_I has exact fluxes"
                );
            }
        }
    }
}

#[test]
fn the_end_of_the_series_is_stated_as_an_order_in_h() {
    let text = vanishes(99, &Case::with(&[], 2, 7), Quantity::Error(Measure::FluxX));
    assert!(text.contains("below order 11,"), "{text}");
}
