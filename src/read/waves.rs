//! A file of waves.

use num_complex::Complex;
use rug::Rational;

use super::cell::{complex_parts, is_number, is_value, signed_number};
use super::dialect::{Dialect, without_remark};
use super::row::Row;
use super::text;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::problem::Waves;

impl Waves {
    /// Reads a list as on the command line, over any number of lines, or the columns `n,re,im`. The
    /// header and the column `im` may be left out.
    ///
    /// ```
    /// use uwdg::Waves;
    ///
    /// assert_eq!(Waves::read(b"n,re,im\n3,1,0\n-5,0.5,-2\n")?, "3:1,-5:0.5-2i".parse()?);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn read(file: &[u8]) -> Result<Self> {
        let text = text::decode(file)?;
        let lines = || {
            text::lines(&text)
                .filter(|(_, line)| text::comment(line).is_none())
                .map(|(line, content)| (line, without_remark(content)))
        };
        let is_list = |line: &str| {
            line.split_once(':')
                .is_some_and(|(n, _)| n.rsplit(',').next().is_some_and(|n| is_number(n.trim_matches([' ', '"']))))
        };
        if lines().next().is_none() {
            bail!(Invalid, "the file holds no waves; give a list such as 3:1,-5:0.5-2i, or the columns n,re,im");
        }
        if !lines().any(|(_, line)| is_list(line)) {
            return from_columns(&text);
        }
        let mut waves = Vec::new();
        for (line, content) in lines() {
            let list: Self = content
                .trim_matches([' ', '\t', ',', '"'])
                .parse()
                .map_err(|error: Error| error.at(format!("line {line}")))?;
            waves.extend(list.iter().map(|(n, amplitude)| (n, amplitude.clone())));
            if waves.len() > 10 * limits::WAVES {
                bail!(Limit, "the file has more than the limit of {} waves", limits::WAVES);
            }
        }
        Self::new(waves)
    }
}

fn from_columns(text: &str) -> Result<Waves> {
    let rows = Dialect::of(text).rows(text, 40 * limits::WAVES)?;
    // A row with a bad cell is still data, so that it is refused and not taken for a header.
    let is_data = |row: &Row| {
        let numbers = row.cells.iter().filter(|cell| is_value(cell)).count();
        !row.is_comment && 2 * numbers >= row.filled().len()
    };
    let Some(start) = rows.iter().position(is_data) else {
        bail!(Invalid, "the file has no row of numbers; give the columns n,re,im")
    };
    let names: Vec<String> =
        rows[..start].last().map_or(Vec::new(), |row| row.cells.iter().map(|cell| cell.to_lowercase()).collect());
    let named = |known: &[&str]| names.iter().position(|name| known.contains(&&name[..]));
    let width = rows[start].filled().len();
    let (n, re, im) =
        match (named(&["n", "k", "mode", "wave"]), named(&["re", "real", "amplitude", "a"]), named(&["im", "imag"])) {
            (Some(n), Some(re), im)
                if names.iter().filter(|name| !name.is_empty()).count() <= 2 + usize::from(im.is_some())
                    || im.is_some() =>
            {
                (n, re, im)
            }
            (None | Some(0), None | Some(1), None | Some(2)) if (2..=3).contains(&width) => {
                (0, 1, (width == 3).then_some(2))
            }
            _ => bail!(
                Invalid,
                "line {}: it is not plain which columns hold the waves; head them n,re,im",
                rows[start].line
            ),
        };
    // Under a header, the columns after these may be empty.
    let widths = n.max(re).max(im.unwrap_or(0)) + 1..=if names.len() > 3 { names.len() } else { width };
    let wave = |row: &Row| {
        if !widths.contains(&row.filled().len()) {
            bail!(Invalid, "this row has {} cells, and does not fit the columns n,re,im", row.filled().len());
        }
        let exact = |cell: &str| signed_number(cell)?.exact();
        let whole = complex_parts(&row.cells[n])
            .filter(|[_, im]| exact(im).is_ok_and(|im| im.is_zero()))
            .map_or_else(|| exact(&row.cells[n]), |[re, _]| exact(&re))?;
        let Some(wave_number) = whole.numer().to_i64().filter(|_| whole.is_integer()) else {
            bail!(Invalid, "{} is not a whole number n, below 2^63 in size", quoted(&row.cells[n]));
        };
        let amplitude = match (im, complex_parts(&row.cells[re])) {
            (None, Some([re, im])) => Complex::new(exact(&re)?, exact(&im)?),
            (im, _) => {
                Complex::new(exact(&row.cells[re])?, im.map_or(Ok(Rational::new()), |im| exact(&row.cells[im]))?)
            }
        };
        Ok((wave_number, amplitude))
    };
    let data = rows[start..].iter().filter(|row| !row.is_comment);
    Waves::new(
        data.map(|row| wave(row).map_err(|error| error.at(format!("line {}", row.line))))
            .collect::<Result<Vec<_>>>()?,
    )
}
