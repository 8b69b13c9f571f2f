//! The published entries, and what is known of how they were made. All of it is data.

use crate::error::{Error, Result};
use crate::measure::Measure;
use crate::problem::{Flux, Initial, Mesh, Problem};
use crate::scalar::{Literal, parse_count, parse_number};

const TABLES: &str = include_str!("../../../golden/published-tables.csv");

/// One error in Tables 2 to 9.
#[derive(Clone, Debug)]
pub(super) struct Published {
    pub table: u32,
    pub perturbed: bool,
    pub flux: Flux,
    pub degree: usize,
    pub cells: u64,
    pub measure: Measure,
    /// As printed.
    pub text: String,
    /// `None` for "DNE", an empty set of points.
    pub value: Option<f64>,
}

pub(super) fn all() -> Result<Vec<Published>> {
    let entry = |record: csv::Result<csv::StringRecord>| {
        let record = record.map_err(|error| Error::Invalid(error.to_string()))?;
        Ok(Published {
            table: parse_count(&record[0])? as u32,
            perturbed: &record[1] == "perturbed",
            flux: Flux::new(parse_number(&record[2])?, parse_number(&record[3])?, parse_number(&record[4])?),
            degree: parse_count(&record[5])? as usize,
            cells: parse_count(&record[6])?,
            measure: record[7].parse()?,
            text: record[8].into(),
            value: (&record[8] != "DNE")
                .then(|| Literal::parse(&record[8]))
                .transpose()?
                .map(|x| x.to_float().to_f64()),
        })
    };
    csv::Reader::from_reader(TABLES.as_bytes()).records().map(entry).collect()
}

/// The square of the factor by which the tables exceed a measure's definition.
pub(super) fn squared_factor(measure: Measure) -> u32 {
    match measure {
        Measure::CellAvg => 4,
        Measure::Zeta | Measure::ZetaXx => 2,
        _ => 1,
    }
}

/// Some columns of one table.
struct Block {
    table: u32,
    degrees: &'static [usize],
    /// Any flux, if empty.
    flux: &'static str,
}

impl Block {
    fn holds(&self, entry: &Published) -> bool {
        let flux = self.flux.is_empty() || self.flux == entry.flux.to_string();
        self.table == entry.table && self.degrees.contains(&entry.degree) && flux
    }
}

/// How a run differed from its caption.
#[derive(Clone, Copy)]
enum Change {
    Time(u32, u32),
    HalfTheCells,
    Perturbation(u32, u32),
    CorrectedData,
    /// The column has the errors of this flux.
    OtherFlux(&'static str),
}

/// A setting other than the caption's that fits several entries of a block.
pub(super) struct Departure {
    block: Block,
    change: Change,
    pub reason: &'static str,
}

#[rustfmt::skip]
const DEPARTURES: &[Departure] = &[
    Departure {
        block: Block { table: 5, degrees: &[2], flux: "" }, change: Change::Perturbation(1, 20),
        reason: "Table 5, P²: all four columns lie below every mesh with 1/10",
    },
    Departure {
        block: Block { table: 8, degrees: &[2], flux: "" }, change: Change::Time(1, 10),
        reason: "Table 8, P²: errors that grow with time are a tenth of the true ones",
    },
    Departure {
        block: Block { table: 8, degrees: &[3], flux: "" }, change: Change::Time(1, 5),
        reason: "Table 8, P³: errors that grow with time are a fifth of the true ones",
    },
    Departure {
        block: Block { table: 9, degrees: &[2, 3, 4], flux: "" }, change: Change::CorrectedData,
        reason: "Table 9: the runs start from u_I, and not from the L² projection",
    },
    Departure {
        block: Block { table: 9, degrees: &[2], flux: "1/2,0,0" }, change: Change::HalfTheCells,
        reason: "Table 9, P², alternating: each row has the true error of the row above",
    },
    Departure {
        block: Block { table: 9, degrees: &[3, 4], flux: "" }, change: Change::HalfTheCells,
        reason: "Table 9, P³ and P⁴: each row has the true error of the row above",
    },
    Departure {
        block: Block { table: 9, degrees: &[2], flux: "1/4,2,0" }, change: Change::Time(1, 10),
        reason: "Table 9, P², flux 1/4,2,0: the end time is that of Table 8",
    },
    Departure {
        block: Block { table: 9, degrees: &[3], flux: "1/4,5,0" }, change: Change::Time(1, 5),
        reason: "Table 9, P³, flux 1/4,5,0: the end time is that of Table 8",
    },
    Departure {
        block: Block { table: 9, degrees: &[3], flux: "0,0,0" }, change: Change::OtherFlux("3/10,2/5,2/5"),
        reason: "Table 9, P³, central: the column is exchanged with the next",
    },
    Departure {
        block: Block { table: 9, degrees: &[3], flux: "3/10,2/5,2/5" }, change: Change::OtherFlux("0,0,0"),
        reason: "Table 9, P³, flux 3/10,2/5,2/5: the column is exchanged with the one before",
    },
];

impl Departure {
    pub fn name(&self) -> String {
        match self.change {
            Change::Time(above, below) => format!("T = {above}/{below}"),
            Change::HalfTheCells => "half the printed N".into(),
            Change::Perturbation(above, below) => format!("perturbation {above}/{below}"),
            Change::CorrectedData => "u_I".into(),
            Change::OtherFlux(flux) => format!("flux {flux}"),
        }
    }
}

impl Published {
    /// The caption's problem, with this seed if its mesh is random. The text says that
    /// post-processing starts from the L² projection.
    pub fn problem(&self, seed: u64) -> Problem {
        let initial = if self.measure == Measure::Post { Initial::L2 } else { Initial::Corrected };
        let mesh = if self.perturbed { Mesh::perturbed(seed) } else { Mesh::Uniform };
        Problem { flux: self.flux.clone(), mesh, initial, ..Problem::default() }
    }

    pub fn departures(&self) -> impl Iterator<Item = &'static Departure> {
        DEPARTURES.iter().filter(|departure| departure.block.holds(self))
    }

    /// The names of all its departures, if it has any.
    pub fn other_setting(&self) -> Option<String> {
        self.departures().map(Departure::name).reduce(|names, name| format!("{names}, {name}"))
    }

    /// The problem and the number of cells that were probably used.
    pub fn as_run(&self, seed: u64) -> (Problem, u64) {
        let mut problem = self.problem(seed);
        let mut cells = self.cells;
        for departure in self.departures() {
            match departure.change {
                Change::Time(above, below) => problem.time = (above, below).into(),
                Change::HalfTheCells => cells /= 2,
                Change::Perturbation(above, below) => {
                    problem.mesh = Mesh::Perturbed { amount: (above, below).into(), seed }
                }
                Change::CorrectedData => problem.initial = Initial::Corrected,
                Change::OtherFlux(flux) => problem.flux = flux.parse().expect("the departures name valid fluxes"),
            }
        }
        (problem, cells)
    }

    /// Whether the two are in one column of one block.
    pub fn shares_column(&self, other: &Self) -> bool {
        (self.table, self.degree, self.measure, &self.flux) == (other.table, other.degree, other.measure, &other.flux)
    }
}
