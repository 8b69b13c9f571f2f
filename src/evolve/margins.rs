//! The few numbers that many decisions share. None of those decisions is tuned by itself.

/// One size *stands out* from another if it is so many bits larger, and the other is then negligible beside it. An aim lies
/// that far below what is needed, and so does an error that must not show. Empirical.
pub(crate) const MARGIN_BITS: u32 = 3;

/// The same as a factor.
pub(crate) const MARGIN: f64 = (1 << MARGIN_BITS) as f64;

/// One size is *far* larger than another if it would stand out from one that stands out.
pub(crate) const FAR: f64 = MARGIN * MARGIN;
