//! What each column of a solution file holds: by its name, and without one by its numbers.

use std::collections::BTreeMap;

use super::body::{Body, rough};
use super::roles::{Role, coordinates, is_increasing, named};
use crate::error::{Error, Result, bail, shortened};
use crate::problem::names::comma_list;
use crate::read::cell::is_value;
use crate::read::row::Row;

/// The rows of data, and the columns of each kind. Several of a kind are the modes or samples of one cell.
pub(super) struct Sheet {
    pub rows: Vec<Row>,
    roles: BTreeMap<Role, Vec<usize>>,
}

impl Sheet {
    pub fn new(Body { names, rows, width }: Body, notes: &mut Vec<String>) -> Result<Self> {
        let mut sheet = Self { rows, roles: BTreeMap::new() };
        sheet.take_names(&names);
        let by_name = sheet.roles.clone();
        sheet.take_numbers(&names, width)?;
        if sheet.roles != by_name {
            notes.push(format!("The columns are read as {}; --columns changes that.", sheet.describe(width)));
        }
        Ok(sheet)
    }

    pub fn columns(&self, role: Role) -> &[usize] {
        self.roles.get(&role).map_or(&[], Vec::as_slice)
    }

    fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    fn column(&self, at: usize) -> impl Iterator<Item = [f64; 2]> {
        self.rows.iter().map(move |row| rough(&row.cells[at]))
    }

    /// Each kind takes the columns with its surest name. A name of one letter must also fit its numbers.
    fn take_names(&mut self, names: &[String]) {
        let mut found: Vec<_> = names
            .iter()
            .enumerate()
            .filter_map(|(at, name)| named(name).map(|(role, rank, index)| (role, rank, index, at)))
            .collect();
        found.retain(|&(role, rank, index, at)| match role {
            Role::Cell | Role::Mode if rank > 0 || index.is_some() => {
                index.is_none()
                    && self.column(at).all(|[re, _]| re.fract() == 0.0)
                    && (role == Role::Cell || self.column(at).any(|x| x != rough(&self.rows[0].cells[at])))
            }
            _ => true,
        });
        found.sort_unstable();
        let is_sure = |wanted: Role| found.iter().any(|&(role, rank, ..)| role == wanted && rank <= 1);
        for group in found.chunk_by(|a, b| a.0 == b.0) {
            let (role, rank, index, _) = group[0];
            let is_outranked =
                rank > 1 && matches!(role, Role::Mode | Role::Xi) && (is_sure(Role::X) || is_sure(Role::Xi));
            let mut same: Vec<_> =
                group.iter().filter(|other| other.1 == rank && other.2.is_some() == index.is_some()).collect();
            same.dedup_by_key(|other| other.2);
            self.roles.extend((!is_outranked).then(|| (role, same.iter().map(|other| other.3).collect())));
        }
        if self.has(Role::Re) && self.has(Role::Im) {
            self.roles.remove(&Role::U);
        }
        if self.has(Role::Left) != self.has(Role::Right) {
            self.roles.retain(|role, _| !matches!(role, Role::Left | Role::Right));
        }
    }

    /// Gives a kind to columns that have none, where the file needs it.
    fn take_numbers(&mut self, names: &[String], width: usize) -> Result<()> {
        let has_values = self.has(Role::U) || self.has(Role::Re) && self.has(Role::Im);
        let has_places = [Role::Mode, Role::Xi, Role::X].into_iter().any(|role| self.has(role));
        if self.has(Role::Re) != self.has(Role::Im) || self.columns(Role::Re).len() != self.columns(Role::Im).len() {
            bail!(
                Invalid,
                "the header has no column `{}` beside `{}`; name it so, or give all names with --columns",
                if self.has(Role::Re) { "im" } else { "re" },
                if self.has(Role::Re) { "re" } else { "im" }
            );
        }
        if has_values && has_places {
            return Ok(());
        }
        let is_free = |at: &usize| {
            self.roles.values().flatten().all(|taken| taken != at)
                && names.get(*at).is_none_or(|name| !["-", "_"].contains(&&name[..]))
        };
        let free: Vec<(usize, Vec<[f64; 2]>)> = (0..width)
            .filter(is_free)
            .filter(|&at| is_value(&self.rows[0].cells[at]))
            .map(|at| (at, self.column(at).collect()))
            .collect();
        let first_complex = free.iter().position(|(_, column)| column.iter().any(|[_, im]| *im != 0.0));
        let leading = if has_values { free.len() } else { first_complex.unwrap_or(free.len().saturating_sub(2)) };
        let reals: Vec<Vec<f64>> =
            free[..leading].iter().map(|(_, column)| column.iter().map(|[re, _]| *re).collect()).collect();
        let kinds = coordinates(&reals, self.has(Role::Cell));
        for (role, (at, _)) in kinds.iter().zip(&free) {
            role.map(|role| self.roles.entry(role).or_insert_with(|| vec![*at]));
        }
        if self.has(Role::X) && self.has(Role::Mode) && !has_places {
            // It counts the samples of a cell.
            self.roles.remove(&Role::Mode);
        }
        let rest: Vec<usize> = free[kinds.len()..].iter().map(|(at, _)| *at).collect();
        match rest[..] {
            _ if has_values => {}
            [_, ..] if first_complex.is_some() => self.roles.extend([(Role::U, rest)]),
            [re, im]
                if !kinds.is_empty()
                    || !self.roles.is_empty()
                    || !is_increasing(&free[0].1.iter().map(|x| x[0]).collect::<Vec<_>>()) =>
            {
                self.roles.extend([(Role::Re, vec![re]), (Role::Im, vec![im])])
            }
            [] | [_] | [_, _] => {
                bail!(Invalid, "the file has no imaginary parts; write complex numbers, or the columns re and im")
            }
            _ => return Err(self.two_readings(width, rest.len())),
        }
        Ok(())
    }

    fn two_readings(&self, width: usize, reals: usize) -> Error {
        let start: String =
            self.describe(width).split(',').take(width.saturating_sub(reals)).map(|name| format!("{name},")).collect();
        let names = |part: &'static str| (0..reals / 2).map(move |m| format!("{part}{m}"));
        let apart = comma_list(names("re").chain(names("im")));
        let paired = comma_list(names("re").zip(names("im")).map(|(re, im)| format!("{re},{im}")));
        Error::Invalid(match reals {
            4..=12 if reals.is_multiple_of(2) && !self.has(Role::X) && !self.has(Role::Mode) => {
                format!(
                    "its {reals} columns of real numbers have two readings; say which with --columns {start}{apart} or --columns {start}{paired}"
                )
            }
            _ => format!(
                "it is not plain which of {reals} columns of real numbers are re and im; name all {width} columns with --columns, such as x,re,im, and - for any other"
            ),
        })
    }

    /// The columns as `--columns` would name them.
    pub fn describe(&self, width: usize) -> String {
        let name = |at: usize| {
            let role = self.roles.iter().find_map(|(role, columns)| {
                Some((role, columns.iter().position(|&column| column == at)?, columns.len()))
            });
            role.map_or("-".into(), |(role, index, count)| {
                format!("{role:?}{}", if count > 1 { index.to_string() } else { String::new() }).to_lowercase()
            })
        };
        shortened(&comma_list((0..width).map(name)), 80)
    }
}
