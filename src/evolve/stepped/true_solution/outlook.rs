//! When to give up on a trajectory, and what to say then.

use super::envelope::Envelope;
use super::model::{LARGEST_AMPLITUDE, Model};
use super::tail::NEGLIGIBLE_AT_ENDS;
use crate::error::{Error, Result, bail};
use crate::evolve::margins::{FAR, MARGIN};
use crate::problem::budget::past_the_budget;
use crate::scalar::{estimate, readable};

/// A series that has grown by this factor is following a singularity, such as a collapse. Empirical.
pub(super) const SINGULAR_GROWTH: usize = 16;

pub(crate) const ROUGH_AT_ZERO: &str = "the nonlinearity is not smooth at rho = 0, and u comes near 0";

fn short(number: f64) -> String {
    readable(&estimate(number), 3)
}

/// How far a trajectory has come.
pub(super) struct Outlook {
    pub time: f64,
    /// The work until now, and that of a unit of time with the present steps.
    pub spent: f64,
    pub pace: f64,
    /// The factor by which its waves have multiplied.
    pub growth: usize,
    /// Whether u has come near ρ = 0, and f is not smooth there.
    pub is_rough: bool,
}

impl Outlook {
    /// Refuses to go on if the work until T is plainly past what is allowed.
    ///
    /// The steps can be far shorter for a while than they are on the whole, as at the peak of a breather. So the work to come
    /// is in doubt while that which is spent is still far below the budget.
    pub fn check_work(&self, model: &Model, allowed: f64) -> Result<()> {
        let left = model.end_time() - self.time;
        let at_mean_pace = self.spent / self.time * left;
        let at_this_pace = self.pace * left;
        let forecast = self.spent + at_mean_pace.min(at_this_pace).max(at_this_pace / FAR);
        // Where f is not smooth, each digit costs several times the last, and is not worth much of the budget.
        let share = if self.is_rough { MARGIN.recip() } else { 1.0 };
        let worth = share * allowed;
        let doubt = 1.0 + worth / (FAR * self.spent);
        if self.spent <= worth && forecast <= worth * doubt {
            return Ok(());
        }
        let spent_before = model.problem.most_work() - allowed;
        Err(self.refusal(model, &past_the_budget(spent_before + (self.spent + at_this_pace) / share)))
    }

    /// `cause` says what would happen if it went on.
    pub fn refusal(&self, model: &Model, cause: &str) -> Error {
        if self.is_rough {
            return Error::Limit(format!("{ROUGH_AT_ZERO}: to go on {cause}; or take fewer digits"));
        }
        if model.force.may_have_an_inner_kink() {
            return Error::Limit(format!(
                "the potential may have a kink, which u needs many waves for: to go on {cause}; or take fewer digits"
            ));
        }
        Error::Limit(match self.growth >= SINGULAR_GROWTH && self.time > 0.0 {
            true => format!(
                "at t = {} the solution blows up, or outruns its Fourier series: to go on {cause}; or take an earlier \
                 --time, or fewer digits",
                short(self.time)
            ),
            false => {
                format!("to follow this solution {cause}; or take an earlier --time, smoother data or fewer digits")
            }
        })
    }
}

/// Refuses a V that does not fit the ends, if u has reached them by this time.
pub(super) fn check_ends(model: &Model, envelope: &Envelope, time: f64) -> Result<()> {
    if envelope.at_ends <= NEGLIGIBLE_AT_ENDS * envelope.peak {
        return Ok(());
    }
    let at_ends = envelope.at_ends - envelope.size_of_tail(model);
    if at_ends * model.force.mismatch() <= NEGLIGIBLE_AT_ENDS * envelope.total() * model.force.size_of_potential() {
        return Ok(());
    }
    let domain = model.problem.domain.readable();
    let time = short(time);
    if model.problem.ends.are_walls() {
        bail!(
            Invalid,
            "the potential does not reflect smoothly at the walls of {domain}, and u is not negligible beside them by \
             t = {time}; take a potential that is even about both walls, widen --domain, or for the true solution take --ends open"
        );
    }
    bail!(
        Invalid,
        "the potential is not periodic on {domain}, and u is not negligible at the ends: |u| is {} there by t = {time}; \
         take a periodic potential, widen --domain, or for the true solution take --ends open",
        short(envelope.at_ends)
    )
}

/// Refuses a u whose largest modulus at this time has left the range that its powers can have in `f64`.
pub(super) fn check_size(size: f64, time: f64) -> Result<()> {
    if size > LARGEST_AMPLITUDE.powi(2) {
        let time = short(time);
        bail!(
            Limit,
            "by t = {time} the gain has let |u| grow past the limit of 1e60; take an earlier --time or less gain"
        );
    }
    if size > 0.0 && size < LARGEST_AMPLITUDE.powi(-2) {
        let time = short(time);
        bail!(
            Limit,
            "by t = {time} the loss has let |u| fall past the limit of 1e-60; take an earlier --time or less loss"
        );
    }
    Ok(())
}
