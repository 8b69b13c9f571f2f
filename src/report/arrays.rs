//! Arrays as NumPy's `.npy` and `.npz` files.

use std::io::{Cursor, Write};

use npyz::{AutoSerialize, WriteOptions, WriterBuilder};
use num_complex::Complex64;
use zip::write::{SimpleFileOptions, ZipWriter};

/// The numbers of an array, with the last index running fastest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Numbers {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Array {
    pub name: &'static str,
    pub shape: Vec<usize>,
    pub numbers: Numbers,
}

/// A result as arrays of `f64`, which are not rounded to decimals: its values, and the coordinates that go with them.
///
/// ```
/// use uwdg::{Exact, Points, Problem, Times};
///
/// let mut exact = Exact::new(Problem::default());
/// exact.times = Some(Times::frames(3)?);
/// let arrays = exact.run()?.arrays(&Points::grid(8))?;
/// assert_eq!(arrays.shape(), [3, 8]);
/// assert!(arrays.to_npy().starts_with(b"\x93NUMPY"));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Arrays {
    pub(crate) values: Array,
    pub(crate) beside: Vec<Array>,
}

impl Array {
    pub fn list(name: &'static str, numbers: Vec<f64>) -> Self {
        Self { name, shape: vec![numbers.len()], numbers: Numbers::Real(numbers) }
    }

    fn write(&self, out: impl Write) -> std::io::Result<()> {
        fn of<T: AutoSerialize + Copy>(shape: &[usize], numbers: &[T], out: impl Write) -> std::io::Result<()> {
            let shape = Vec::from_iter(shape.iter().map(|&length| length as u64));
            let mut writer =
                WriteOptions::new().default_dtype().shape(&shape).writer(std::io::BufWriter::new(out)).begin_nd()?;
            writer.extend(numbers.iter().copied())?;
            writer.finish()
        }
        match &self.numbers {
            Numbers::Real(numbers) => of(&self.shape, numbers, out),
            Numbers::Complex(numbers) => of(&self.shape, numbers, out),
        }
    }
}

impl Arrays {
    /// The shape of the values.
    pub fn shape(&self) -> &[usize] {
        &self.values.shape
    }

    /// The values, with the last index running fastest.
    pub fn into_complex(self) -> Vec<Complex64> {
        match self.values.numbers {
            Numbers::Real(numbers) => numbers.into_iter().map(Complex64::from).collect(),
            Numbers::Complex(numbers) => numbers,
        }
    }

    /// The bytes of an `.npy` file, which holds the values alone.
    pub fn to_npy(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.values.write(&mut bytes).expect("an array of its own shape, written to memory");
        bytes
    }

    /// The bytes of an `.npz` file, which holds the coordinates too.
    pub fn to_npz(&self) -> Vec<u8> {
        let write = || -> zip::result::ZipResult<_> {
            let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
            for array in self.beside.iter().chain([&self.values]) {
                let plain = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
                archive.start_file(format!("{}.npy", array.name), plain)?;
                array.write(&mut archive)?;
            }
            Ok(archive.finish()?.into_inner())
        };
        write().expect("arrays within the limits, written to memory")
    }
}
