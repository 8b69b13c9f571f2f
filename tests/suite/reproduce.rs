//! `uwdg reproduce`, and the corrected tables.

use crate::command::{number, records, uwdg, uwdg_with};
use crate::golden::assert_golden;

#[test]
fn every_verdict_is_the_recorded_one() {
    let entries = uwdg("reproduce --format csv").exits(0).records();
    let published = records(include_str!("../../golden/published-tables.csv"));
    assert_eq!(entries.len(), published.len());
    for (entry, published) in entries.iter().zip(&published) {
        assert_eq!(entry["published"], published["error"]);
        assert_eq!(entry["verdict"], entry["recorded"], "if it is better, record it: {entry:?}");
    }
    let matching = |table| {
        let matches = entries
            .iter()
            .filter(move |e| e["table"] == table && ["match", "other_setting"].contains(&&e["verdict"][..]));
        matches.filter(|entry| is_near(entry)).count()
    };
    assert_eq!(["6", "8", "9"].map(matching), [110, 108, 45]);
}

fn is_near(entry: &crate::command::Record) -> bool {
    match &entry["published"][..] {
        "DNE" => entry["computed"].is_empty(),
        _ => (number(entry, "published") / number(entry, "computed") - 1.0).abs() <= 0.01,
    }
}

#[test]
fn a_verdict_below_the_record_fails() {
    let record = uwdg("reproduce --table 6 --format csv").exits(0).stdout;
    uwdg_with("reproduce --table 6 --record -", &record).exits(0);
    uwdg_with("reproduce --table 6 --record -", format!("Saved\r\n{}", record.replace(',', ";"))).exits(0);
    let run = uwdg_with("reproduce --table 6 --record -", record.replacen(",floor,", ",match,", 1)).exits(1);
    assert!(run.stdout.contains("Worse than recorded: Table 6, flux 0,0,0, k = 2, N = 640, flux_x"));
    uwdg_with("reproduce --table 7 --record -", &record).refuses("no entry 7,");
}

/// Each table at its caption's settings and by the paper's definitions. The reference values and
/// the published ones are the independent backing. Tables 6 to 9, on uniform meshes, are also certified.
#[test]
fn corrected_tables() {
    let published = records(include_str!("../../golden/published-tables.csv"));
    for table in published.chunk_by(|a, b| a["table"] == b["table"]) {
        let mut blocks: Vec<(String, Vec<&str>, Vec<&str>)> = Vec::new();
        for entry in table {
            let initial = if entry["quantity"] == "post" { "l2" } else { "corrected" };
            let flux = ["alpha1", "beta1", "beta2"].map(|name| &entry[name][..]).join(",");
            let flags =
                format!("--degree {} --flux {flux} --mesh {} --initial {initial}", entry["degree"], entry["mesh"]);
            let at = blocks.iter().position(|block| block.0 == flags).unwrap_or(blocks.len());
            blocks.resize(blocks.len().max(at + 1), (flags, Vec::new(), Vec::new()));
            let (_, cells, measures) = &mut blocks[at];
            for (list, item) in [(cells, &entry["cells"]), (measures, &entry["quantity"])] {
                list.extend((!list.contains(&&item[..])).then_some(&item[..]));
            }
        }
        let study = |(flags, cells, measures): &(String, Vec<&str>, Vec<&str>)| {
            let command = format!("study {flags} --cells {} --measure {}", cells.join(","), measures.join(","));
            let confirmed = uwdg(&command).exits(0).stdout;
            if flags.contains("uniform") {
                let certified = uwdg(&format!("{command} --certify")).exits(0).stdout;
                assert!(
                    certified.contains("is certified") && from_the_header(&certified) == from_the_header(&confirmed),
                    "{certified}"
                );
            }
            confirmed
        };
        assert_golden(
            &format!("table_{}", table[0]["table"]),
            &blocks.iter().map(study).collect::<Vec<_>>().join("\n"),
        );
    }
}

fn from_the_header(table: &str) -> &str {
    table.split_once("\n\n").unwrap().1
}
