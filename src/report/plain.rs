//! Aligned text.

use super::document::{Cell, Document, Table, one_line};

pub(super) fn render(document: &Document) -> String {
    document.join(|lines| lines.iter().map(|line| one_line(line)).collect::<Vec<_>>().join("\n"), table)
}

fn table(table: &Table) -> String {
    let length = |cell: &Cell| cell.plain().chars().count();
    let widest = |column: usize| table.rows().chain([&table.header]).map(|row| length(&row[column])).max().unwrap_or(0);
    let columns: Vec<(usize, bool)> = (0..table.header.len()).map(widest).zip(table.figure_columns()).collect();
    let line = |row: &Vec<Cell>| {
        let padded = |(cell, &(width, right)): (&Cell, &(usize, bool))| {
            let (text, gap) = (one_line(cell.plain()), " ".repeat(width - length(cell)));
            if right { gap + &text } else { text + &gap }
        };
        row.iter().zip(&columns).map(padded).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    let groups: Vec<String> = table.groups.iter().map(|rows| rows.iter().map(line).collect()).collect();
    let rule = "-".repeat(columns.iter().map(|(width, _)| width + 2).sum::<usize>() - 2) + "\n";
    line(&table.header) + &rule + &groups.join(&rule)
}
