//! Which arrays of an archive are the values, the points and the times: by their names, and else by their shapes.

use num_complex::Complex64;

use super::array::Array;
use super::roles::{Role, is_time, named};
use crate::error::{Result, bail, quoted};

/// The coordinates, in the order of the indices of the values where their lengths leave a doubt.
const COORDINATES: [&str; 3] = ["t", "x", "y"];

/// The values, and each coordinate with the indices of the values along which it runs.
pub(super) struct Field {
    pub values: Array,
    pub coordinates: [Option<(Array, Vec<usize>)>; 3],
}

/// What an array of this name holds: `t`, `x`, `y`, `u`, `re` or `im`.
fn role_of(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    let stem =
        ["_star", "_grid", "grid", "_sol", "sol", "_exact", "s"].iter().find_map(|ending| lower.strip_suffix(ending));
    let by_stem = |stem: &str| match (stem, named(stem).map(|(role, ..)| role)) {
        _ if is_time(stem) => Some("t"),
        ("x" | "xx", _) => Some("x"),
        ("y" | "yy", _) => Some("y"),
        ("uu" | "exact", _) | (_, Some(Role::U)) => Some("u"),
        (_, Some(Role::Re)) => Some("re"),
        (_, Some(Role::Im)) => Some("im"),
        _ => None,
    };
    by_stem(&lower).or_else(|| by_stem(stem?))
}

/// The role of each array as `--columns` gives them: in pairs such as `x=grid`, or one for each array in turn.
fn given_roles(arrays: &[Array], columns: &[&str]) -> Result<Vec<Option<&'static str>>> {
    let names = Vec::from_iter(arrays.iter().map(|array| quoted(&array.name))).join(", ");
    let is_role = |word: &&str| ["-", "_"].contains(word) || role_of(word).is_some();
    if columns.len() == arrays.len() && columns.iter().all(is_role) {
        return Ok(columns.iter().map(|word| role_of(word)).collect());
    }
    let mut roles = vec![None; arrays.len()];
    for column in columns {
        let (role, name) = column.split_once('=').unwrap_or((column, column));
        match (role_of(role), arrays.iter().position(|array| array.name == name)) {
            (Some(role), Some(place)) => roles[place] = Some(role),
            _ => bail!(
                Invalid,
                "--columns takes pairs such as t=NAME,x=NAME,u=NAME, and not {}; the arrays are {names}",
                quoted(column)
            ),
        }
    }
    Ok(roles)
}

/// The largest array of values: a complex one, or two real ones that are named as its parts.
fn values(arrays: &[Array], roles: &[Option<&str>], is_given: bool) -> Result<Array> {
    let with_role =
        |role: &'static str| arrays.iter().zip(roles).filter(move |(_, own)| **own == Some(role)).map(|pair| pair.0);
    if let Some((re, im)) = with_role("re").next().zip(with_role("im").next()).filter(|(re, im)| re.shape == im.shape) {
        let numbers = re.numbers.iter().zip(&im.numbers).map(|(re, im)| Complex64::new(re.re, im.re)).collect();
        return Ok(Array { name: format!("re={},im={}", re.name, im.name), numbers, is_complex: true, ..re.clone() });
    }
    let mut complex = Vec::from_iter(with_role("u").filter(|array| array.is_complex || is_given));
    let is_named = !complex.is_empty();
    if !is_named {
        complex.extend(arrays.iter().filter(|array| array.is_complex));
    }
    // Of `u0` and `u`, the solution is the one without a number.
    complex.sort_by_key(|array| (std::cmp::Reverse(array.numbers.len()), array.name.len()));
    match complex[..] {
        [] => bail!(Invalid, "the file has no complex array; name the parts with --columns re=NAME,im=NAME,x=NAME"),
        [first, second, ..]
            if first.numbers.len() == second.numbers.len()
                && !(is_named && first.name.len() == 1 && second.name.len() > 1) =>
        {
            bail!(
                Invalid,
                "both {} and {} could be the values; say which with --columns u=NAME,x=NAME",
                quoted(&first.name),
                quoted(&second.name)
            )
        }
        [first, ..] => Ok(Array { name: format!("u={}", first.name), ..first.clone() }),
    }
}

/// The indices of the values along which a coordinate runs. A list takes the first of its length that is not `taken`.
fn indices_of(coordinate: &Array, shape: &[usize], taken: &[usize]) -> Option<Vec<usize>> {
    let fits = |axis: &usize| coordinate.shape == [shape[*axis]];
    match coordinate.shape.len() {
        0 => Some(Vec::new()),
        1 => (0..shape.len())
            .filter(fits)
            .find(|axis| !taken.contains(axis))
            .or_else(|| (0..shape.len()).rfind(fits))
            .map(|axis| vec![axis]),
        count => {
            let starts = [shape.len().checked_sub(count)?, 0];
            starts
                .into_iter()
                .find(|&start| shape[start..start + count] == coordinate.shape)
                .map(|start| (start..start + count).collect())
        }
    }
}

impl Field {
    /// `columns` gives the roles of the arrays in place of their names.
    pub fn of(arrays: Vec<Array>, columns: &[&str], notes: &mut Vec<String>) -> Result<Self> {
        let is_given = !columns.is_empty();
        let roles = if is_given {
            given_roles(&arrays, columns)?
        } else {
            arrays.iter().map(|array| role_of(&array.name)).collect()
        };
        let whole = values(&arrays, &roles, is_given)?;
        let arrays = Vec::from_iter(arrays.into_iter().map(Array::squeezed));
        let values = whole.clone().squeezed();
        let mut coordinates: [Option<(Array, Vec<usize>)>; 3] = Default::default();
        let taken = |coordinates: &[Option<(Array, Vec<usize>)>]| {
            Vec::from_iter(coordinates.iter().flatten().flat_map(|found| found.1.clone()))
        };
        for (place, role) in COORDINATES.into_iter().enumerate() {
            let mut own =
                Vec::from_iter(arrays.iter().zip(&roles).filter(|(_, own)| **own == Some(role)).map(|pair| pair.0));
            own.sort_by_key(|array| array.shape.len().abs_diff(1));
            let fitting = own
                .iter()
                .find_map(|&array| Some((array.clone(), indices_of(array, &values.shape, &taken(&coordinates))?)));
            match (fitting, own.first()) {
                (Some(found), _) => coordinates[place] = Some(found),
                // The samples of `solve` have an index for the cells, and one within each.
                (None, Some(list)) if list.numbers.len() == values.numbers.len() => {
                    coordinates[place] = Some(((*list).clone(), (0..values.shape.len()).collect()));
                }
                (None, Some(other)) => bail!(
                    Invalid,
                    "{} has the shape {:?}, which fits no index of the values, whose shape is {:?}",
                    quoted(&other.name),
                    other.shape,
                    values.shape
                ),
                (None, None) => {}
            }
        }
        // A list without a known name is x, or else t, if it alone increases along an index that is still free.
        for place in [1, 0].into_iter().filter(|_| !is_given) {
            let taken = taken(&coordinates);
            let is_list = |array: &Array| {
                !array.is_complex && array.shape.len() == 1 && array.numbers.is_sorted_by(|a, b| a.re < b.re)
            };
            let unnamed = arrays.iter().zip(&roles).filter(|(array, role)| role.is_none() && is_list(array));
            let free =
                unnamed.filter_map(|(array, _)| Some((array.clone(), indices_of(array, &values.shape, &taken)?)));
            match Vec::from_iter(free.filter(|(_, along)| !taken.contains(&along[0])))[..] {
                [ref only] if coordinates[place].is_none() => coordinates[place] = Some(only.clone()),
                [ref first, ref second, ..] if coordinates[place].is_none() => bail!(
                    Invalid,
                    "it is not plain which of {} and {} is {}; say so with --columns t=NAME,x=NAME,u=NAME",
                    quoted(&first.0.name),
                    quoted(&second.0.name),
                    COORDINATES[place]
                ),
                _ => {}
            }
        }
        let has_points = coordinates[1].is_some();
        let field = Self { values: if has_points { values } else { whole }, coordinates };
        if has_points
            && let Some(free) = (0..field.values.shape.len()).find(|axis| !taken(&field.coordinates).contains(axis))
        {
            bail!(
                Invalid,
                "no array gives the points or the times along index {free} of the values; add one named t, x or y"
            );
        }
        if !is_given || !field.has_plain_order() {
            notes.push(field.describe());
        }
        Ok(field)
    }

    /// Whether the lengths alone show which index of the values is which.
    fn has_plain_order(&self) -> bool {
        let shape = &self.values.shape;
        (0..shape.len()).all(|axis| !shape[..axis].contains(&shape[axis]))
    }

    fn describe(&self) -> String {
        let found =
            || COORDINATES.into_iter().zip(&self.coordinates).filter_map(|(role, found)| Some((role, found.as_ref()?)));
        let pairs =
            found().map(|(role, (array, _))| format!("{role}={}", array.name)).chain([self.values.name.clone()]);
        let index = |axis: usize| found().find(|(_, (_, along))| *along == [axis]).map(|(role, _)| role);
        let order = (0..self.values.shape.len()).map(index).collect::<Option<Vec<_>>>().filter(|order| order.len() > 1);
        let order =
            order.map_or(String::new(), |order| format!(", with the values indexed by {}", order.join(" and then ")));
        format!(
            "The arrays are read as {}{order}; --columns changes that.",
            crate::error::shortened(&Vec::from_iter(pairs).join(","), 120)
        )
    }

    /// t, x and y for one of the values. A coordinate that the file does not have is 0.
    pub fn place(&self, value: usize) -> [f64; 3] {
        let indices = self.values.indices(value);
        let at = |(array, along): &(Array, Vec<usize>)| {
            array.numbers[along.iter().fold(0, |place, &axis| place * self.values.shape[axis] + indices[axis])].re
        };
        self.coordinates.each_ref().map(|found| found.as_ref().map_or(0.0, at))
    }
}
