//! The sizes of the sets of special points, by exact root counts. `card(s)` is the size of Dˢ.

use super::names::{Names, undefined};
use super::{Family, check};
use crate::error::Result;
use crate::problem::Flux;
use crate::scheme::special_points::SpecialPoints;

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "k = 2..16, six fluxes, three widths",
        cases: || cases(&["alternating", "central", "ipdg:5/2", "3/10,2/5,2/5", "1/4,2,0", "-3,7,1/9"], 2..=16),
        checks: &[check("point_bounds", "Section 3.2", "card(s) ≥ k − 1 − s for s = 0..2").control("k − 1", "k + 1")],
    },
    Family {
        scope: "odd k = 3..15, central and ipdg:5/2, three widths",
        cases: || cases(&["central", "ipdg:5/2"], (3..=15).step_by(2)),
        checks: &[check("point_counts_odd", "Section 3.2", "card(s) = k + 1 − s for s = 0..2").control("k + 1", "k")],
    },
];

fn cases(fluxes: &[&str], degrees: impl Iterator<Item = usize>) -> Result<Vec<Names>> {
    let mut cases = Vec::new();
    for degree in degrees {
        for flux in fluxes {
            for width in [(9, 10), (1, 1), (11, 10)] {
                let points = SpecialPoints::new(&flux.parse::<Flux>()?, degree, &[width.into()])
                    .ok_or_else(|| undefined("P†"))?;
                cases.push(Names::new().with("k", degree).function("card", move |x| Ok(points.count(x.index(0)?))));
            }
        }
    }
    Ok(cases)
}
