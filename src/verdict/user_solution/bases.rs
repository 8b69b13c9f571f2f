//! The bases that coefficients may be given in.

use nalgebra::DMatrix;
use num_traits::{One, Zero};

use super::contributions::Contributions;
use crate::algebra::band_lu::BandLu;
use crate::algebra::legendre::{self, NodalPoints, weight};
use crate::algebra::polynomial::Polynomial;
use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::Result;
use crate::problem::Domain;
use crate::read::solution::{Basis, Content, Places, SolutionFile};
use crate::scalar::{Field, Over, Real, Scoped, cast, dot, with_bits};
use crate::scheme::case::Case;

/// The Legendre series of each basis function. The physical basis is that of a cell of width 1.
pub(super) fn basis_functions(degree: usize, (basis, cell): (Basis, &Domain)) -> Result<Contributions> {
    let [start, end] = [0, 1].map(|end| Scoped::from_float(&cell.point(&end.into(), Scoped::bits())));
    let scaled = |factor: &dyn Fn(usize) -> Scoped| {
        let function = |m: usize| (0..=degree).map(|n| if n == m { factor(m) } else { Scoped::zero() }).collect();
        Ok(Contributions::new((0..=degree).map(function).collect()))
    };
    let nodal = |points: NodalPoints| {
        Contributions::of_samples(
            &points.points(degree).values().iter().map(|xi| legendre::values(degree, xi)).collect::<Vec<_>>(),
        )
    };
    match basis {
        Basis::Legendre => scaled(&|_| Scoped::one()),
        Basis::Orthonormal => scaled(&|m| (Scoped::int(weight(m)) / (end.clone() - &start)).sqrt()),
        Basis::Physical => scaled(&|m| Scoped::int(weight(m)).sqrt()),
        Basis::Monomial => {
            let coordinate = Polynomial::new(vec![(start.clone() + &end).over(2), (end - start).over(2)]);
            let powers =
                std::iter::successors(Some(Polynomial::from_integers(&[1])), |power| Some(power * &coordinate));
            Ok(Contributions::new(powers.take(degree + 1).map(|power| legendre::expand(&power, degree + 1)).collect()))
        }
        Basis::Gauss => nodal(NodalPoints::Gauss),
        Basis::Lobatto => nodal(NodalPoints::Lobatto),
    }
}

/// The map from the function that some numbers mean in one basis to the function that they mean in another.
pub(crate) fn change_of_basis<T: Real>(
    case: &Case,
    from: (Basis, &Domain),
    to: (Basis, &Domain),
) -> Result<impl Fn(&Matrix<T>) -> Matrix<T> + use<T>> {
    let modes = case.degree + 1;
    let dimension = case.dimension();
    let rows: Vec<Vec<T>> = with_bits(T::bits() + 128, || {
        let old = basis_functions(case.degree, from)?.series;
        let new = basis_functions(case.degree, to)?.series;
        let factors =
            BandLu::dense(&DMatrix::from_fn(modes, modes, |i, m| old[i][m].clone())).expect("a basis is regular");
        Ok((0..modes)
            .map(|m| factors.solve(new.iter().map(|series| series[m].clone()).collect()).iter().map(cast).collect())
            .collect())
    })?;
    let power = i32::from(from.0 == Basis::Physical) - i32::from(to.0 == Basis::Physical);
    let factor = |axis: &Case, width: &rug::Rational| {
        T::from_float(&rug::ops::Pow::pow((axis.mesh_size(T::bits() + 16) * width).sqrt(), power))
    };
    let factors: Vec<Vec<T>> =
        case.axes().iter().map(|axis| case.grid.widths.iter().map(|width| factor(axis, width)).collect()).collect();
    Ok(move |function: &Matrix<T>| {
        along_each_axis(function, dimension, |axis, line| {
            let cells = line.chunks(modes).zip(factors[axis].iter().cycle());
            cells.flat_map(|(cell, factor)| rows.iter().map(|row| dot(cell, row).scaled(factor))).collect()
        })
    })
}

/// The other bases, each with its reference cell, that the numbers of a file could be in.
pub(crate) fn bases_of(file: &SolutionFile) -> Vec<(Basis, Domain)> {
    let has_points = matches!(
        file.numbers.content,
        Content::Plane { are_modes: false, .. } | Content::Cells(Places::X | Places::Xi, _) | Content::Points(_)
    );
    let with_cells = |basis: Basis| match basis {
        Basis::Orthonormal | Basis::Monomial => usual_cells().map(|cell| (basis, cell)).collect(),
        _ => vec![(basis, file.reference_cell.clone())],
    };
    let all = Basis::ALL.into_iter().filter(|_| !has_points).flat_map(with_cells);
    all.filter(|(basis, cell)| (*basis, cell) != (file.basis, &file.reference_cell)).collect()
}

/// The reference cells that people use.
pub(crate) fn usual_cells() -> impl Iterator<Item = Domain> {
    [Domain::new(-1, 1), Domain::new(0, 1), Domain::new((-1, 2), (1, 2))].into_iter().flatten()
}
