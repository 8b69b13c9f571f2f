//! A fragment of HTML, as a notebook shows it.

use super::document::{Cell, Document, Table};

pub(super) fn render(document: &Document) -> String {
    let paragraph = |line: &str| format!("<p>{}</p>", escape(line));
    document.join(paragraph, "", |lines| Vec::from_iter(lines.iter().map(|line| paragraph(line))).join("\n"), table)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn table(table: &Table) -> String {
    let row = |tag: &str, cells: &[Cell]| {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell.plain()))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let body: String = table.rows().map(|cells| row("td", cells)).collect();
    format!("<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table>\n", row("th", &table.header))
}
