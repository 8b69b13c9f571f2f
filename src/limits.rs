//! The stated limits. Work past one of them is refused before it starts.

/// The highest polynomial degree k.
pub const DEGREE: usize = 32;
/// The most cells of a uniform or patterned mesh.
pub const CELLS: u64 = 1_000_000_000_000_000_000;
/// The most unknowns in one period of a mesh: cells times (k + 1), doubled where the period
/// repeats more than twice. This many need few enough digits for an `f64` decomposition.
pub const RING_UNKNOWNS: usize = 16_000;
/// The most unknowns in one period when the digits asked for need a 104-bit decomposition.
pub const RING_UNKNOWNS_DOUBLE_DOUBLE: usize = 10_000;
/// The most unknowns in one period when the decomposition needs MPFR at up to 512 bits.
/// With more bits the limit falls in proportion.
pub const RING_UNKNOWNS_MPFR: usize = 3_000;
/// The most significant digits.
pub const DIGITS: usize = 200;
/// The widest float, in bits.
pub const BITS: u32 = 16_384;
/// The most points of a quadrature rule on one cell, along an axis.
pub const QUADRATURE_POINTS: usize = 100;

/// The most time steps in one row.
pub const STEPS: u64 = 1_000_000_000;
/// The most plane waves in the initial data.
pub const WAVES: usize = 10_000;
/// The most waves of u with a potential or a nonlinear term, where u is a Fourier series that is stepped in time.
pub const STEPPED_WAVES: usize = 1 << 18;
/// The same along each axis, where u has more than one wave along both.
pub const STEPPED_PLANE_WAVES: usize = 512;

/// The most values that a run for such an equation holds of one function, in `f64`. That takes about 3 GB in all.
pub const STEPPED_VALUES: usize = 6_000_000;

/// A number of time steps that the default [`STEPPED_WORK`] allows for a short series. Only the work limits them.
pub const STEPPED_STEPS: u64 = 200_000;
/// The most unknowns in one period of the mesh for such an equation, counted as for [`RING_UNKNOWNS`].
pub const STEPPED_UNKNOWNS: usize = 2_000;
/// The default budget for such an equation, in nanoseconds of a usual core: 100 seconds.
pub const STEPPED_WORK: f64 = 1e11;
/// The default budget for the diagnosis of files that differ: 10 seconds.
pub const DIAGNOSIS_WORK: f64 = 1e10;
/// The largest budget, in seconds.
pub const BUDGET: u64 = 1_000_000_000;
/// The most Legendre coefficients of one wave on one period: about 40 for each cell, and 5 more for each
/// wavelength that fits in the cell.
pub const SAMPLES: u64 = 4_000_000;
/// The most such coefficients of all waves together.
pub const SAMPLES_OF_ALL_WAVES: u64 = 40_000_000;
/// The most characters in a formula.
pub const FORMULA_LENGTH: usize = 2_000;
/// The most levels of brackets and powers in a formula.
pub const FORMULA_DEPTH: usize = 64;
/// The most pieces of time on each of which a formula in t changes little. A sine takes about two for each period.
pub const PIECES_OF_TIME: usize = 8_192;
/// The most periods, on each side, over which a formula may decay.
pub const IMAGES: usize = 256;
/// The highest wave number, along each axis, that a formula in two dimensions is sampled for.
pub const PLANE_WAVES: usize = 256;
/// The most periods, on each side, over which it may decay.
pub const PLANE_IMAGES: usize = 8;
/// The most unknowns along one axis in one period of the mesh, in two dimensions, counted as for [`RING_UNKNOWNS`].
pub const PLANE_UNKNOWNS: usize = 1_000;
/// The same for a stated time step.
pub const PLANE_UNKNOWNS_WITH_STEPS: usize = 100;
/// The most cells for `linf` where it needs every cell, because the waves repeat differently over the mesh.
pub const LINF_CELLS: u64 = 100_000;
/// The most wavelengths in one cell for `linf`.
pub const LINF_WAVELENGTHS: u64 = 100;
/// The most unknowns in one period of a mesh, counted as for [`RING_UNKNOWNS`], for certified bounds.
pub const CERTIFIED_UNKNOWNS: usize = 1_000;
/// The highest degree for exact asymptotics.
pub const ASYMPTOTIC_DEGREE: usize = 16;
/// The most cells of one period times (k + 1) for exact asymptotics.
pub const ASYMPTOTIC_UNKNOWNS: usize = 48;
/// The most rows (degrees times meshes) in one study.
pub const ROWS: usize = 10_000;
/// The most characters in one number.
pub const NUMBER_LENGTH: usize = 1_000;
/// The most digits above or below the line of a flux parameter or a perturbation, as a fraction.
/// Also the largest decimal exponent, of either sign, of an end time that is not 0, of b − a and of h_j/h.
pub const SCALE: u32 = 100;
/// The largest decimal exponent, of either sign, in any other setting or in a solution file.
pub const EXPONENT: i64 = 1_000;
/// The largest decimal exponent, of either sign, in a table of errors.
pub const TABLE_EXPONENT: i64 = 10_000_000;
/// The most rows in a solution file, written or read.
pub const SOLUTION_ROWS: u64 = 500_000;
/// The most times of one true solution, or of one study.
pub const FRAMES: usize = 10_000;
/// The most waves of the true solution at all its times together, in `f64`. That takes 0.8 GB.
pub const FRAME_WAVES: usize = 50_000_000;
/// The most values of the true solution in an array.
pub const ARRAY_VALUES: u64 = 25_000_000;
/// The most values of an `.npz` or `.mat` file that is compared, at all its times together.
pub const COMPARED_VALUES: usize = 2_000_000;
/// The most cells in a table of errors.
pub const TABLE_CELLS: usize = 1_000_000;
/// The most columns in a table of errors or a solution file.
pub const TABLE_COLUMNS: usize = 10_000;
/// The largest input file, in bytes.
pub const FILE_BYTES: u64 = 256 << 20;
