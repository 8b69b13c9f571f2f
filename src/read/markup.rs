//! Takes the markup off LaTeX and Markdown tables.

use std::iter::Peekable;
use std::str::Chars;

use super::cell::is_number;
use super::row::Row;
use crate::error::Result;
use crate::limits;

pub(super) fn markdown_cells(line: &str) -> Vec<String> {
    let line = line.trim().replace(['│', '║'], "|").replace(r"\|", "‖");
    // Where spaces surround the bars between cells, two bars that hug a word are those of a norm.
    let hugs = |word: &str| {
        word.len() > 2 && word.starts_with('|') && word.matches('|').count().is_multiple_of(2) && line.contains(" | ")
    };
    let line = line
        .split(' ')
        .map(|word| if hugs(word) { word.replace('|', "‖") } else { word.into() })
        .collect::<Vec<_>>()
        .join(" ");
    let inner = line.strip_prefix('|').unwrap_or(&line);
    let plain = |cell: &str| {
        let cell = cell.replace("**", "").replace('`', "");
        if cell.contains('$') && !cell.contains(r"\$") || cell.contains(r"\(") {
            unmarked(&cell).join(" ")
        } else {
            unescaped(cell.trim())
        }
    };
    inner.strip_suffix('|').unwrap_or(inner).split('|').take(limits::TABLE_COLUMNS + 1).map(plain).collect()
}

fn unescaped(text: &str) -> String {
    let mut characters = text.chars().peekable();
    std::iter::from_fn(|| {
        characters.next().map(|c| characters.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c))
    })
    .collect()
}

/// Gives `keep` each row of the tabulars in `text`, or of all of it if it has none.
pub(super) fn latex_rows(text: &str, keep: &mut impl FnMut(Row) -> Result<()>) -> Result<()> {
    let mut inside = !text.contains(r"\begin{tabular");
    let mut pending = String::new();
    let mut start = None;
    for (line, content) in crate::read::text::lines(text) {
        let comment = content.match_indices('%').find(|(at, _)| !content[..*at].ends_with('\\'));
        let content = comment.map_or(content, |(at, _)| &content[..at]);
        let from = content.find(r"\begin{tabular").filter(|_| !inside);
        inside |= from.is_some();
        if !inside {
            continue;
        }
        let content = content[from.unwrap_or(0)..].replace(r"\tabularnewline", r"\\");
        let (content, ends) =
            content.split_once(r"\end{tabular").map_or((&content[..], false), |(before, _)| (before, true));
        let mut pieces = content.split(r"\\").peekable();
        while let Some(piece) = pieces.next() {
            start = start.or(piece.contains('&').then_some(line));
            pending.extend([piece, " "]);
            if pieces.peek().is_some() || ends {
                keep(Row::new(start.take().unwrap_or(line), unmarked(&std::mem::take(&mut pending))))?;
            }
        }
        inside &= !ends;
    }
    keep(Row::new(start.unwrap_or_else(|| text.lines().count()), unmarked(&pending)))
}

/// Commands that are dropped with so many arguments.
const LAYOUT: [(&str, usize); 18] = [
    ("cline", 1),
    ("hhline", 1),
    ("cmidrule", 1),
    ("specialrule", 3),
    ("multirow", 2),
    ("rule", 2),
    ("hspace", 1),
    ("vspace", 1),
    ("phantom", 1),
    ("hphantom", 1),
    ("vphantom", 1),
    ("rowcolor", 1),
    ("cellcolor", 1),
    ("textcolor", 1),
    ("color", 1),
    ("noalign", 1),
    ("label", 1),
    ("rotatebox", 1),
];
/// Commands that change only the look. They are dropped, and an argument stays. So are those that start
/// with `math`, or end with `rule` or `line`. Any other command stays as it is written, so that
/// a number which holds one is refused.
const LOOKS: &str = "text textbf textit textrm textsf texttt textsc textup textnormal textstyle bf it rm sf tt sc em emph bm pmb boldsymbol boldmath bfseries itshape num numprint np si mbox hbox makecell thead \
    shortstack ensuremath operatorname displaystyle scriptstyle left right big Big bigl bigr quad qquad enspace thinspace tiny \
    scriptsize footnotesize small normalsize large centering strut addlinespace relax boxed hfill";
/// Each character, followed by its command.
const SYMBOLS: &str = "×times ·cdot ∞infty ‖Vert ‖lVert ‖rVert |vert |lvert |rvert ∇nabla ∂partial √sqrt ℓell ±pm ≈approx ~sim -textminus ×texttimes ·textperiodcentered ^textsuperscript _textsubscript <textless —textemdash –textendash \
    αalpha βbeta γgamma δdelta εepsilon εvarepsilon ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau φphi \
    φvarphi χchi ψpsi ωomega ΓGamma ΔDelta Δtriangle ΛLambda ΦPhi ΨPsi ΩOmega /over";
const FRACTIONS: [&str; 6] = ["frac", "tfrac", "dfrac", "nicefrac", "sfrac", "cfrac"];
/// A `\multicolumn` spans no more than this.
const WIDEST_SPAN: usize = 100;

/// The cells of one row of LaTeX, as plain text.
fn unmarked(row: &str) -> Vec<String> {
    let mut rest = row.chars().peekable();
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut span = 1;
    skip_option(&mut rest, '[', ']');
    loop {
        match rest.next().filter(|_| cells.len() <= limits::TABLE_COLUMNS) {
            end @ (None | Some('&')) => {
                cells.push(std::mem::take(&mut cell).split_whitespace().collect::<Vec<_>>().join(" "));
                // A name holds for every column that it spans.
                let name = cells.last().filter(|cell| span > 1 && !is_number(cell)).cloned().unwrap_or_default();
                cells.extend(std::iter::repeat_n(name, std::mem::replace(&mut span, 1) - 1));
                if end.is_none() {
                    return cells;
                }
            }
            Some('$' | '{' | '}') => {}
            Some('~') => cell.push(' '),
            Some('\\') => {
                let name: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_alphabetic)).collect();
                match &name[..] {
                    "" => cell
                        .extend(rest.next().map(|c| if c == '|' { '‖' } else { c }).filter(|c| !",;!:()".contains(*c))),
                    "begin" => {
                        let has_width = matches!(&argument(&mut rest)[..], "tabular*" | "tabularx");
                        (0..=usize::from(has_width)).for_each(|_| drop(argument(&mut rest)));
                    }
                    "multicolumn" => {
                        span = argument(&mut rest).trim().parse().unwrap_or(1).clamp(1, WIDEST_SPAN);
                        argument(&mut rest);
                    }
                    name if FRACTIONS.contains(&name) => {
                        cell +=
                            &(argument(&mut rest).replace(r"\pi", "π").replace(r"\sqrt", "√").replace(['{', '}'], "")
                                + "/")
                    }
                    name => cell += &plain_command(name, &mut rest),
                }
            }
            Some(c) => cell.push(c),
        }
    }
}

/// The text that a command stands for, past any arguments that go with it.
fn plain_command(name: &str, rest: &mut Peekable<Chars>) -> String {
    let symbols = SYMBOLS.split_whitespace().map(|entry| entry.split_at(entry.ceil_char_boundary(1)));
    if let Some((symbol, _)) = symbols.into_iter().find(|symbol| symbol.1 == name) {
        return symbol.into();
    }
    if let Some((_, arguments)) = LAYOUT.iter().find(|command| command.0 == name) {
        (0..*arguments).for_each(|_| drop(argument(rest)));
        return String::new();
    }
    let is_rule = name.ends_with("rule") || name.ends_with("line");
    if is_rule || name.starts_with("math") || LOOKS.split_whitespace().any(|look| look == name) {
        if is_rule || ["addlinespace", "num", "makecell"].contains(&name) {
            skip_option(rest, '[', ']');
        }
        return String::new();
    }
    format!("\\{name} ")
}

fn skip_option(rest: &mut Peekable<Chars>, open: char, close: char) {
    while rest.next_if(|c| c.is_whitespace()).is_some() {}
    if rest.next_if_eq(&open).is_some() {
        rest.find(|&c| c == close);
    }
}

/// The next argument: a group in braces, or one character.
fn argument(rest: &mut Peekable<Chars>) -> String {
    skip_option(rest, '[', ']');
    skip_option(rest, '(', ')');
    if rest.next_if_eq(&'{').is_none() {
        return rest.next().into_iter().collect();
    }
    let mut depth = 1;
    let inside = |c: &char| {
        depth += i32::from(*c == '{') - i32::from(*c == '}');
        depth > 0
    };
    rest.take_while(inside).collect()
}
