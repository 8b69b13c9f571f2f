//! The projections, the corrections and the test functions of Lemma 4.1, on whole meshes.
//!
//! u is piecewise of degree k + 2, and −i ∂ₜ multiplies it by the symbol ρ. `c(q, m, j)` is mode m of
//! w_q on cell j.

use nalgebra::Vector2;
use num_traits::Zero;

use super::circulant::ring;
use super::names::{self, Arguments, Names, undefined};
use super::{Family, check};
use crate::algebra::legendre::{derivative, weight};
use crate::error::Result;
use crate::problem::{Flux, Mesh};
use crate::scalar::{Field, Symbolic};
use crate::scheme::assumption::is_local;
use crate::scheme::correction;
use crate::scheme::projection::Projector;
use crate::scheme::ring::{Modes, Ring, from_series, series};

pub(super) const FAMILIES: &[Family] = &[Family {
    scope: "k = 2..8, N = 3, A1, A2 and A3, one u",
    cases,
    checks: &[
        check("star_conditions", "Definition 3.1", "fluxes(w(0)) = 0 and c(0, m, j) = 0 for m = 0..k − 2, j = 0..2").control("k − 2", "k − 1"),
        check("star_is_dagger", "Lemma 3.4", "A1 ⇔ P* = P†").control("A1", "1"),
        check("correction_equations", "Section 4.2", "fluxes(w(q)) = 0 and S(w(q)) = ρ P⁰(w(q − 1)) for q = 1..l").control("= ρ", "= −ρ"),
        check("zero_pattern", "Lemma 4.2", "c(q, m, j) = 0 for q = 1..l, m = 0..k − 2 − 2q, j = 0..2").control("k − 2 − 2q", "k − 1 − 2q"),
        check("lowest_mode", "Lemma 4.2", "c(q, k − 1 − 2q, j) = ρ h(j)² c(q − 1, k + 1 − 2q, j)/(4(2k + 1 − 4q)(2k + 3 − 4q)) for q = 1..l, j = 0..2").control("h(j)²", "h(j)"),
        check("telescoping", "Section 4.2", "ρ P⁰(ε) − S(ε) = ρ P⁰(w(l))").control("w(l)", "w(0)"),
        check("curvature_test", "Lemma 4.1, proof", "mass(S(v₁), ζ) = mass(ζ″, ζ″)").control("v₁", "v₂"),
        check("jump_tests", "Lemma 4.1, proof", "mass(S(v₂), ζ) = −[ζ] [ζ]ᵀ and mass(S(v₃), ζ) = [ζ′] [ζ′]ᵀ").control("−[ζ]", "[ζ]"),
    ],
}];

fn cases() -> Result<Vec<Names>> {
    let mut cases = Vec::new();
    for k in 2..=8 {
        let a1 = Flux::new((3, 10), (2, 5), (2, 5));
        let a3 = Flux::with_ratio((-2, 3).into(), k);
        for (flux, mesh) in [(a1, "pattern:9,10,12"), (Flux::central(), "uniform"), (a3, "uniform")] {
            let ring = ring(&flux, k, &mesh.parse::<Mesh>()?.grid(3, 3)?.unrolled().widths);
            cases.push(names(ring)?.with("A1", is_local(&flux)));
        }
    }
    Ok(cases)
}

fn names(ring: Ring<Symbolic>) -> Result<Names> {
    let [rate] = Symbolic::symbols();
    let k = ring.degree;
    let cells = ring.cells();
    let resized = move |v: &Modes<Symbolic>, rows| names::resized(v, rows, cells);
    let (star, dagger) = Projector::global(&ring).zip(Projector::local(&ring)).ok_or_else(|| undefined("P*"))?;
    // Coefficients with no pattern, which is all that they are chosen for.
    let rough = Modes::from_fn(k + 3, cells, |m, j| {
        Symbolic::int(((7 * m + 3) * (m + 5 * j + 2) % 23) as i64 - 11).over(m as i64 + 1)
    });
    // P† is defined from the traces of u, so u has to be smooth across the interfaces.
    let u = smoothed(&ring, rough);
    let low = resized(&u, k + 1);
    let target = ring.fluxes(&u);
    let projected = star.fit(&ring, low.clone(), &target);
    let mut w = vec![&u - resized(&projected, k + 3)];
    for q in 0..correction::count(k) {
        w.push(resized(&correction::next(&ring, &star, &(resized(&w[q], k + 1) * rate.clone())), k + 3));
    }
    let error = w[1..].iter().fold(w[0].clone(), |sum, part| sum + part);

    let zeta = low.clone();
    let curvature = from_series(cells, |j| {
        let stretch = (Symbolic::int(2) / &ring.widths[j]).power(2);
        derivative(&derivative(series(&zeta, j))).into_iter().map(|c| c * &stretch).collect()
    });
    let jumps = ring.jumps(&zeta);
    let test = |low: Modes<Symbolic>, fluxes: fn(Vector2<Symbolic>) -> Vector2<Symbolic>| {
        star.fit(&ring, low, &jumps.iter().cloned().map(fluxes).collect::<Vec<_>>())
    };
    let zeros = Modes::zeros(k + 1, cells);
    let own = ring.clone();
    let widths = ring.widths.clone();
    let all = w.clone();
    let mass = |widths: Vec<Symbolic>| {
        move |x: &Arguments| {
            let weights = Modes::from_fn(k + 1, cells, |m, j| widths[j].clone().over(weight(m)));
            Ok(x.matrix(0)?.component_mul(x.matrix(1)?).dot(&weights))
        }
    };
    Ok(Names::new()
        .with("k", k)
        .with("l", correction::count(k))
        .with("ρ", rate)
        .with("P*", projected)
        .with("P†", dagger.fit(&ring, low, &target))
        .with("ε", error)
        .with("v₁", test(curvature.clone(), |_| Vector2::zeros()))
        .with("v₂", test(zeros.clone(), |jump| Vector2::new(Symbolic::zero(), jump.x.clone())))
        .with("v₃", test(zeros, |jump| Vector2::new(jump.y.clone(), Symbolic::zero())))
        .with("ζ", zeta)
        .with("ζ″", curvature)
        .with("[ζ]", Modes::from_fn(1, cells, |_, j| jumps[j].x.clone()))
        .with("[ζ′]", Modes::from_fn(1, cells, |_, j| jumps[j].y.clone()))
        .function("mass", mass(widths.clone()))
        .function("h", move |x| Ok(widths[x.index(0)?].clone()))
        .function("P⁰", move |x| Ok(resized(x.matrix(0)?, k + 1)))
        .function("S", move |x| Ok(own.second_derivative(x.matrix(0)?)))
        .function("fluxes", move |x| Ok(nalgebra::Matrix2xX::from_columns(&ring.fluxes(x.matrix(0)?))))
        .function("c", move |x| Ok(all[x.index(0)?][(x.index(1)?, x.index(2)?)].clone()))
        .function("w", move |x| Ok(w[x.index(0)?].clone())))
}

/// `rough` with its four lowest modes changed so that the value and the slope are continuous.
fn smoothed(ring: &Ring<Symbolic>, mut rough: Modes<Symbolic>) -> Modes<Symbolic> {
    let ends = ring.ends(&rough);
    for j in 0..ring.cells() {
        let gap = ring.next(j, |i| ends[i].left.clone()) - &ends[j].right;
        // The cubics with value 1, and with slope 1, at the right end, and all other end data zero.
        let cubics =
            [([15, 18, 0, -3], gap.x.clone().over(30)), ([-5, -3, 5, 3], (gap.y.clone() * &ring.widths[j]).over(60))];
        for (cubic, size) in cubics {
            cubic.into_iter().enumerate().for_each(|(m, c)| rough[(m, j)] += size.clone().times(c));
        }
    }
    rough
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_function_of_the_checks_has_no_jumps() {
        let ring = ring(&Flux::central(), 2, &[(1, 2).into(), (3, 2).into()]);
        let smooth = smoothed(&ring, Modes::from_fn(5, 2, |m, j| Symbolic::int((m * m + j) as i64)));
        assert!(ring.jumps(&smooth).iter().flatten().all(Zero::is_zero));
    }
}
