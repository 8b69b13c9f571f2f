//! The values of a file at each of its times.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex;
use rug::Rational;

use super::array::{Array, exact, exact_values};
use super::body::Body;
use super::content::{Content, Numbers, PlaneRow, real};
use super::fields::Field;
use super::roles::is_time;
use crate::error::{Result, bail};
use crate::limits;
use crate::read::rounding::Rounding;
use crate::read::row::Row;

/// A complex array with more rows and columns than this holds values alone. A narrower one may hold x and y too.
const MOST_COLUMNS_WITH_POINTS: usize = 3;

/// The numbers at each time, in increasing order. A file without times has one set of numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frames {
    pub numbers: Vec<Arc<Numbers>>,
    pub times: Vec<Rational>,
    /// How finely the times are written.
    pub rounding: Rounding,
}

fn check_count(times: usize) -> Result<()> {
    if times > limits::FRAMES {
        bail!(Limit, "the file has more than the limit of {} times", limits::FRAMES);
    }
    Ok(())
}

fn of_floats(content: Content, values: &Array, has_single_points: bool) -> Arc<Numbers> {
    Arc::new(Numbers {
        content,
        values: Rounding::of_floats(values.is_single),
        positions: Rounding::of_floats(has_single_points),
        is_single: values.is_single,
        is_array: true,
    })
}

impl Frames {
    pub(super) fn without_times(numbers: Numbers) -> Self {
        Self { numbers: vec![Arc::new(numbers)], ..Self::default() }
    }

    /// The rows of each time by themselves, if a column is named as the time. `read` takes the other columns.
    pub(super) fn of_rows(mut body: Body, mut read: impl FnMut(Body) -> Result<Numbers>) -> Result<Self> {
        let Some(column) = body.names.iter().position(|name| is_time(name)) else {
            return read(body).map(Self::without_times);
        };
        body.names.remove(column);
        let mut rounding = Rounding::default();
        let mut at_times = BTreeMap::<Rational, Vec<Row>>::new();
        for mut row in body.rows {
            let time = real(&row.cells.remove(column), &mut rounding)
                .map_err(|error| error.at(format!("line {}", row.line)))?;
            at_times.entry(time).or_default().push(row);
            check_count(at_times.len())?;
        }
        let times = at_times.keys().cloned().collect();
        let numbers =
            at_times.into_values().map(|rows| read(Body { names: body.names.clone(), rows, width: body.width - 1 }));
        let mut numbers = numbers.collect::<Result<Vec<_>>>()?;
        // The values at t = 0 may be short because they are exact.
        let finest =
            numbers.iter().map(|numbers| numbers.values.clone()).max_by_key(|values| values.digits).unwrap_or_default();
        numbers.iter_mut().for_each(|numbers| numbers.values = finest.clone());
        Ok(Self { numbers: numbers.into_iter().map(Arc::new).collect(), times, rounding })
    }

    /// Those of arrays with points.
    pub(super) fn of_field(field: &Field) -> Result<Self> {
        let [time, x, y] = field.coordinates.each_ref().map(|found| found.as_ref().map(|found| &found.0));
        if field.values.numbers.len() > limits::COMPARED_VALUES {
            bail!(
                Limit,
                "the file has more than the limit of {} values; keep fewer of its times",
                limits::COMPARED_VALUES
            );
        }
        let mut at_times = BTreeMap::<Rational, Vec<PlaneRow>>::new();
        for (at, value) in field.values.numbers.iter().enumerate() {
            let [time, x, y] = field.place(at).map(exact);
            let value = Complex::new(exact(value.re)?, exact(value.im)?);
            at_times.entry(time?).or_default().push(PlaneRow { line: at + 1, cell: None, place: [x?, y?], value });
            check_count(at_times.len())?;
        }
        let times = at_times.keys().filter(|_| time.is_some()).cloned().collect();
        let numbers = |rows: Vec<PlaneRow>| {
            let on_a_line = |PlaneRow { line, place: [x, _], value, .. }| (line, (x, value));
            let content = if y.is_some() {
                Content::Plane { are_modes: false, rows }
            } else {
                Content::Points(rows.into_iter().map(on_a_line).collect())
            };
            of_floats(content, &field.values, x.into_iter().chain(y).any(|points| points.is_single))
        };
        let rounding = Rounding::of_floats(time.is_some_and(|time| time.is_single));
        Ok(Self { numbers: at_times.into_values().map(numbers).collect(), times, rounding })
    }

    /// That of an array which can hold nothing but values.
    pub(super) fn of_bare(array: &Array) -> Result<Option<Self>> {
        let width = match array.shape[..] {
            [_] if array.is_complex => 1,
            [rows, columns] if array.is_complex && rows.min(columns) > MOST_COLUMNS_WITH_POINTS => columns,
            _ => return Ok(None),
        };
        let rows = (1..).zip(exact_values(&array.numbers)?.chunks(width).map(<[_]>::to_vec)).collect();
        Ok(Some(Self { numbers: vec![of_floats(Content::Matrix(rows), array, false)], ..Self::default() }))
    }
}
