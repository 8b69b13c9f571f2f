//! The views of what is known about one scheme.

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};
use serde_json::{Value as Json, json};

use super::Inspection;
use super::asymptotics::Asymptotic;
use super::stability::Stability;
use crate::problem::Stepper;
use crate::report::document::{Cell, Document, Table};
use crate::report::records::{Records, string};
use crate::report::{Views, reports, settings_json};
use crate::scalar::{Literal, Number, readable, scientific, scientific_towards};
use crate::scheme::assumption::Assumption;

/// A point of [−1, 1] with this many decimals.
fn decimal(point: &Float, decimals: u32) -> String {
    let units = (point.clone() * Integer::from(10).pow(decimals)).to_integer().unwrap_or_default();
    let figures = format!("{:0>1$}", units.as_abs().to_string(), decimals as usize + 1);
    format!("{}{}.{}", if units < 0 { "-" } else { "" }, &figures[..1], &figures[1..])
}

fn class(assumption: Option<Assumption>) -> String {
    assumption.map_or("none".into(), |assumption| assumption.to_string())
}

fn describe_stability(stability: &Stability) -> String {
    let short = |text: &str| Literal::parse(text).map_or(text.into(), |number| readable(&number.to_float(), 4));
    let step = |(stepper, step): &(Stepper, Number)| match stability.texts(step) {
        (scaled, Some(step)) => format!("{} h² = {} for {stepper}", short(&scaled), short(&step)),
        (scaled, None) => format!("{} h² for {stepper}", short(&scaled)),
    };
    let steps: Vec<String> = stability.steps.iter().map(step).chain(["any for cn".into()]).collect();
    format!(
        "Spectral radius: {}/h². Largest stable step: {}.",
        readable(stability.spectral_radius.value(), 6),
        steps.join(", ")
    )
}

fn stability_json(stability: &Stability) -> Json {
    let step = |(stepper, step): &(Stepper, Number)| {
        let (scaled, step) = stability.texts(step);
        (stepper.to_string(), json!({ "dt_over_h2": scaled, "dt": step }))
    };
    json!({ "spectral_radius_h2": stability.spectral_radius.to_string(), "steps": stability.steps.iter().map(step).collect::<Json>() })
}

fn asymptotic_json(found: &Asymptotic) -> Json {
    let (low, high) = (found.low.to_string(), found.high.to_string());
    json!({ "quantity": found.measure.name(), "order": found.order, "low": low, "high": high, "closed_form": found.closed_form })
}

impl Inspection {
    fn eigenvalues(&self) -> Option<String> {
        let half = self.half_trace.as_ref()?;
        let square = half.clone().square() - 1u32;
        Some(match square.cmp0() {
            std::cmp::Ordering::Equal => format!("{half}, twice"),
            std::cmp::Ordering::Greater => format!("{half} ± √({square})"),
            std::cmp::Ordering::Less => format!("{half} ± i√({})", -square),
        })
    }

    /// What depends on the whole problem: the stable steps, and the asymptotics.
    fn add_problem(&self, document: &mut Document) {
        let Some(problem) = &self.problem else { return };
        document.settings(problem.describe());
        document.text(self.notes.iter().cloned().chain(self.stability.iter().map(describe_stability)));
        let row = |found: &Asymptotic| {
            let bounds = if found.low == found.high {
                format!("{:.4}", found.low)
            } else {
                let [low, high] = [(&found.low, Round::Down), (&found.high, Round::Up)]
                    .map(|(bound, round)| scientific_towards(bound.value(), 4, round));
                format!("{low} to {high}")
            };
            let name = Cell::Symbol(found.measure.name(), found.measure.symbol());
            vec![
                name,
                Cell::figure(found.order),
                Cell::text(bounds),
                found.limit.as_ref().map_or(Cell::text(""), |limit| Cell::Formula(limit.plain(), limit.latex())),
            ]
        };
        if !self.asymptotics.is_empty() {
            document.text(["The exact order of each error, and its constant as h → 0:"]);
            let mut table =
                Table::new(&["error", "order", "", "for one wave exp(iωx)"], self.asymptotics.iter().map(row));
            table.header[2] = Cell::Symbol("error/h^order", r"\mathrm{error}/h^\mathrm{order}");
            document.table(table);
        }
        document.text(self.undecided.chunk_by(|a, b| a.1 == b.1).map(|alike| {
            let names: Vec<&str> = alike.iter().map(|(name, _)| *name).collect();
            format!("Exact order not decided for {}: {}.", names.join(", "), alike[0].1)
        }));
    }

    fn decimal_points(&self, decimals: u32) -> [Vec<String>; 3] {
        let show = |set: Vec<Float>| set.iter().map(|point| decimal(point, decimals)).collect();
        self.points.clone().unwrap_or_default().map(show)
    }
}

reports!(Inspection);

impl Views for Inspection {
    fn document(&self, _all: bool) -> Document {
        let mut document = Document::default();
        let mesh = self.cells.map_or(String::new(), |cells| format!(" of {cells} cells"));
        document.settings(format!("Flux {} at k = {}, on a uniform mesh{mesh}.", self.flux, self.degree));
        document.text([format!("Assumption: {}. {}", class(self.assumption), self.reason)]);
        let mut facts = vec![format!("hΓ = {}, hΛ = {}", self.gamma, self.lambda)];
        facts.push(
            self.eigenvalues()
                .map_or("Q does not exist, since Λ = 0".into(), |text| format!("Eigenvalues of Q: {text}")),
        );
        match (&self.b, &self.c, &self.dispersion_constant) {
            (Some(b), Some(c), Some(constant)) => {
                facts.push(format!("b = {b}, c = {c}"));
                for (name, set) in ["D⁰", "D¹", "D²"].into_iter().zip(self.decimal_points(12)) {
                    facts.push(format!(
                        "{name}, in ξ: {}",
                        if set.is_empty() { "empty".into() } else { set.join(", ") }
                    ));
                }
                facts.push(format!(
                    "Dispersion constant: C = {constant} ≈ {}",
                    scientific(&Float::with_val(128, constant), 3)
                ));
            }
            _ => facts.push("P†, b, c, the special points and C do not exist, since Γ + (−1)ᵏΛ = 0".into()),
        }
        let centre: Vec<String> = self.siac[..=self.degree].iter().map(Rational::to_string).collect();
        facts.push(format!("SIAC weights, outermost to centre: {}", centre.join(", ")));
        document.text(facts);

        let crossover = |n| {
            let data = if self.problem.is_some() { "this data" } else { "exp(3ix) on [0, 2π] at T = 1" };
            format!("From u_I, for {data}, post has order 2k + 2 until about N = {}, and 2k beyond.", readable(n, 2))
        };
        let tuned = match &self.tuned {
            Some(tuned) => format!(
                "C = 0 at β₁ = {}. That flux has assumption {}: {}",
                tuned.flux.beta1,
                class(tuned.assumption),
                tuned.reason
            ),
            None => "With this α₁ and β₂, no single β₁ makes C vanish.".into(),
        };
        document.text(self.crossover.iter().map(crossover).chain([tuned]));

        let uniform = self.orders(true);
        let nonuniform = self.orders(false);
        let rows = uniform.iter().map(|claim| {
            let other =
                nonuniform.iter().find(|other| (other.source, other.quantity) == (claim.source, claim.quantity));
            let initial = claim.initial.map_or("-".into(), |initial| initial.to_string());
            let orders = [Cell::figure(claim.order), Cell::optional(other.map(|other| other.order))];
            [claim.source, &claim.quantity.name(), &initial].map(Cell::text).into_iter().chain(orders).collect()
        });
        match self.assumption {
            Some(_) => {
                document.table(Table::new(&["proved in", "quantity", "initial data", "order", "if nonuniform"], rows))
            }
            None => document.text(["The theorems give no order. The scheme still runs, from --initial l2."]),
        }
        self.add_problem(&mut document);
        document
    }

    fn records(&self) -> Records {
        fn flatten(name: String, value: Json, rows: &mut Vec<Vec<Json>>) {
            match value {
                Json::Array(items) => {
                    items.into_iter().enumerate().for_each(|(i, item)| flatten(format!("{name}.{i}"), item, rows))
                }
                Json::Object(items) => {
                    items.into_iter().for_each(|(key, item)| flatten(format!("{name}.{key}"), item, rows))
                }
                _ => rows.push(vec![name[1..].into(), value]),
            }
        }
        let mut rows = Vec::new();
        flatten(String::new(), self.json(), &mut rows);
        Records { columns: &["name", "value"], rows }
    }

    fn json(&self) -> Json {
        let tuned = self.tuned.as_ref().map(|tuned| {
            let flux = tuned.flux.to_string();
            let beta1 = tuned.flux.beta1.to_string();
            json!({ "beta1": beta1, "flux": flux, "assumption": class(tuned.assumption), "reason": tuned.reason })
        });
        let orders = self.orders(true).into_iter().map(|claim| {
            json!({ "source": claim.source, "quantity": claim.quantity.name(), "initial": string(claim.initial), "order": claim.order })
        });
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "flux": self.flux.to_string(),
            "degree": self.degree,
            "cells": self.cells,
            "cells_exact": string(self.cells),
            "assumption": class(self.assumption),
            "reason": self.reason,
            "gamma": self.gamma.to_string(),
            "lambda": self.lambda.to_string(),
            "eigenvalues": self.eigenvalues(),
            "b": string(self.b.as_ref()),
            "c": string(self.c.as_ref()),
            "points": self.decimal_points(30),
            "siac": self.siac.iter().map(Rational::to_string).collect::<Vec<_>>(),
            "dispersion_constant": string(self.dispersion_constant.as_ref()),
            "crossover": self.crossover.as_ref().map(|n| scientific(n, 3)),
            "tuned": tuned,
            "orders": orders.collect::<Json>(),
            "settings": self.problem.as_ref().map(|problem| settings_json(problem.settings())),
            "stability": self.stability.as_ref().map(stability_json),
            "asymptotics": self.asymptotics.iter().map(asymptotic_json).collect::<Json>(),
            "undecided": self.undecided.iter().map(|(name, reason)| json!({ "quantity": name, "reason": reason })).collect::<Json>(),
            "notes": self.notes,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Flux, Problem};

    #[test]
    fn each_order_stands_beside_its_own_on_a_nonuniform_mesh() {
        let text = Inspection::new(&Flux::alternating(), 2, None).unwrap().to_string();
        let words: Vec<&str> = text.split_whitespace().collect();
        assert!(words.join(" ").contains("Theorem 4.5 flux corrected 4 3 Theorem 4.5 flux_x corrected 3 2"), "{text}");
    }

    #[test]
    fn measures_that_are_undecided_for_one_reason_share_a_sentence() {
        let undecided = vec![("l2", "why".into()), ("flux", "why".into()), ("post", "other".into())];
        let inspection = Inspection::new(&Flux::central(), 2, None).unwrap();
        let text = Inspection { problem: Some(Problem::default()), undecided, ..inspection }.to_string();
        assert!(text.contains("for l2, flux: why.") && text.contains("for post: other."));
    }

    #[test]
    fn the_eigenvalues_of_q_have_the_mean_gamma_over_lambda() {
        assert_eq!(Inspection::new(&Flux::central(), 3, None).unwrap().half_trace, Some((-3).into()));
    }
}
