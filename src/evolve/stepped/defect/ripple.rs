//! The error that the defect's steps make in stiff modes, and how it falls as they get shorter.

/// The error in a mode of this eigenvalue, for a bracket of size 1. Seen from the mode, the bracket turns at up to
/// 2λ, and the stages integrate it by Simpson's rule. That misses by δ(2λδ)³/1440 while the step δ resolves
/// it, and by about δ once it does not.
pub(crate) fn aliasing_error(rate: f64, step: f64) -> f64 {
    step * (rate.abs() * step / 4.0).powi(3).min(2.0)
}

/// How the bracket of one run is spread over the octaves of λ. It only foretells, and decides no digit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RippleSpectrum {
    /// The angle by which a step turns the stiffest mode.
    widest_angle: f64,
    /// The squares of the bracket in each octave, from that mode down. The last holds all the rest.
    squares: [f64; 32],
}

impl RippleSpectrum {
    /// From each mode's angle in one step, and the square of its bracket in any unit.
    pub(crate) fn new(angles: &[f64], squares: impl Iterator<Item = f64>) -> Self {
        let widest_angle = angles.iter().fold(0.0, |widest, angle| angle.abs().max(widest));
        let mut spectrum = Self { widest_angle, ..Self::default() };
        for (angle, square) in angles.iter().zip(squares) {
            let octave = ((widest_angle / angle.abs()).log2() as usize).min(spectrum.squares.len() - 1);
            spectrum.squares[octave] += square;
        }
        spectrum
    }

    /// The error with so many times as many steps, up to one factor.
    pub fn error(&self, refinement: f64) -> f64 {
        let of_octave = |(octave, square): (usize, &f64)| {
            square * aliasing_error(self.widest_angle / (octave as f64).exp2(), refinement.recip()).powi(2)
        };
        self.squares.iter().enumerate().map(of_octave).sum::<f64>().sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_has_order_four_in_modes_that_a_step_resolves_and_order_one_in_the_others() {
        let gain = |squares: [f64; 2]| {
            let spectrum = RippleSpectrum::new(&[1e3, -1.0], squares.into_iter());
            (spectrum.error(1.0) / spectrum.error(2.0)).round()
        };
        assert_eq!([[0.0, 1.0], [1.0, 0.0]].map(gain), [16.0, 2.0]);
    }
}
