//! The solution file. `docs/solution-files.md` defines it.

use std::fmt;

use super::Solved;
use crate::digits::value::Value;
use crate::read::solution::{EXTENDED_FORMAT, FORMAT, PLANE_FORMAT, POST_PROCESSED, SETTINGS_OF_FORMAT_3, SIGNATURE};

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = &self.settings;
        let layout = if self.nodes_y.is_empty() { FORMAT } else { PLANE_FORMAT };
        let is_extended = settings.problem.settings().iter().any(|(name, _)| SETTINGS_OF_FORMAT_3.contains(name));
        let format = if is_extended { EXTENDED_FORMAT } else { layout };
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
    fn write_rectangle(&self, f: &mut fmt::Formatter<'_>, per_cell: usize) -> fmt::Result {
        writeln!(f, "cell_x,cell_y,{},re,im", if self.points.is_empty() { "mode_x,mode_y" } else { "x,y" })?;
        let cells = self.nodes.len() - 1;
        for (at, [re, im]) in self.values.iter().enumerate() {
            let (cell, place) = (at / (per_cell * per_cell), at % (per_cell * per_cell));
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
