//! NumPy's `.npy` files, as rows of text. Each number is written so that it reads back to the same bits.

use npyz::{DType, NpyFile, Order};
use num_complex::Complex;

use crate::error::{Error, Result, bail, quoted, shortened};
use crate::limits;
use crate::read::row::Row;

pub(super) fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x93NUMPY")
}

fn unreadable(error: std::io::Error) -> Error {
    Error::Invalid(format!(
        "this .npy file cannot be read ({}); it may be cut off",
        shortened(&error.to_string().replace('\n', " "), 80)
    ))
}

/// Refuses a header whose numbers could overflow, or whose nesting is no array's.
fn check_header(bytes: &[u8]) -> Result<()> {
    let header = bytes.iter().skip(10).take_while(|&&byte| byte != b'\n');
    let text: String = header.map(|&byte| char::from(byte)).collect();
    let size: f64 = text
        .rsplit("shape")
        .next()
        .unwrap_or_default()
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|word| word.parse::<f64>().ok())
        .map(|n| n.max(1.0))
        .product();
    if size > 12.0 * limits::SOLUTION_ROWS as f64 {
        bail!(Limit, "the array has more than the limit of {} numbers", 12 * limits::SOLUTION_ROWS);
    }
    if text.matches(['(', '[', '{']).count() > 2 {
        bail!(Invalid, "this .npy file holds records; save a plain array of floats or complex numbers");
    }
    Ok(())
}

/// The rows, and whether the numbers have single precision. A last axis of 2 beside two others holds re and im.
pub(super) fn rows(bytes: &[u8]) -> Result<(Vec<Row>, bool)> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(unreadable)?;
    let (shape, order): (Vec<usize>, _) = (file.shape().iter().map(|&length| length as usize).collect(), file.order());
    let kind = if let DType::Plain(kind) = file.dtype() { kind.to_string() } else { String::new() };
    let texts: Vec<String> = match kind.get(1..).unwrap_or_default() {
        "f8" => texts(file, |x: f64| format!("{x:.16e}")),
        "f4" => texts(file, |x: f32| format!("{x:.8e}")),
        "c16" => texts(file, |z: Complex<f64>| format!("({:.16e},{:.16e})", z.re, z.im)),
        "c8" => texts(file, |z: Complex<f32>| format!("({:.8e},{:.8e})", z.re, z.im)),
        _ => bail!(Invalid, "this .npy file holds the type {}; save float64 or complex128", quoted(&kind)),
    }?;
    let (count, width, parts) = match shape[..] {
        [count] => (count, 1, 1),
        [count, width] => (count, width, 1),
        [count, width, 2] if kind.contains('f') => (count, width, 2),
        _ => bail!(Invalid, "the array has the shape {shape:?}; save one row for each cell or for each sample"),
    };
    let entry = |i: usize, j: usize, part: usize| {
        &texts[if order == Order::C { (i * width + j) * parts + part } else { (part * width + j) * count + i }]
    };
    let cell =
        |i, j| if parts == 1 { entry(i, j, 0).clone() } else { format!("({},{})", entry(i, j, 0), entry(i, j, 1)) };
    let rows = (0..count).map(|i| Row::new(i + 1, (0..width).map(|j| cell(i, j)).collect())).collect();
    Ok((rows, ["f4", "c8"].contains(&&kind[1..])))
}

fn texts<T: npyz::Deserialize>(file: NpyFile<&[u8]>, text: impl Fn(T) -> String) -> Result<Vec<String>> {
    let numbers = file.data().map_err(|error| Error::Invalid(error.to_string()))?;
    numbers.map(|number| number.map(&text).map_err(unreadable)).collect()
}
