//! The solution file. `docs/solution-files.md` defines it.

use std::fmt;

use super::Solved;
use crate::digits::value::Value;
use crate::read::solution::{FORMAT, PLANE_FORMAT, POST_PROCESSED, SIGNATURE, format_for};
use crate::report::arrays::{Array, Arrays, Numbers};
use crate::scalar::Number;

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = &self.settings;
        let layout = if self.nodes_y.is_empty() { FORMAT } else { PLANE_FORMAT };
        let format = format_for(&settings.problem, layout, false);
        writeln!(f, "# {SIGNATURE} {format}\n# version: {}", env!("CARGO_PKG_VERSION"))?;
        writeln!(f, "# degree: {}\n# cells: {}", settings.degree, settings.cells)?;
        settings.problem.settings().iter().try_for_each(|(name, value)| writeln!(f, "# {name}: {value}"))?;
        if settings.post {
            writeln!(f, "# {POST_PROCESSED}")?;
        }
        writeln!(f, "# digits: {}", settings.digits)?;
        let per_cell = settings.samples_per_cell().unwrap_or(settings.degree + 1).max(1);
        if layout == FORMAT { self.write_interval(f, per_cell) } else { self.write_rectangle(f, per_cell) }
    }
}

/// A part with no confirmed digit is written as 0.
fn written(part: &Value) -> &Value {
    if let Value::Below(_) = part { &Value::Zero } else { part }
}

impl Solved {
    /// The same as arrays. `u` has the shape (N, k + 1) or (N, N, k + 1, k + 1), with the samples of a cell in place of its
    /// modes if there are any. Beside it stand `nodes` and the samples' `x`, and in two dimensions `nodes_y` and `y`.
    pub fn arrays(&self) -> Arrays {
        let cells = self.nodes.len() - 1;
        let per_cell = self.settings.samples_per_cell().unwrap_or(self.settings.degree + 1);
        let axes = self.settings.problem.dimension();
        let shape = [vec![cells; axes], vec![per_cell; axes]].concat();
        let lists = [("nodes", &self.nodes), ("nodes_y", &self.nodes_y), ("x", &self.points), ("y", &self.points_y)];
        let list = |(name, numbers): (_, &Vec<Number>)| Array::list(name, numbers.iter().map(Number::to_f64).collect());
        let beside = lists.into_iter().filter(|(_, numbers)| !numbers.is_empty()).map(list).collect();
        Arrays { values: Array { name: "u", shape, numbers: Numbers::Complex(self.to_complex()) }, beside }
    }

    fn write_rectangle(&self, f: &mut fmt::Formatter<'_>, per_cell: usize) -> fmt::Result {
        writeln!(f, "cell_x,cell_y,{},re,im", if self.points.is_empty() { "mode_x,mode_y" } else { "x,y" })?;
        let cells = self.nodes.len() - 1;
        for (at, [re, im]) in self.values.iter().enumerate() {
            let cell = at / (per_cell * per_cell);
            let place = at % (per_cell * per_cell);
            let [(i, x), (j, y)] =
                [(cell / cells, place / per_cell, &self.points), (cell % cells, place % per_cell, &self.points_y)].map(
                    |(cell, place, points)| {
                        (cell, points.get(cell * per_cell + place).map_or(place.to_string(), ToString::to_string))
                    },
                );
            writeln!(f, "{i},{j},{x},{y},{},{}", written(re), written(im))?;
        }
        Ok(())
    }

    fn write_interval(&self, f: &mut fmt::Formatter<'_>, per_cell: usize) -> fmt::Result {
        writeln!(f, "cell,left,right,{},re,im", if self.points.is_empty() { "mode" } else { "x" })?;
        for (cell, (ends, values)) in self.nodes.windows(2).zip(self.values.chunks(per_cell)).enumerate() {
            let start = format!("{cell},{},{}", ends[0], ends[1]);
            for (place, parts) in values.iter().enumerate() {
                let [re, im] = parts.each_ref().map(written);
                let within = self.points.get(cell * per_cell + place).map_or(place.to_string(), ToString::to_string);
                writeln!(f, "{start},{within},{re},{im}")?;
            }
        }
        Ok(())
    }
}
