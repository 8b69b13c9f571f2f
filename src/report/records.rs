//! What programs read: rows under fixed column names, as CSV or as JSON objects.

use serde_json::{Value as Json, json};

use crate::digits::value::Value;

pub(crate) struct Records {
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<Json>>,
}

/// An optional value as a string, so that no reader rounds it to `f64` on the way in.
pub(crate) fn string(value: Option<impl ToString>) -> Json {
    value.map(|value| value.to_string()).into()
}

/// An optional number of ordinary size, with the decimals that it prints.
pub(crate) fn number(value: Option<String>) -> Json {
    value.and_then(|text| text.parse::<f64>().ok()).into()
}

impl Records {
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let header = self.columns.iter().map(|&name| name.to_owned()).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(field).collect::<Vec<_>>());
        for record in std::iter::once(header).chain(rows) {
            writer.write_record(record).expect("rows as long as the header, written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory takes every write")).into_owned()
    }

    pub fn to_json(&self) -> Json {
        let object = |row: &Vec<Json>| self.columns.iter().copied().zip(row.iter().cloned()).collect::<Json>();
        self.rows.iter().map(object).collect()
    }

    /// The rows, with what it takes to repeat them.
    pub fn with_notes(&self, settings: Json, notes: &[String]) -> Json {
        json!({ "version": env!("CARGO_PKG_VERSION"), "settings": settings, "notes": notes, "results": self.to_json() })
    }
}

fn field(value: &Json) -> String {
    match value {
        Json::Null => String::new(),
        Json::String(text) => {
            // A spreadsheet would run such a label as a formula.
            let numeric = text.chars().all(|c| c.is_ascii_digit() || "+-./,eE".contains(c));
            if text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !numeric {
                format!("'{text}")
            } else {
                text.clone()
            }
        }
        other => other.to_string(),
    }
}

/// A value as CSV and JSON have it: a number, or nothing. Its status goes in a column of its own.
pub(crate) fn bare(value: &Value) -> Option<String> {
    match value {
        Value::Confirmed(number) | Value::Floor(number) => Some(number.to_string()),
        Value::Zero => Some("0".into()),
        Value::Empty | Value::Unconfirmed => None,
    }
}
