//! A problem in a sentence of LaTeX, for the caption of a table.

use rug::Rational;

use super::formula::{Formula, number_in_latex};
use super::pi_multiple::PiMultiple;
use super::{Ends, Flux, Mesh, Problem};

/// A number such as `-3pi/2` or `1e-5`.
fn with_pi(text: &str) -> String {
    let plain = PiMultiple::parse(text).ok().filter(|number| !number.times_pi);
    plain.map_or_else(|| text.replace("pi", r"\pi "), |number| number_in_latex(&number.factor))
}

/// A term of a sum, with its sign.
fn term(factor: &Rational, symbol: &str) -> String {
    let sign = if *factor < 0 { "-" } else { "+" };
    match number_in_latex(&factor.clone().abs()) {
        size if size == "0" => String::new(),
        size if size == "1" => format!("{sign}{symbol}"),
        _ if !factor.is_integer() && *factor.denom() < 10 => {
            format!(r"{sign}\frac{{{}}}{{{}}}{symbol}", factor.numer().clone().abs(), factor.denom())
        }
        size => format!(r"{sign}{size}\,{symbol}"),
    }
}

/// `name` = the formula.
fn definition(name: &str, formula: &Formula) -> String {
    formula.in_latex().map_or_else(|| format!("a given ${name}$"), |latex| format!("${name}={latex}$"))
}

impl Problem {
    /// The equation, its domain and its data.
    pub(crate) fn in_latex(&self) -> String {
        let equation = &self.equation;
        let formulas = [("f", equation.nonzero_nonlinearity(), "+fu"), ("V", equation.nonzero_potential(), "-Vu")];
        let given = || formulas.iter().filter_map(|&(name, formula, term)| Some((name, formula?, term)));
        let terms = [
            term(&equation.kinetic, if self.is_planar() { r"\Delta u" } else { "u_{xx}" }),
            term(&equation.cubic, "|u|^2u"),
            term(&equation.quintic, "|u|^4u"),
            given().map(|(.., term)| term).collect(),
        ];
        let side =
            |side: &super::Domain| format!("[{}]", Vec::from_iter(side.readable().split(',').map(with_pi)).join(","));
        let domain = Vec::from_iter(self.sides().iter().map(side)).join(r"\times");
        let place = match self.ends {
            Ends::Open => format!("on the whole {}", if self.is_planar() { "plane" } else { "line" }),
            Ends::Periodic => format!("on ${domain}$ with periodic ends"),
            Ends::Neumann => format!("on ${domain}$ with Neumann walls"),
            Ends::Dirichlet(_) => format!("on ${domain}$ with Dirichlet walls"),
        };
        let data = self
            .data
            .clone()
            .or_else(|| self.waves.readable(&self.domain).parse().ok().filter(|_| !self.has_standing_wave()));
        let start = if self.is_planar() { "u(x,y,0)" } else { "u(x,0)" };
        let data = data.map_or_else(|| format!("a given ${start}$"), |data| definition(start, &data));
        let definitions = Vec::from_iter(given().map(|(name, formula, _)| definition(name, formula)).chain([data]));
        format!("$iu_t{}=0$ {place}, where {}", terms.concat(), definitions.join(" and "))
            .replace("where a given", "with a given")
    }

    /// When the errors are taken.
    pub(crate) fn time_in_latex(&self) -> String {
        format!("$T={}$", with_pi(&self.end_time().readable()))
    }

    /// A sentence on the scheme.
    pub(crate) fn scheme_in_latex(&self) -> String {
        let flux = match &self.flux {
            flux if flux.side_of_q().is_some() => "the LDG flux".into(),
            flux if *flux == Flux::alternating() => "the alternating flux".into(),
            flux if *flux == Flux::central() => "the central flux".into(),
            flux => format!(
                r"the flux $(\alpha_1,h\beta_1,\beta_2/h)=({})$",
                flux.parameters().map(number_in_latex).join(",")
            ),
        };
        format!(
            "The scheme has {flux} on a {} mesh.",
            if self.mesh == Mesh::Uniform { "uniform" } else { "nonuniform" }
        )
    }
}
