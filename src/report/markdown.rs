//! GitHub-flavoured Markdown.

use super::document::{Cell, Document, Table, one_line};

pub(super) fn render(document: &Document) -> String {
    let text = |lines: &[String]| lines.iter().map(|line| paragraph(line)).collect::<Vec<_>>().join("\n\n");
    document.join(paragraph, "\n", text, table)
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(text).chars() {
        if r"\`*_[]<>|$&~#!@".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// A line that no leading character turns into a list or a code block.
fn paragraph(line: &str) -> String {
    let text = escape(line.trim_start());
    let digits = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    match text[digits..].starts_with(if digits == 0 { &['-', '+', '='][..] } else { &['.', ')'] }) {
        true => format!("{}\\{}", &text[..digits], &text[digits..]),
        false => text,
    }
}

fn table(table: &Table) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) | Cell::Figure(text) | Cell::Verdict(text, _) => escape(text),
        Cell::Formula(_, latex) => format!("$`{latex}`$"),
        // A bar would end the cell.
        Cell::Symbol(_, symbol) => format!("$`{}`$", symbol.replace(r"\|", r"\Vert ")),
    };
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let row = |row: &Vec<Cell>| line(row.iter().map(cell).collect());
    let rule = table.figure_columns().into_iter().map(|right| if right { "--:" } else { ":--" }.into());
    row(&table.header) + &line(rule.collect()) + &table.rows().map(row).collect::<String>()
}
