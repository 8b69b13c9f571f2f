//! The least-squares line through points (log h, log error).

/// The slope is the order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub slope: f64,
    /// The standard error of the slope; 0 for two points.
    pub error: f64,
}

impl Fit {
    /// `None` without two distinct h.
    pub fn through(points: &[(f64, f64)]) -> Option<Self> {
        let count = points.len() as f64;
        let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let mean_x = sum(&|x, _| x) / count;
        let mean_y = sum(&|_, y| y) / count;
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread;
        let residual = sum(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
        let error = if points.len() > 2 { (residual / (count - 2.0) / spread).sqrt() } else { 0.0 };
        slope.is_finite().then_some(Self { slope, error })
    }
}
