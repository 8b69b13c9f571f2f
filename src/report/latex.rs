//! LaTeX with booktabs, in ASCII wherever a character has a command.

use super::document::{Block, Cell, Document, Table, one_line};

/// A tabular cannot break across pages, so longer tables are cut into pieces of this many rows.
const ROWS_PER_TABULAR: usize = 30;
/// Text in a column longer than this is wrapped.
const LONGEST_UNWRAPPED: usize = 48;

/// Characters that pdfLaTeX knows only in mathematics.
const MATH: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu
    ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda
    Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega −- ±\pm ≤\le ≥\ge ≠\ne ≈\approx ·\cdot ×\times ∞\infty ‖\| †\dagger
    √\surd ∫\int ∂\partial ∇\nabla ⊥\perp →\to …\ldots ′' ⁻^- ⁺^+ ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ᵏ^k ₀_0 ₁_1 ₂_2 ₃_3 << >> ||";

/// Notes and settings are comments. A table without a caption of its own has its settings for one.
pub(super) fn render(document: &Document) -> String {
    let mut caption = None;
    let mut blocks = vec![comment(r"Needs \usepackage{booktabs}.")];
    for block in &document.0 {
        match block {
            Block::Settings(line) => {
                caption = Some(escape(line));
                blocks.push(comment(line));
            }
            Block::Caption(latex) => caption = Some(latex.clone()),
            Block::Text(lines) => blocks.extend(lines.iter().map(|line| comment(line))),
            Block::Table(content) => blocks.push(table(content, caption.as_deref())),
        }
    }
    blocks.concat()
}

/// TeX reads `^^M` as the end of a line, so no two carets may meet.
fn comment(line: &str) -> String {
    format!("% {}\n", one_line(line).replace(['\u{2028}', '\u{2029}'], " ").replace("^^", "^ ^ "))
}

pub(crate) fn escape(text: &str) -> String {
    let character = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        // After the end of a row, these would be read as its options.
        '[' | ']' | '*' => format!("{{{c}}}"),
        '<' | '>' | '|' | '\u{80}'.. => {
            match MATH.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
                Some(command) => format!("${{}}{command}$"),
                None if c.is_alphabetic() && c <= 'ÿ' && !"ÐÞðþ".contains(c) => c.into(),
                // pdfLaTeX stops at a character that it has no glyph for.
                None => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
            }
        }
        _ => c.into(),
    };
    let escaped: String = one_line(text).chars().map(character).collect();
    // TeX would join these pairs into dashes, quotes and inverted marks.
    let pairs = ["--", "--", "''", "``", "!`", "?`", ",,"];
    pairs.into_iter().fold(escaped, |text, pair| text.replace(pair, &format!("{}{{}}{}", &pair[..1], &pair[1..])))
}

/// `1.23e-05` as a power of ten, with the mark of a floor if it has one.
fn figure(text: &str) -> String {
    let (number, mark) = text.strip_suffix('*').map_or((text, ""), |number| (number, "{}^{*}"));
    let parts = number.split_once(['e', 'E']).filter(|(mantissa, _)| mantissa.parse::<f64>().is_ok());
    match parts.and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i64>().ok()?))) {
        Some((mantissa, exponent)) => format!("${mantissa}\\times10^{{{exponent}}}{mark}$"),
        None if let Some(bound) = text.strip_prefix('<') => format!("$<${}", figure(bound)),
        None if text == "-" => "--".into(),
        None if text.starts_with('-') => format!("$-${}", escape(&text[1..])),
        None => escape(text),
    }
}

fn table(table: &Table, caption: Option<&str>) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) | Cell::Verdict(text, _) => escape(text),
        Cell::Figure(text) => figure(text),
        Cell::Symbol(_, symbol) => format!("${symbol}$"),
        Cell::Formula(_, latex) => format!("${latex}$"),
    };
    let line = |row: &Vec<Cell>| row.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n";
    let long = |column: usize| table.rows().any(|row| row[column].plain().chars().count() > LONGEST_UNWRAPPED);
    let align = |(column, right)| {
        if right {
            "r"
        } else if long(column) {
            r"p{0.35\linewidth}"
        } else {
            "l"
        }
    };
    let columns: String = table.figure_columns().into_iter().enumerate().map(align).collect();
    let mut lines = Vec::new();
    for rows in &table.groups {
        lines.extend(rows.iter().enumerate().map(|(at, row)| (at == 0, line(row))));
    }
    let tabular = |lines: &[(bool, String)]| {
        let ruled = |(at, (starts_group, line)): (usize, &(bool, String))| {
            format!("{}{line}", if at == 0 || *starts_group { "\\midrule\n" } else { "" })
        };
        let header = line(&table.header);
        let body = lines.iter().enumerate().map(ruled).collect::<String>();
        // The box lets a wide table reach into both margins alike.
        let content = format!(
            "\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\\makebox[\\linewidth]{{%\n\
             \\begin{{tabular}}{{{columns}}}\n\\toprule\n{header}{body}\\bottomrule\n\\end{{tabular}}}}\n"
        );
        match caption {
            Some(caption) => {
                format!("\\begin{{table}}[!htbp]\\centering\n\\caption{{{caption}}}\n{content}\\end{{table}}\n")
            }
            None => format!("\\begin{{center}}{content}\\end{{center}}\n"),
        }
    };
    lines.chunks(ROWS_PER_TABULAR).map(tabular).collect()
}
