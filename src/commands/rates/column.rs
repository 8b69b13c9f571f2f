//! From one series to its orders, its remarks and its verdict.

use super::point::{Analysis, Judge, Point};
use super::{Column, Status, richardson, trend};
use crate::algebra::fit::Fit;
use crate::digits::value::Order;
use crate::error::quoted;
use crate::read::table::{Certainty, Content, ErrorSeries};
use crate::report::outcome::Outcome;
use crate::scalar::{estimate, readable};

/// Rounding is allowed to move an order by no more than this.
const WIDEST_ROUNDING: f64 = 0.5;

pub(super) fn of(series: ErrorSeries, expect: Option<f64>, are_values: bool) -> Column {
    let mut points: Vec<Point> = series.samples.iter().filter_map(Point::of).collect();
    let Analysis { fitted, mut remarks, judge } =
        if are_values { richardson::analyse(&mut points) } else { analyse_errors(&mut points) };
    let mut has_failed_runs = false;
    for sample in &series.samples {
        let (text, is_harmless) = match &sample.content {
            Content::NotFinite(value) => (if value.is_nan() { "NaN" } else { "infinity" }.into(), false),
            Content::Word(word, is_round_off) => (quoted(word), *is_round_off),
            _ => continue,
        };
        has_failed_runs |= !is_harmless;
        remarks.push(format!("{text} at {} = {}", series.mesh_name, sample.mesh));
    }
    let (outcome, reason) = expect.map(|order| verdict(&judge, order, series.certainty, has_failed_runs)).unzip();
    remarks.extend(reason.filter(|reason| !reason.is_empty()).map(String::from));
    Column {
        name: series.name,
        mesh_name: series.mesh_name,
        rows: points.into_iter().map(|point| point.row).collect(),
        fitted,
        outcome,
        remarks,
    }
}

/// No verdict rests on a guess, and none passes over a run that failed.
fn verdict(judge: &Judge, order: f64, certainty: Certainty, has_failed_runs: bool) -> (Outcome, &'static str) {
    const GUESSED: (Outcome, &str) = (Outcome::Inconclusive, "the meshes are a guess; see the note");
    match (judge(order), certainty) {
        (_, Certainty::Guess) => GUESSED,
        ((Outcome::Fails, _), Certainty::AtLeast(factor)) if judge(order / f64::from(factor)).0 != Outcome::Fails => {
            GUESSED
        }
        ((Outcome::Holds, _), _) if has_failed_runs => (Outcome::Inconclusive, ""),
        (found, _) => found,
    }
}

/// Gives each row of errors its status and its order.
fn analyse_errors(points: &mut [Point]) -> Analysis {
    let is_zero = |point: &&mut Point| point.row.status == Status::Fitted && point.row.error.value().is_zero();
    points.iter_mut().filter(is_zero).for_each(|point| point.row.status = Status::Exact);
    let usable: Vec<usize> = (0..points.len()).filter(|&at| points[at].row.status == Status::Fitted).collect();
    let logs: Vec<trend::Point> =
        usable.iter().map(|&at| (points[at].refinement(&points[0]), points[at].row.error.ln())).collect();
    let has = |status| points.iter().any(|point| point.row.status == status);
    let all_noise = trend::is_round_off(&logs) || usable.is_empty() && has(Status::RoundOff);
    let all_exact = usable.is_empty() && has(Status::Exact) && !all_noise;
    let end = if all_noise { 0 } else { trend::plateau(&logs).unwrap_or(logs.len()) };
    usable[end..]
        .iter()
        .for_each(|&at| points[at].row.status = if all_noise { Status::RoundOff } else { Status::Plateau });
    add_orders(points);

    let is_signed = points.iter().any(|point| *point.row.error.value() < 0);
    let plain = [
        (all_noise, super::orders::ALL_ROUND_OFF),
        (all_exact, "exact"),
        (is_signed, "signs ignored"),
        (trend::settles(&logs), "tends to a constant; for computed values give --values"),
    ];
    let mut remarks: Vec<String> = plain.into_iter().filter(|remark| remark.0).map(|remark| remark.1.into()).collect();
    if let Some(&at) = usable.get(end).filter(|_| !all_noise) {
        remarks.push(format!("plateau from h = {} on, kept out of the fit", readable(points[at].row.h.value(), 3)));
    }
    let rounding = match usable[..end] {
        [.., coarse, fine] => rounding_of_order(&points[coarse], &points[fine]),
        _ => 0.0,
    };
    let fitted = Fit::through(&logs[..end]).map(|fit| fit.slope);
    let judge = move |expected| match () {
        () if all_exact => (Outcome::Holds, ""),
        () if all_noise => (Outcome::Inconclusive, ""),
        () => trend::reaches(expected, &logs[..end], &logs[end..], rounding),
    };
    Analysis { fitted, remarks, judge: Box::new(judge) }
}

fn add_orders(points: &mut [Point]) {
    for at in 1..points.len() {
        let [coarse, fine] = [&points[at - 1], &points[at]];
        if [coarse, fine].iter().all(|point| matches!(point.row.status, Status::Fitted | Status::Plateau)) {
            points[at].row.order = Order::between(&coarse.row.error, &fine.row.error, coarse.refinement(fine));
        }
    }
}

/// (δ₁/e₁ + δ₂/e₂)/ln(h₁/h₂): how far the rounding δ of two errors can move their order.
fn rounding_of_order(coarse: &Point, fine: &Point) -> f64 {
    let relative = |point: &Point| estimate(&point.rounding / point.row.error.value()).abs().to_f64();
    ((relative(coarse) + relative(fine)) / coarse.refinement(fine)).min(WIDEST_ROUNDING)
}
