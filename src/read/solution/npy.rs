//! NumPy's `.npy` files, and an array as rows of text.

use npyz::{DType, NpyFile, Order};
use num_complex::Complex;

use super::array::Array;
use super::foreign::refuse_pickle;
use super::{MOST_NUMBERS, PLANE_LAYOUT, unequal_cells};
use crate::error::{Error, Result, bail, quoted, shortened};

use crate::read::cell::complex_parts;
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
    if size > MOST_NUMBERS as f64 {
        bail!(Limit, "the array has more than the limit of {MOST_NUMBERS} numbers");
    }
    if text.contains("'|O'") {
        return refuse_pickle();
    }
    if text.matches(['(', '[', '{']).count() > 2 {
        bail!(Invalid, "this .npy file holds records; save a plain array of floats or complex numbers");
    }
    Ok(())
}

/// The array in the bytes of an `.npy` file.
pub(super) fn array(bytes: &[u8]) -> Result<Array> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(unreadable)?;
    let shape = Vec::from_iter(file.shape().iter().map(|&length| length as usize));
    let order = file.order();
    let kind = if let DType::Plain(kind) = file.dtype() { kind.to_string() } else { String::new() };
    let code = kind.get(1..).unwrap_or_default();
    let numbers = match code {
        "f8" => numbers(file, |x: f64| x.into()),
        "f4" => numbers(file, |x: f32| f64::from(x).into()),
        "c16" => numbers(file, |z: Complex<f64>| z),
        "c8" => numbers(file, |z: Complex<f32>| Complex::new(z.re.into(), z.im.into())),
        "i8" => numbers(file, |n: i64| (n as f64).into()),
        "i4" => numbers(file, |n: i32| f64::from(n).into()),
        "O" => refuse_pickle(),
        _ => bail!(Invalid, "this .npy file holds the type {}; save float64 or complex128", quoted(&kind)),
    }?;
    let array = Array {
        name: String::new(),
        shape,
        numbers,
        is_complex: code.starts_with('c'),
        is_single: ["f4", "c8"].contains(&code),
    };
    Ok(if order == Order::C { array } else { array.in_row_major() })
}

/// The rows of an array. Of three axes, a short one holds re and im, or x and the values there.
pub(super) fn rows(array: &Array, notes: &mut Vec<String>) -> Result<Vec<Row>> {
    let shape = &array.shape;
    let entry =
        |index: &[usize]| array.text(index.iter().zip(shape).fold(0, |place, (at, length)| place * length + at));
    let table = |count: usize, width: usize, cell: &dyn Fn(usize, usize) -> String| {
        (0..count).map(|i| Row::new(i + 1, (0..width).map(|j| cell(i, j)).collect())).collect()
    };
    let is_real = !array.is_complex;
    let complex = |re: &[usize], im: &[usize]| format!("({},{})", entry(re), entry(im));
    Ok(match shape[..] {
        [count] => table(count, 1, &|i, _| entry(&[i])),
        [count, width] => table(count, width, &|i, j| entry(&[i, j])),
        [2, count, 2] if is_real => {
            notes.push(format!(
                "The array is read as re and im of {count} cells of degree 1. For 2 cells, save it as complex numbers."
            ));
            table(count, 2, &|i, j| complex(&[0, i, j], &[1, i, j]))
        }
        [count, width, 2] if is_real => table(count, width, &|i, j| complex(&[i, j, 0], &[i, j, 1])),
        [2, count, width] if is_real => table(count, width, &|i, j| complex(&[0, i, j], &[1, i, j])),
        // Coefficients in two dimensions become the rows of format 2.
        [cells, other_cells, modes, other_modes] if !is_real && (cells, modes) == (other_cells, other_modes) => {
            let index = |at: usize| {
                [at / (modes * modes) / cells, at / (modes * modes) % cells, at / modes % modes, at % modes]
            };
            let row = |at: usize| {
                let parts = complex_parts(&entry(&index(at))).unwrap_or_else(|| [0; 2].map(|_| "nan".into()));
                Row::new(at + 1, index(at).iter().map(usize::to_string).chain(parts).collect())
            };
            let header = Row::new(0, ["cell_x", "cell_y", "mode_x", "mode_y", "re", "im"].map(String::from).into());
            std::iter::once(header).chain((0..array.numbers.len()).map(row)).collect()
        }
        [cells, other_cells, _, _] if !is_real && cells != other_cells => {
            return Err(unequal_cells([cells, other_cells]));
        }
        [parts @ (2 | 3), count, width] => table(count * width, parts, &|i, part| entry(&[part, i / width, i % width])),
        _ => bail!(
            Invalid,
            "the array has the shape {shape:?}; save one row for each cell or for each sample; {PLANE_LAYOUT}"
        ),
    })
}

fn numbers<T: npyz::Deserialize>(file: NpyFile<&[u8]>, plain: impl Fn(T) -> Complex<f64>) -> Result<Vec<Complex<f64>>> {
    let numbers = file.data().map_err(|error| Error::Invalid(error.to_string()))?;
    numbers.map(|number| number.map(&plain).map_err(unreadable)).collect()
}
