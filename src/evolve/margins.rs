//! The few numbers that many decisions share. None of those decisions is tuned by itself.

/// One size *stands out* from another if it is so many bits larger, and the other is then negligible beside it. An aim lies
/// that far below what is needed, and so does an error that must not show. Empirical.
pub(crate) const MARGIN_BITS: u32 = 3;

/// The same as a factor.
pub(crate) const MARGIN: f64 = (1 << MARGIN_BITS) as f64;

/// One size is *far* larger than another if it would stand out from one that stands out.
pub(crate) const FAR: f64 = MARGIN * MARGIN;

/// The bits that are lost to sums, and to the constants that the estimates leave out. Whatever is cut, or rounded, on the way
/// to a result has so many more than the result. Empirical.
pub(crate) const LOST_BITS: u32 = 8;

/// A transform, a decomposition or a value of F is off by about so many roundings of its size. Empirical.
pub(crate) const ROUNDINGS: u32 = 8;

/// Two more orders, from a level of extrapolation or from a point of Gauss's rule, pay for about so many bits. Empirical.
pub(crate) const BITS_OF_TWO_ORDERS: u32 = 10;

/// A dense matrix of up to this order costs too little for any shortcut to be worth trying. Empirical.
pub(crate) const SMALL_MATRIX: usize = 100;
