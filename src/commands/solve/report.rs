//! The solution file. `docs/solution-files.md` defines it.

use std::fmt;

use super::Solved;
use crate::digits::value::Value;
use crate::read::solution::{FORMAT, POST_PROCESSED, SIGNATURE};

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = &self.settings;
        writeln!(f, "# {SIGNATURE} {FORMAT}\n# version: {}", env!("CARGO_PKG_VERSION"))?;
        writeln!(f, "# degree: {}\n# cells: {}", settings.degree, settings.cells)?;
        settings.problem.settings().iter().try_for_each(|(name, value)| writeln!(f, "# {name}: {value}"))?;
        if settings.post {
            writeln!(f, "# {POST_PROCESSED}")?;
        }
        writeln!(
            f,
            "# digits: {}\ncell,left,right,{},re,im",
            settings.digits,
            if self.points.is_empty() { "mode" } else { "x" }
        )?;
        let per_cell = settings.samples_per_cell().unwrap_or(settings.degree + 1).max(1);
        for (cell, (ends, values)) in self.nodes.windows(2).zip(self.values.chunks(per_cell)).enumerate() {
            let start = format!("{cell},{},{}", ends[0], ends[1]);
            for (place, parts) in values.iter().enumerate() {
                let [re, im] =
                    parts.each_ref().map(|part| if let Value::Below(_) = part { &Value::Zero } else { part });
                let within = self.points.get(cell * per_cell + place).map_or(place.to_string(), ToString::to_string);
                writeln!(f, "{start},{within},{re},{im}")?;
            }
        }
        Ok(())
    }
}
