//! Takes the markup off LaTeX and Markdown tables.

use std::iter::Peekable;
use std::str::Chars;

use super::row::Row;
use crate::error::Result;
use crate::limits;

pub(super) fn markdown_cells(line: &str) -> Vec<String> {
    let line = line.trim().replace(['│', '║'], "|").replace(r"\|", "‖");
    let inner = line.strip_prefix('|').unwrap_or(&line);
    let plain = |cell: &str| {
        let cell = cell.replace("**", "").replace('`', "");
        if cell.contains('$') && !cell.contains(r"\$") { unmarked(&cell).join(" ") } else { unescaped(cell.trim()) }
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
    let (mut pending, mut start) = (String::new(), None);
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
                keep(Row {
                    line: start.take().unwrap_or(line),
                    cells: unmarked(&std::mem::take(&mut pending)),
                    is_comment: false,
                })?;
            }
        }
        inside &= !ends;
    }
    keep(Row { line: start.unwrap_or_else(|| text.lines().count()), cells: unmarked(&pending), is_comment: false })
}

/// Commands that are dropped with so many arguments. Any other is dropped alone, and its argument stays.
const LAYOUT: [(&str, usize); 12] = [
    ("cline", 1),
    ("cmidrule", 1),
    ("multirow", 2),
    ("rule", 2),
    ("hspace", 1),
    ("vspace", 1),
    ("phantom", 1),
    ("rowcolor", 1),
    ("cellcolor", 1),
    ("textcolor", 1),
    ("noalign", 1),
    ("label", 1),
];
const SYMBOLS: [(&str, &str); 11] = [
    ("times", "×"),
    ("cdot", "×"),
    ("pi", "π"),
    ("Delta", "Δ"),
    ("infty", "∞"),
    ("zeta", "ζ"),
    ("Vert", "‖"),
    ("tau", "τ"),
    ("alpha", "α"),
    ("beta", "β"),
    ("nabla", "∇"),
];
/// A `\multicolumn` spans no more than this.
const WIDEST_SPAN: usize = 100;

/// The cells of one row of LaTeX, as plain text.
fn unmarked(row: &str) -> Vec<String> {
    let mut rest = row.chars().peekable();
    let (mut cells, mut cell, mut span) = (Vec::new(), String::new(), 1);
    skip_option(&mut rest, '[', ']');
    loop {
        match rest.next().filter(|_| cells.len() <= limits::TABLE_COLUMNS) {
            end @ (None | Some('&')) => {
                cells.push(std::mem::take(&mut cell).split_whitespace().collect::<Vec<_>>().join(" "));
                cells.extend(std::iter::repeat_n(String::new(), std::mem::replace(&mut span, 1) - 1));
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
                    "frac" | "tfrac" | "dfrac" => cell += &(argument(&mut rest).replace(r"\pi", "π") + "/"),
                    _ => {
                        cell.extend(SYMBOLS.iter().find(|symbol| symbol.0 == name).map(|symbol| symbol.1));
                        let dropped = LAYOUT.iter().find(|command| command.0 == name).map_or(0, |command| command.1);
                        (0..dropped).for_each(|_| drop(argument(&mut rest)));
                        if name.ends_with("rule") || name == "addlinespace" {
                            skip_option(&mut rest, '[', ']');
                        }
                    }
                }
            }
            Some(c) => cell.push(c),
        }
    }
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
