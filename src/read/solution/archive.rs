//! Files of several named arrays: NumPy's `.npz`, and MATLAB's `.mat` of the versions 5 to 7.

use std::io::{self, Cursor, Read};

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};
use num_complex::Complex64;
use zip::ZipArchive;

use super::array::Array;
use super::foreign::refuse_pickle;
use super::{MOST_NUMBERS, npy};
use crate::error::{Error, Result, bail, quoted, shortened};
use crate::limits;

/// The text at the head of a `.mat` file takes so many bytes. Its last two give the order of the bytes.
const MAT_HEADER: usize = 128;

/// The type of an element of a `.mat` file that is compressed.
const COMPRESSED: u32 = 15;

/// The arrays of numbers in a file, if it is an archive.
pub(super) fn arrays(bytes: &[u8]) -> Result<Option<Vec<Array>>> {
    let arrays = match bytes {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => of_npz(bytes)?,
        _ if bytes.starts_with(b"MATLAB 5.0") => of_mat(bytes)?,
        _ => return Ok(None),
    };
    if arrays.iter().map(|array| array.numbers.len()).sum::<usize>() > MOST_NUMBERS {
        bail!(Limit, "the arrays have more than the limit of {MOST_NUMBERS} numbers");
    }
    Ok(Some(arrays.into_iter().filter(|array| !array.numbers.is_empty()).collect()))
}

fn unreadable(kind: &str) -> impl Fn(&dyn std::error::Error) -> Error {
    move |error| {
        let cause = shortened(&error.to_string().replace('\n', " "), 80);
        Error::Invalid(format!("this {kind} file cannot be read ({cause}); it may be cut off"))
    }
}

fn check_unpacked(bytes: u64) -> Result<()> {
    if bytes > limits::FILE_BYTES {
        bail!(Limit, "the file unpacks to more than the limit of {} MiB", limits::FILE_BYTES >> 20);
    }
    Ok(())
}

/// Arrays of other types, such as a label, are passed over unless there is nothing else.
fn of_npz(bytes: &[u8]) -> Result<Vec<Array>> {
    let broken = unreadable(".npz");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| broken(&error))?;
    let mut total = 0u64;
    for place in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(place).map_err(|error| broken(&error))?.size());
    }
    check_unpacked(total)?;
    let mut arrays = Vec::new();
    let mut refusal = Error::Invalid("this archive holds no .npy array; write one with np.savez".into());
    for place in 0..archive.len() {
        let entry = archive.by_index(place).map_err(|error| broken(&error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if name.ends_with(".pkl") {
            return refuse_pickle();
        }
        let Some(name) = name.strip_suffix(".npy") else { continue };
        let mut unpacked = Vec::new();
        let stated = entry.size();
        entry.take(stated + 1).read_to_end(&mut unpacked).map_err(|error| broken(&error))?;
        match npy::array(&unpacked).map_err(|error| error.at(quoted(name))) {
            Ok(array) => arrays.push(Array { name: name.into(), ..array }),
            Err(limit @ Error::Limit(_)) => return Err(limit),
            Err(other) => refusal = other,
        }
    }
    if arrays.iter().all(|array| array.numbers.len() < 2) { Err(refusal) } else { Ok(arrays) }
}

/// Refuses a file whose compressed elements would pass the limit. They are counted, and not kept.
fn check_mat(bytes: &[u8]) -> Result<()> {
    let is_little = bytes.get(MAT_HEADER - 2..MAT_HEADER) == Some(b"IM");
    let word = |at: usize| {
        let word = bytes.get(at..)?.first_chunk()?;
        Some(if is_little { u32::from_le_bytes(*word) } else { u32::from_be_bytes(*word) })
    };
    let mut start = MAT_HEADER;
    let mut total = 0;
    while let Some((kind, length)) = word(start).zip(word(start + 4)) {
        let Some(content) = bytes[start + 8..].get(..length as usize) else {
            bail!(Invalid, "this .mat file ends within an array; it may be cut off");
        };
        if kind == COMPRESSED {
            let mut unpacked = ZlibDecoder::new(content).take(limits::FILE_BYTES + 1);
            total += io::copy(&mut unpacked, &mut io::sink()).map_err(|error| unreadable(".mat")(&error))?;
            check_unpacked(total)?;
        }
        start += 8 + if kind == COMPRESSED { content.len() } else { content.len().next_multiple_of(8) };
    }
    Ok(())
}

fn of_mat(bytes: &[u8]) -> Result<Vec<Array>> {
    fn joined<T: Copy + Into<f64>>(real: &[T], imaginary: &Option<Vec<T>>) -> (Vec<Complex64>, bool) {
        let im = |at: usize| imaginary.as_ref().and_then(|parts| parts.get(at)).map_or(0.0, |&part| part.into());
        (real.iter().enumerate().map(|(at, &re)| Complex64::new(re.into(), im(at))).collect(), imaginary.is_some())
    }
    check_mat(bytes)?;
    let file = MatFile::parse(bytes).map_err(|error| unreadable(".mat")(&error))?;
    let plain = |array: &matfile::Array| {
        let (numbers, is_complex) = match array.data() {
            NumericData::Double { real, imag } => joined(real, imag),
            NumericData::Single { real, imag } => joined(real, imag),
            NumericData::Int32 { real, imag } => joined(real, imag),
            _ => return None,
        };
        let count = array.size().iter().try_fold(1usize, |count, &length| count.checked_mul(length));
        let is_single = matches!(array.data(), NumericData::Single { .. });
        (count == Some(numbers.len())).then(|| {
            Array { name: array.name().into(), shape: array.size().clone(), numbers, is_complex, is_single }
                .in_row_major()
        })
    };
    Ok(file.arrays().iter().filter_map(plain).collect())
}
