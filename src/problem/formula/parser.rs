//! From the text of a formula to its steps.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } atom [ ("^" | "**") signed ]
//! atom    = number ["i" | "j"] | "x" | "y" | "t" | "rho" | "i" | "pi" | function "(" sum ")" | "(" sum ")"
//! ```
//!
//! So −x^2 is −(x²), and 2^3^2 is 2⁹. A product is never implied, since 1/2x has two readings.

use super::expression::{Expression, FUNCTIONS, Step};
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::problem::names::suggestion;
use crate::scalar::parse_number;

/// So many characters are shown on each side of a mistake.
const CONTEXT: usize = 30;
const CONSTANTS: [(&str, Step); 8] = [
    ("x", Step::X),
    ("y", Step::Y),
    ("t", Step::T),
    ("rho", Step::Rho),
    ("ρ", Step::Rho),
    ("i", Step::I),
    ("pi", Step::Pi),
    ("π", Step::Pi),
];

pub(super) fn parse(text: &str) -> Result<Expression> {
    if text.chars().count() > limits::FORMULA_LENGTH {
        let limit = limits::FORMULA_LENGTH;
        bail!(
            Limit,
            "the formula is longer than the limit of {limit} characters; give a long sum of waves with --waves @FILE"
        );
    }
    let plain = |c: char| match c {
        '−' => '-',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    let mut parser = Parser { text: text.chars().map(plain).collect(), at: 0, depth: 0, steps: Vec::new() };
    parser.sum()?;
    match parser.peek() {
        None => Ok(Expression(parser.steps)),
        Some(_) => Err(parser.unexpected()),
    }
}

struct Parser {
    text: Vec<char>,
    at: usize,
    depth: usize,
    steps: Vec<Step>,
}

impl Parser {
    /// The next character that is no space.
    fn peek(&mut self) -> Option<char> {
        self.at += self.run_from(self.at, |c| c == ' ').len();
        self.text.get(self.at).copied()
    }

    fn run_from(&self, start: usize, belongs: impl Fn(char) -> bool) -> String {
        self.text.iter().skip(start).take_while(|&&c| belongs(c)).collect()
    }

    /// Moves past `token`, if it comes next.
    fn takes(&mut self, token: &str) -> bool {
        self.peek();
        let found = token.chars().zip(self.at..).all(|(c, at)| self.text.get(at) == Some(&c));
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn sum(&mut self) -> Result<()> {
        self.chain(['+', '-'], Self::product)
    }

    fn product(&mut self) -> Result<()> {
        self.chain(['*', '/'], Self::signed)
    }

    /// Operands with these operators between them, from left to right.
    fn chain(&mut self, operators: [char; 2], operand: fn(&mut Self) -> Result<()>) -> Result<()> {
        operand(self)?;
        while let Some(operator) = self.peek().filter(|c| operators.contains(c)) {
            self.at += 1;
            operand(self)?;
            self.steps.push(Step::Operator(operator));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<()> {
        if self.depth > limits::FORMULA_DEPTH {
            bail!(
                Limit,
                "the formula nests deeper than the limit of {} levels; write it more plainly",
                limits::FORMULA_DEPTH
            );
        }
        self.depth += 1;
        let mut is_negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            self.at += 1;
            is_negative = is_negative != (sign == '-');
        }
        self.atom()?;
        if self.takes("^") || self.takes("**") {
            self.signed()?;
            self.steps.push(Step::Operator('^'));
        }
        self.steps.extend(is_negative.then_some(Step::Negate));
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        match self.peek() {
            Some('(') => self.bracket(),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            Some('[' | '{') => Err(self.mistake(self.at, "only round brackets are known; write ( and )")),
            _ => Err(self.mistake(self.at, "a number, a name or a bracket is missing")),
        }
    }

    fn bracket(&mut self) -> Result<()> {
        let opening = self.at;
        self.at += 1;
        self.sum()?;
        match self.takes(")") {
            true => Ok(()),
            false if self.peek().is_none() => Err(self.mistake(opening, "this bracket is never closed; add a )")),
            false => Err(self.unexpected()),
        }
    }

    fn number(&mut self) -> Result<()> {
        let mut text = self.run_from(self.at, |c| c.is_ascii_digit() || c == '.');
        let end = self.at + text.len();
        if let Some('e' | 'E') = self.text.get(end) {
            let sign: String = self.text.get(end + 1).into_iter().filter(|c| "+-".contains(**c)).collect();
            let exponent = self.run_from(end + 1 + sign.len(), |c| c.is_ascii_digit());
            if !exponent.is_empty() {
                text += &format!("e{sign}{exponent}");
            }
        }
        self.steps.push(Step::Number(parse_number(&text).map_err(|error| self.mistake(self.at, &error.to_string()))?));
        let start = self.at;
        let end = self.at + text.len();
        self.at = end;
        if matches!(&self.run_from(end, char::is_alphanumeric)[..], "i" | "j") {
            let before = self.text[..start].iter().rfind(|c| !" +-".contains(**c));
            let is_raised = matches!(self.text.get(end + 1..), Some(['^', ..] | ['*', '*', ..]));
            if is_raised || matches!(before, Some('/' | '^')) {
                return Err(
                    self.mistake(start, &format!("this has two readings; write ({text}*i), or put the *i outside"))
                );
            }
            self.at += 1;
            self.steps.extend([Step::I, Step::Operator('*')]);
        }
        Ok(())
    }

    fn name(&mut self) -> Result<()> {
        let start = self.at;
        let name = self.run_from(self.at, char::is_alphabetic);
        self.at += name.chars().count();
        if let Some((_, constant)) = CONSTANTS.into_iter().find(|known| known.0 == name) {
            self.steps.push(constant);
            return Ok(());
        }
        let Some((_, function)) = FUNCTIONS.into_iter().find(|known| known.0 == name) else {
            return Err(self.mistake(start, &format!("{} is an unknown name{}", quoted(&name), advice(&name))));
        };
        match self.peek() {
            Some('(') => self.bracket()?,
            Some('^') => {
                return Err(self.mistake(self.at, &format!("a power goes after the argument; write {name}(x)^2")));
            }
            _ => return Err(self.mistake(self.at, &format!("a function needs brackets; write {name}(x)"))),
        }
        self.steps.push(Step::Call(function));
        Ok(())
    }

    /// The mistake in something that follows a whole operand, and is no operator.
    fn unexpected(&self) -> Error {
        let cause = match self.text[self.at] {
            ')' => "this bracket closes nothing; remove it".into(),
            ',' => "a comma has no meaning here; write a decimal point, as in 0.5".into(),
            '.' => "a point has no meaning here; write * / ^ without one".into(),
            '²' | '³' => "write a power with ^, as in x^2".into(),
            c if c.is_alphanumeric() || c == '(' => {
                let (before, after) = self.around(self.at);
                format!("an operator is missing; for a product write {}*{after}", before.trim_end())
            }
            c => format!("{} is no operator; use + - * / or ^", quoted(&c.to_string())),
        };
        self.mistake(self.at, &cause)
    }

    fn around(&self, at: usize) -> (String, String) {
        let shown = |part: &[char]| part.iter().map(|&c| if c.is_control() { '\u{fffd}' } else { c }).collect();
        (shown(&self.text[at.saturating_sub(CONTEXT)..at]), shown(&self.text[at..self.text.len().min(at + CONTEXT)]))
    }

    /// The error, with a mark under its place.
    fn mistake(&self, at: usize, cause: &str) -> Error {
        let (before, after) = self.around(at);
        let gap = " ".repeat(before.chars().count());
        Error::Invalid(format!("at character {} of the formula, {cause}\n  {before}{after}\n  {gap}^", at + 1))
    }
}

/// What to write in place of an unknown name.
fn advice(name: &str) -> String {
    let names: Vec<&str> = FUNCTIONS.iter().map(|known| known.0).chain(["x", "y", "t", "rho", "i", "pi"]).collect();
    let split =
        names.iter().find_map(|&first| Some((first, name.strip_prefix(first).filter(|rest| names.contains(rest))?)));
    match (name, split) {
        ("e" | "E", _) => "; write exp(x) for e^x, and exp(1) for e".into(),
        ("j" | "I" | "im", _) => "; write i for the imaginary unit".into(),
        ("ln", _) => "; write log".into(),
        ("arctan", _) => "; write atan".into(),
        ("u" | "psi" | "abs", _) => "; in --nonlinearity, write rho for |u|^2".into(),
        (_, Some((first @ ("x" | "y" | "t" | "rho" | "i" | "pi"), second))) => format!("; write {first}*{second}"),
        (_, Some((function, argument))) => format!("; write {function}({argument})"),
        _ => format!("{}; use {}", suggestion(name, &names), names.join(", ")),
    }
}
