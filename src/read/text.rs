//! Bytes to numbered lines, whatever system saved them.

use crate::error::{Result, bail};
use crate::limits;

/// The text of a file, with "\n" for every line end. UTF-8 and UTF-16 are told by their marks or
/// their zero bytes; anything else is read as Latin-1, which keeps every digit.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        bail!(Limit, "the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    }
    let forms: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "a zip archive, such as .xlsx or .npz"),
        (b"%PDF-", "a PDF"),
        (b"MATLAB 5", "a MATLAB .mat file"),
        (b"\x89HDF", "an HDF5 file"),
    ];
    if let Some((_, form)) = forms.iter().find(|form| bytes.starts_with(form.0)) {
        bail!(Invalid, "this is not a text file but {form}, which is not read; save the numbers as CSV");
    }
    let wide = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        text.ok().filter(|_| rest.is_empty())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => wide(u16::from_be_bytes),
        _ => {
            Some(String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect()))
        }
    };
    let Some(text) = text.filter(|text| !text.contains('\0')) else {
        bail!(Invalid, "this is not a text file, or it is cut off; save it as UTF-8 text, such as CSV");
    };
    // The last is the end-of-file mark of DOS.
    let text = text.replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.trim_end_matches('\u{1a}').to_owned())
}

/// The lines that are not empty, each with its number from 1.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

/// The text of a comment line.
pub(crate) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    // A spreadsheet's error values are data that has gone wrong.
    if ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"].iter().any(|error| line.starts_with(error)) {
        return None;
    }
    ["#", "%", "!", "//"].into_iter().find_map(|mark| Some(line.strip_prefix(mark)?.trim_start_matches(mark).trim()))
}
