//! How far apart two runs were along the way.
//!
//! At T alone they can agree by accident: rounding raises a false breather in each, at different times, and both come out
//! of it with the same wrong sign. So they meet at stops, between which no error can grow much.

/// Two runs that were this share of u apart confirm nothing later. Empirical.
const PARTED: f64 = 0.01;

/// The growth is measured over the last meetings, as far back as the distance was this share of the last. Empirical.
const WINDOW: f64 = 1e-3;

/// One meeting: its time as a share of T, and the distance as a share of u.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub share: f64,
    pub distance: f64,
}

/// The meetings until T, or until the runs have parted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meetings(Vec<Meeting>);

impl FromIterator<Meeting> for Meetings {
    fn from_iter<I: IntoIterator<Item = Meeting>>(all: I) -> Self {
        let mut meetings = Self::default();
        all.into_iter().for_each(|meeting| meetings.push(meeting));
        meetings
    }
}

impl Meetings {
    pub fn push(&mut self, meeting: Meeting) {
        if self.parting().is_none() {
            self.0.push(meeting);
        }
    }

    /// The meeting at which the runs had parted.
    pub fn parting(&self) -> Option<Meeting> {
        self.0.last().copied().filter(|meeting| meeting.distance > PARTED || meeting.distance.is_nan())
    }

    /// The bits by which the distance would grow in the whole time T, at the rate that it had last.
    pub fn growth_bits(&self) -> f64 {
        let Some((last, earlier)) = self.0.split_last() else { return 0.0 };
        // Only a distance that has grown steadily through the whole window counts.
        let first =
            earlier.iter().rfind(|meeting| meeting.distance <= WINDOW * last.distance && meeting.distance > 0.0);
        let rate = first.map_or(0.0, |first| (last.distance / first.distance).log2() / (last.share - first.share));
        if rate.is_finite() { rate } else { 0.0 }
    }

    /// The bits by which the distance would have grown from the parting until T.
    pub fn bits_after_parting(&self) -> f64 {
        self.parting().map_or(0.0, |parting| self.growth_bits() * (1.0 - parting.share))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_that_have_parted_stay_apart_and_show_their_growth() {
        let distances = [1e-9, 1e-7, 1e-5, 1e-3, 1e-1, 1e-3, 1e-9, 1e-9];
        let meeting = |(at, distance)| Meeting { share: f64::from(at) / 8.0, distance };
        let meetings = Meetings::from_iter((1..).zip(distances).map(meeting));
        assert_eq!(meetings.parting().unwrap().share, 5.0 / 8.0);
        assert!((meetings.bits_after_parting() - 1e6f64.log2()).abs() < 1e-9);
        assert!(Meetings::from_iter((1..).zip([1e-9, 9e-3]).map(meeting)).parting().is_none());
    }
}
