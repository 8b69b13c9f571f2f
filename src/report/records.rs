//! What programs read: rows under fixed column names, as CSV or as JSON objects.

use serde_json::{Value as Json, json};

use crate::digits::value::Value;
use crate::scalar::{Literal, Number};

pub(crate) struct Records {
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<Json>>,
}

/// Columns that hold the text of a decimal. CSV has it as it is, and JSON as a number.
const DECIMALS: [&str; 4] = ["order", "fitted", "measured", "uncertainty"];
/// The column of flags. They are this program's own text, and scripts pass them on as they are.
const FLAGS: &str = "agrees_with";

/// An optional value as a string, so that no reader rounds it to `f64` on the way in.
pub(crate) fn string(value: Option<impl ToString>) -> Json {
    value.map(|value| value.to_string()).into()
}

/// A decimal as a JSON number with no digit more: `3` does not become `3.0`. A word stays a word.
fn decimal(text: &str) -> Json {
    let fraction = || text.parse::<f64>().map_or_else(|_| text.into(), Json::from);
    text.parse::<i64>().map_or_else(|_| fraction(), Json::from)
}

/// A key of a JSON object and its value. JavaScript rounds counts above 2⁵³, so each has its text beside it.
pub(crate) fn keys(column: &str, value: &Json) -> Vec<(String, Json)> {
    match value {
        Json::String(text) if DECIMALS.contains(&column) => vec![(column.into(), decimal(text))],
        _ if column.ends_with("cells") => {
            vec![(column.into(), value.clone()), (format!("{column}_exact"), string(value.as_u64()))]
        }
        _ => vec![(column.into(), value.clone())],
    }
}

impl Records {
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let header = self.columns.iter().map(|&name| name.to_owned()).collect();
        let rows = self
            .rows
            .iter()
            .map(|row| self.columns.iter().zip(row).map(|(column, value)| field(column, value)).collect::<Vec<_>>());
        for record in std::iter::once(header).chain(rows) {
            writer.write_record(record).expect("rows as long as the header, written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory takes every write")).into_owned()
    }

    pub fn to_json(&self) -> Json {
        let object = |row: &Vec<Json>| {
            self.columns.iter().zip(row).flat_map(|(column, value)| keys(column, value)).collect::<Json>()
        };
        self.rows.iter().map(object).collect()
    }

    /// The rows, with what it takes to repeat them.
    pub fn with_notes(&self, settings: Json, notes: &[String]) -> Json {
        json!({ "version": env!("CARGO_PKG_VERSION"), "settings": settings, "notes": notes, "results": self.to_json() })
    }
}

fn field(column: &str, value: &Json) -> String {
    match value {
        Json::Null => String::new(),
        Json::String(text) if column != FLAGS && is_formula(text) => format!("'{text}"),
        Json::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// Whether a spreadsheet would run this text. A number, or a list of numbers, it only reads.
fn is_formula(text: &str) -> bool {
    let is_number = |item: &str| !item.contains(['d', 'D', 'q', 'Q']) && Literal::parse(item).is_ok();
    text.starts_with(['\t', '\r'])
        || text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']) && !text.split(',').all(is_number)
}

/// A value as CSV and JSON have it: a number, or nothing. Its status goes in a column of its own.
pub(crate) fn bare(value: &Value) -> Option<String> {
    match value {
        Value::Confirmed(number) | Value::Floor(number) | Value::Below(number) => Some(number.to_string()),
        Value::Zero => Some("0".into()),
        Value::Certified(_) => value.number().map(Number::to_string),
        Value::Empty | Value::Unconfirmed => None,
    }
}
