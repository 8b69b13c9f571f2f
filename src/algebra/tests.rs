use nalgebra::{DMatrix, DVector};
use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use super::band_eigen::{Band, Eigen};
use super::band_lu::BandLu;
use super::cyclic::has_cyclic_vector;
use super::polynomial::Polynomial;
use super::roots::Roots;
use super::{bessel, legendre};
use crate::scalar::{Ball, Field, Mp, Real, cis, dot, with_bits};

#[test]
fn band_decomposition_agrees_with_the_dense_one_of_nalgebra() {
    for (size, width) in [(1, 1), (2, 5), (3, 2), (7, 6), (40, 1), (41, 2), (60, 8)] {
        // Graded entries: sizes from 1 to 1e6 along the diagonal.
        let entry = |i: usize, j: usize| match i.abs_diff(j) <= width {
            true => (((i * j + i + j) % 7) as f64 - 3.5) * 10f64.powi((3 * (i + j) / size) as i32),
            false => 0.0,
        };
        let dense = DMatrix::from_fn(size, size, entry);
        let mut band = Band::zeros(size, width);
        for j in 0..size {
            (j..size.min(j + width + 1)).for_each(|i| band.add_lower(i, j, entry(i, j)));
        }
        let eigen = Eigen::new(band).unwrap();
        let sorted = |values: &[f64]| {
            let mut values = values.to_vec();
            values.sort_by(f64::total_cmp);
            DVector::from_vec(values)
        };
        let tolerance = 1e-13 * dense.norm();
        let reference = sorted(dense.symmetric_eigenvalues().as_slice());
        assert!((sorted(&eigen.values) - reference).amax() < tolerance, "n = {size}");

        let vector = DVector::from_fn(size, |i, _| (i as f64).cos());
        let mut product: Vec<_> = vector.iter().map(|&x| Complex::new(0.0, x)).collect();
        eigen.enter_eigenbasis(&mut product);
        product.iter_mut().zip(&eigen.values).for_each(|(x, value)| *x *= value);
        eigen.leave_eigenbasis(&mut product);
        let product = DVector::from_iterator(size, product.iter().map(|x| x.im));
        assert!((product - dense * vector).amax() < tolerance, "n = {size}");
    }
}

#[test]
fn band_lu_pivots_and_reports_a_singular_matrix() {
    let matrix = |entries: [i64; 9]| DMatrix::from_row_iterator(3, 3, entries.map(Rational::int));
    let regular = matrix([0, 2, 1, 1, 0, 0, 3, 1, 5]);
    let x = DVector::from_iterator(3, [4, -5, 6].map(Rational::int));
    let right = (&regular * &x).as_slice().to_vec();
    assert_eq!(BandLu::dense(&regular).unwrap().solve(right), x.as_slice());
    assert!(BandLu::dense(&matrix([1, 2, 3, 4, 5, 6, 7, 8, 9])).is_none());
}

#[test]
fn roots_on_the_ends_count_and_multiple_roots_count_once() {
    let factor = |coefficients: &[i64]| Polynomial::<Rational>::from_integers(coefficients);
    // (x² − 1) (3x − 1)² (2x² − 1) (x − 2) (x² + 1)
    let factors = [&[-1, 0, 1][..], &[-1, 3], &[-1, 3], &[-1, 0, 2], &[-2, 1], &[1, 0, 1]];
    let roots = Roots::of(factors.iter().fold(factor(&[1]), |p, f| &p * &factor(f)));
    type T = Mp<300>;
    let half_root = T::int(1).over(2).sqrt();
    let expected = [T::int(-1), -half_root.clone(), T::int(1).over(3), half_root, T::int(1)];
    assert_eq!(roots.count(), expected.len());
    for ((refined, enclosed), want) in roots.values::<T>().into_iter().zip(roots.enclosed(300)).zip(expected) {
        assert!(
            [refined, T::from_float(&enclosed)].into_iter().all(|got| (got - &want).abs() < T::epsilon().times(1000))
        );
    }
    assert_eq!(Roots::of(factor(&[7])).count(), 0);
}

#[test]
fn the_plane_wave_series_sums_to_the_wave() {
    type T = Mp<200>;
    let xi = T::int(3).over(7);
    for z in [T::zero(), T::int(1).over(1000), T::int(1), T::pi(), T::int(25), T::int(300)] {
        let wave = bessel::PlaneWave::new(&z, bessel::series_length(z.to_float().to_f64(), 3, 200.0));
        let series: Vec<_> =
            wave.sizes.into_iter().zip(0..).map(|(size, m)| Complex::<T>::i().powu(m) * size).collect();
        let sum = dot(&series, &legendre::values(series.len(), &xi));
        let error = (sum - cis(z.clone() * &xi)).norm_sqr().sqrt();
        assert!(error < T::epsilon().times(10_000), "z = {z:.4}: {error:.3}");
    }
}

/// Also where the series is far too short for the bits.
#[test]
fn the_tail_of_a_plane_wave_is_bounded() {
    for (z, bits) in [(1, 4.0), (3, 10.0), (20, 8.0)] {
        let length = bessel::series_length(z as f64, 2, bits);
        let true_sizes = bessel::PlaneWave::new(&Mp::<300>::int(z), 200).sizes;
        let wave = with_bits(100, || bessel::PlaneWave::new(&Ball::int(z), length));
        for (ball, size) in wave.sizes.iter().zip(&true_sizes) {
            assert!(ball.bounds()[0] <= size.to_float() && size.to_float() <= ball.bounds()[1], "z = {z}");
        }
        let tail: f64 = (length..200).map(|m| true_sizes[m].to_float().to_f64() * (m as f64).powi(4)).sum();
        assert!(tail <= wave.tail && wave.tail < 3.0 * tail, "z = {z}: {tail} against {}", wave.tail);
    }
}

#[test]
fn a_fit_has_its_slope_and_standard_error() {
    let fit = super::fit::Fit::through(&[(1.0, 1.0), (2.0, 4.0), (3.0, 5.0), (4.0, 6.0)]).unwrap();
    assert!((fit.slope - 1.6).abs() < 1e-15 && (fit.error - 0.12f64.sqrt()).abs() < 1e-15);
}

#[test]
fn a_small_inverse_stays_in_range() {
    for scale in [1.0, 2f32.powi(70), 2f32.powi(-70)] {
        let inverse = super::small::inverse(&(nalgebra::Matrix2::new(2.0, 1.0, 5.0, 3.0) * scale));
        assert!((inverse.unwrap() * scale - nalgebra::Matrix2::new(3.0, -1.0, -5.0, 2.0)).amax() < 1e-5);
    }
}

#[test]
fn the_extremes_are_the_least_and_the_greatest() {
    assert_eq!(super::maximum::extremes(&[2.0, 1.0, 4.0, 3.0]), (1.0, 4.0));
}

#[test]
fn a_series_is_as_long_as_its_bits_need() {
    // With z = 1, the terms 4 and 5 gain 3 and 3.3 bits.
    assert_eq!([0.0, 3.0, 3.1, 6.4].map(|bits| bessel::series_length(1.0, 2, bits)), [4, 5, 6, 7]);
}

#[test]
fn the_points_of_gauss_are_inside_and_those_of_lobatto_include_the_ends() {
    let points =
        [legendre::NodalPoints::Gauss, legendre::NodalPoints::Lobatto].map(|kind| kind.points(2).values::<f64>());
    assert_eq!(format!("{points:.4?}"), "[[-0.7746, 0.0000, 0.7746], [-1.0000, 0.0000, 1.0000]]");
}

#[test]
fn an_interpolant_is_the_remainder_by_the_polynomial_of_its_points() {
    let remainders = |kind: legendre::NodalPoints| kind.interpolants::<f64>(1, 3);
    assert_eq!(remainders(legendre::NodalPoints::Gauss), [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]);
    assert_eq!(remainders(legendre::NodalPoints::Lobatto), [[1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
}

#[test]
fn a_mean_square_keeps_every_term_that_a_float_can_hold() {
    let beyond_the_first = |small: f64| legendre::mean_square(&[1.0, small, 1e-30].map(Complex::from)) - 1.0;
    assert_eq!(beyond_the_first(3.0 * 0.5f64.powi(24)), 3.0 * 0.5f64.powi(48));
}

#[test]
fn a_matrix_has_a_cyclic_vector_only_with_simple_eigenvalues() {
    let has = |diagonal: [i64; 3]| {
        has_cyclic_vector(&DMatrix::from_diagonal(&DVector::from_iterator(3, diagonal.map(Rational::int))))
    };
    assert_eq!([[1, 2, 3], [1, 2, 1]].map(has), [true, false]);
    let with_last = |last: i64| {
        DMatrix::from_row_iterator(3, 3, [2, 1, 0, 1, 2, 0, 0, 0, last].map(|entry| Rational::from((entry, 7))))
    };
    assert_eq!([1, 2, 3].map(|last| has_cyclic_vector(&with_last(last))), [false, true, false]);
}

#[test]
fn a_small_matrix_of_zeros_has_no_inverse() {
    assert_eq!(super::small::inverse(&nalgebra::Matrix2::<f64>::zeros()), None);
}
