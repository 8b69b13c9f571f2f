//! `uwdg rates` reads the tables that people have.

use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use uwdg::Outcome;
use uwdg::rates::Rates;

use crate::command::{Output, number, records, uwdg_in, uwdg_with};

/// The order of each series on its finest meshes, to one decimal.
#[track_caller]
fn last_orders(run: &Output) -> String {
    assert_eq!(run.code, 0, "{run:?}");
    let rows = run.records();
    let last = |series: &[crate::command::Record]| {
        let order = series.iter().rfind(|row| !row["order"].is_empty()).map_or(f64::NAN, |row| number(row, "order"));
        ((order * 10.0).round() / 10.0).to_string()
    };
    rows.chunk_by(|a, b| a["quantity"] == b["quantity"]).map(last).collect::<Vec<_>>().join(" ")
}

fn stored(file: &str, flags: &str) -> Output {
    uwdg_in(concat!(env!("CARGO_MANIFEST_DIR"), "/golden/tables"), &format!("rates {file} --format csv {flags}"))
}

fn read(table: &str, flags: &str) -> Output {
    uwdg_with(&format!("rates - --format csv {flags}"), table)
}

#[test]
fn each_kind_of_table_has_its_orders() {
    let kinds = records(include_str!("../../golden/tables/expected.csv"));
    assert_eq!(kinds.len(), 39);
    for kind in kinds {
        let file = &kind["file"];
        let flags = &kind["flags"];
        assert_eq!(last_orders(&stored(file, flags)), kind["orders"], "{file}");
        if let Some(flag) = flags.split_whitespace().next() {
            let unsettled = stored(file, "--expect 0.5");
            assert!(unsettled.code >= 2 && unsettled.stderr.contains(flag), "{file}: {unsettled:?}");
        }
    }
    read("|case|N=40|N=80|order|\n|a|4e-4|1e-4|2.00|\n|b|8e-4|2e-4|2.00|\n|c|9e-4|2e-4|2.17|\n", "").refuses("across");
    assert_eq!(last_orders(&read("100 0.1 4e-2 -\n400 0.05 1e-2 2.00\n1600 0.025 2.5e-3 2.00\n", "")), "2");
    assert_eq!(last_orders(&read("N,limit,error\n10,0.4387,4e-2\n20,0.4387,1e-2\n", "")), "2");
    stored("orders-only.txt", "").refuses("always read");
    for file in ["pairs.txt", "bars.md", "textminus.tex", "textsuperscript.tex", "title-words.txt"] {
        stored(file, "--expect 2").exits(1);
    }
    assert!(stored("cdot-label.tex", "").stdout.contains("∇·"));
    assert!(!stored("comment-header.dat", "").stdout.contains("column"));
    stored("level-from-1.csv", "--expect 2").exits(1);
    stored("no-mesh-no-rates.csv", "--ratio 2 --expect 2").exits(1);
}

#[test]
fn round_off_timings_and_comments_fail_no_table() {
    for file in ["round-off.md", "timings.md", "unknowns.md", "commented.m"] {
        assert!(last_orders(&stored(file, "--expect 2")).starts_with('2'), "{file}");
        stored(file, "--expect 3").exits(1);
    }
    assert!(stored("timings.md", "").stderr.contains("`sweep` grows"));
}

#[test]
fn the_output_of_other_programs_is_read_as_it_is() {
    let outputs = [
        ("deal.II", include_str!("../../golden/tables/deal-ii-rates.txt"), "", "2 3"),
        ("deal.II", include_str!("../../golden/tables/deal-ii-rates.tex"), "", "2 3"),
        ("deal.II", include_str!("../../golden/tables/deal-ii.txt"), "", "3 2"),
        ("deal.II", include_str!("../../golden/tables/deal-ii.tex"), "", "3 2"),
        ("Trixi.jl", include_str!("../../golden/tables/trixi.txt"), "", "4 3 3.5 2"),
        ("pytools", include_str!("../../golden/tables/pytools.txt"), "", "3"),
        ("pandas", include_str!("../../golden/tables/pandas.txt"), "", "3 2"),
        ("MOOSE", ",h,error\n0,0.125,0.0128\n1,0.0625,0.0032\n2,0.03125,0.0008\n", "", "2"),
        ("MOOSE", "dt,error\n1.0,0.32\n0.5,0.16\n0.25,0.08\n", "", "1"),
    ];
    for (program, table, flags, orders) in outputs {
        assert_eq!(last_orders(&read(table, flags)), orders, "{program}:\n{table}");
    }
}

#[test]
fn the_numbers_say_what_each_column_is() {
    for (table, flags, orders) in [
        ("mesh,e\n4x4,8e-2\n8x8,1e-2\n", "", "3"),
        ("mesh,e\n4x4x2,8e-2\n8x16x2,1e-2\n", "", "3"),
        ("N,e,q\n8,8e-2,\n64,1e-2,3.00\n512,1.25e-3,3.00\n", "", "3"),
        ("N,e,q\n10,8e-2,3.00\n20,1e-2,3.00\n40,1.25e-3,\n", "", "3"),
        ("N,e,q\n10,8e-2,\n20,1e-2,0.125\n40,1.25e-3,0.125\n", "", "3"),
        ("e,rate\n8.1e-2,\n9.0e-3,2.00\n1.0e-3,2.00\n", "", "2"),
        ("level,e\n0,8.1e-2\n1,9.0e-3\n", "--ratio 3", "2"),
        ("h,dt,e\n0.4,0.16,1.6e-1\n0.2,0.04,1.0e-2\n", "", "4"),
        ("h,dt,e\n0.4,0.16,1.6e-1\n0.2,0.04,1.0e-2\n", "--mesh-column dt", "2"),
        ("h,dt,e\n0.4,0.16,1.6e-1\n0.2,0.04,1.0e-2\n", "--mesh-column 2", "2"),
        ("N,h,e\n3,0.3,9.0e-2\n7,0.1,1.6531e-2\n", "", "2"),
        ("N,e,N,f\n10,4e-2,5,8e-2\n20,1e-2,10,1e-2\n", "", "2 3"),
        ("N,e\n10,4e-2\n20,1e-2\n10,8e-2\n20,1e-2\n", "", "2 3"),
        ("method,N,e\nA,10,4e-2\nA,20,1e-2\nB,10,8e-2\nB,20,1e-2\n", "", "2 3"),
        ("N,k,e\n10,1,4e-2\n10,2,8e-2\n20,1,1e-2\n20,2,1e-2\n", "", "2 3"),
        ("N,e,iterations,CFL,x\n10,4e-2,31,0.5,0.3\n20,1e-2,45,0.5,0.3\n", "", "2"),
        ("N 10 20 40\nerror 1.6e-1 4.0e-2 1.0e-2\norder 2.00 2.00\n", "", "2"),
        (",N=10,N=20\nu,4e-2,1e-2\nv,8e-2,1e-2\n", "", "2 3"),
        (
            "degree = 1\nN = 10, err = 4e-2\nN = 20, err = 1e-2\ndegree = 2\nN = 10, err = 8e-2\nN = 20, err = 1e-2\n",
            "",
            "2 3",
        ),
        ("N,e\n10,1.6e-1 (-)\n20,4.0e-2 (2.00)\n40,1.0e-2 (2.00)\nslope,2.0\n", "", "2"),
        ("N,e\n10,1.6e-1\n20,4.0e-2\n40,1.0e-2\nMittel,2.0\n", "", "2"),
        ("#cells;e\n10;4%\n20;1%\n", "", "2"),
        ("| grid | e |\n| (16, 16) | 4e-2 |\n| (32, 32) | 1e-2 |\n", "", "2"),
        ("case,e\nh = 1/16,4e-2\nh = 1/32,1e-2\n", "", "2"),
        ("case,e\nN=2,4e-2\nN=4,1e-2\n", "", "2"),
        ("e\n6,40e-2\n8,00e-3\n", "--ratio 2", "3"),
        ("k,N,e\n,10,1.6e-1\nP1,20,4e-2\n,40,1e-2\n,10,6.4e-1\n,20,8e-2\nP2,40,1e-2\n", "", "2 3"),
        ("h,e\nh_0,1.6e-1\nh_0/2,4.0e-2\n", "", "2"),
        ("mesh,error,rate\ncoarse,1.6e-2,\nmedium,4.0e-3,2.00\nfine,1.0e-3,2.00\n", "", "2"),
        (
            "        error  order\np  n\n1  8   0.0160    NaN\n   16  0.0040    2.0\n2  8   0.0064    NaN\n   16  0.0008    3.0\n",
            "",
            "2 3",
        ),
        (
            "+----+--------+\n| Nx | L2 error |\n+====+========+\n| 16 | 1.6e-3 |\n+----+--------+\n| 32 | 4.0e-4 |\n",
            "",
            "2",
        ),
        (
            "Cycle 0:\n  Number of cells: 20\nlog:: Start 6.3\ncycle cells dofs     L2\n    0    20   21 4.0e-2    -\n    1    40   41 1.0e-2 2.00\n",
            "",
            "2",
        ),
    ] {
        assert_eq!(last_orders(&read(table, flags)), orders, "{table}");
    }
}

#[test]
fn no_verdict_rests_on_a_guess() {
    for (table, flag, settled) in [
        ("cells,e\n16,6.4e-2\n64,8.0e-3\n256,1.0e-3\n", "--dimension", "2"),
        ("N,e\n16,6.4e-2\n64,8.0e-3\n256,1.0e-3\n", "--dimension", "2"),
        ("N,e\n10,6.4e-2\n40,8.0e-3\n160,1.0e-3\n", "--dimension", "2"),
        ("i,e\n1,6.4e-2\n2,8.0e-3\n3,1.0e-3\n", "--ratio", "2"),
        ("steps,e\n10,6.4e-2\n20,8.0e-3\n40,1.0e-3\n", "--mesh-column", "steps"),
        ("a,b\n0.4,6.4e-2\n0.2,8.0e-3\n0.1,1.0e-3\n", "--first-column", "h"),
    ] {
        assert!(read(table, "--expect 3").exits(3).stderr.contains(flag), "{table}");
        read(table, &format!("--expect 3 {flag} {settled}")).exits(0);
    }
    // In any dimension this has order 1.5 at least, and 3 at most in the two that its growth allows.
    let either = "N,e\n10,6.4e-2\n40,8.0e-3\n160,1.0e-3\n";
    assert_eq!(["1.5", "4"].map(|order| read(either, &format!("--expect {order}")).code), [0, 1]);
}

#[test]
fn printed_rates_that_disagree_are_named() {
    assert!(
        read("h,e,rate\n0.4,6.4e-2,\n0.2,8.0e-3,1.50\n0.1,1.0e-3,1.50\n", "--expect 3")
            .exits(0)
            .stderr
            .contains("--mesh-column")
    );
    assert!(
        read("N,e,rate\n10,6.4e-2,\n20,8.0e-3,2.20\n40,1.0e-3,2.20\n", "--expect 3")
            .exits(0)
            .stderr
            .contains("in any dimension")
    );
}

#[test]
fn a_form_that_is_not_read_is_refused_by_name() {
    read("<table><tr><td>10</td><td>1e-2</td></tr></table>", "").refuses("HTML");
    read("[{\"N\": 10}]", "").refuses("JSON");
    read("10 & 4e-2 \\\\ \\mine{20} & 1e-2 \\\\ 40 & 2.5e-3 \\\\", "").refuses("mine");
    read("N,e\n10,4e-2\n20,1e-2\n", "--mesh-column x").refuses("`N`, `e`");
    read("N,e\n10,4e-2\n20,1e-2\n", "--ratio 1").refuses("above 1");
    read("N,e\n10,4e-2\n20,1e-2\n", "--dimension 0").refuses("from 1 to 9");
}

/// A table with one series of a known order, and the flags that it needs.
#[derive(Clone, Debug)]
struct Table {
    text: String,
    order: f64,
    dimension: u32,
}

impl Arbitrary for Table {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut pick = |count: usize| (u32::arbitrary(g).wrapping_mul(0x9e37_79b1) >> 8) as usize % count;
        let order = 1 + pick(5) as i32;
        let rows = 3 + pick(3);
        let first = [2, 4, 5, 10][pick(4)];
        let size = 0.013 * (1 + pick(99)) as f64;
        let mesh = pick(8);
        let dimension = 1 + pick(3) as u32;
        let rates = pick(5);
        let index = pick(4) == 0;
        let error = |row: usize| size * 0.5f64.powi(order * row as i32) * (1.0 + 0.01 / (row + 1) as f64);
        let mesh_cell = |row: usize| match (mesh, first << row) {
            (0, n) => ("N", format!("{n}")),
            (1, n) => ("h", format!("1/{n}")),
            (2, n) => ("dx", format!("{}", 1.0 / n as f64)),
            (3, n) => ("grid", format!("{n}x{n}")),
            (4, n) => ("cells", usize::pow(n, dimension).to_string()),
            (5, n) => ("dofs", usize::pow(3 * n, dimension).to_string()),
            (6, _) => ("level", (row + first % 2).to_string()),
            _ => ("", String::new()),
        };
        let error_name = ["error", "L2", "u"][pick(3)];
        let rate_name = ["order", "EOC", "q", "r"][pick(4)];
        let gap = ["-", "--"][pick(2)];
        let line = |row: Option<usize>| {
            let rate = |row: usize| match (row.checked_sub(1).map(|before| error(before) / error(row)), rates) {
                (None, _) => gap.into(),
                (Some(ratio), 1) => format!("{ratio:.2}"),
                (Some(ratio), _) => format!("{:.2}", ratio.log2()),
            };
            let cells = [
                (index, row.map_or("run".into(), |row| row.to_string())),
                (mesh < 7, row.map_or(mesh_cell(0).0.into(), |row| mesh_cell(row).1)),
                (true, row.map_or(error_name.into(), |row| format!("{:.3e}", error(row)))),
                (rates > 0, row.map_or(rate_name.into(), rate)),
            ];
            cells.into_iter().filter(|cell| cell.0).map(|cell| cell.1).collect::<Vec<String>>()
        };
        let mut lines: Vec<Vec<String>> =
            (pick(5) > 0).then_some(None).into_iter().chain((0..rows).map(Some)).map(line).collect();
        if pick(8) == 0 && lines.len() > rows && !index && mesh < 7 {
            lines = (0..lines[0].len()).map(|at| lines.iter().map(|line| line[at].clone()).collect()).collect();
        }
        let (start, between, end) =
            [("", ",", ""), ("", "\t", ""), ("", " ", ""), ("| ", " | ", " |"), ("", " & ", r" \\"), ("", ";", "")]
                [pick(6)];
        let text: String = lines.iter().map(|cells| format!("{start}{}{end}\n", cells.join(between))).collect();
        let text = if between == ";" { text.replace('.', ",") } else { text };
        Self { text, order: order.into(), dimension: if matches!(mesh, 4 | 5) { dimension } else { 1 } }
    }
}

/// A table is read right, or refused, or its reading is called a guess, on which no order passes that
/// the table does not have.
#[test]
fn random_tables_are_never_misread() {
    fn property(table: Table) -> TestResult {
        let mut rates = Rates::default();
        rates.expect = Some(table.order + 0.5);
        let orders = match rates.read(table.text.as_bytes()) {
            Err(error) if error.to_string().contains("--") => return TestResult::discard(),
            Err(error) => return TestResult::error(format!("{}{error}", table.text)),
            Ok(orders) => orders,
        };
        let is_right = matches!(&orders.columns[..], [column] if column.fitted.is_some_and(|order| (order - table.order).abs() < 0.05));
        let names_a_flag = orders.notes.iter().any(|note| note.contains("--"));
        match orders.outcome() != Outcome::Holds && (is_right || names_a_flag) {
            true if is_right => TestResult::passed(),
            true => TestResult::discard(),
            false => {
                TestResult::error(format!("{}has order {} in {}D:\n{orders}", table.text, table.order, table.dimension))
            }
        }
    }
    // Two in three must be read right with no flag.
    let mut check = QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1905_08161))
        .tests(2000)
        .max_tests(3000)
        .min_tests_passed(2000);
    check.quickcheck(property as fn(Table) -> TestResult);
}

#[test]
fn the_reading_of_a_count_turns_at_its_edges() {
    for (header, counts, reading, is_sure) in [
        ("N", &[10, 32][..], "counts in 1D", true),
        ("N", &[10, 34], "counts in 1D", false),
        ("N", &[10, 94], "counts in 1D", false),
        ("N", &[10, 96], "counts in 1D", true),
        ("N", &[16, 36, 64], "counts in 1D", false),
        ("N", &[16, 36, 65], "counts in 1D", true),
        ("cells", &[10, 24], "counts in 1D", true),
        ("cells", &[10, 26], "counts in 1D", false),
        ("cells", &[10, 30], "counts in 1D", true),
        ("1/h", &[10, 40], "counts in 1D", true),
    ] {
        let rows: String = counts.iter().map(|n| format!("{n},{:e}\n", 1.0 / f64::from(*n))).collect();
        let notes = read(&format!("{header},e\n{rows}"), "").exits(0).stderr;
        assert!(notes.contains(reading) && notes.contains("--dimension") != is_sure, "{header} {counts:?}: {notes}");
    }
    for (table, reading) in [
        ("level,cells,e\n1,10,.4\n2,64,.1\n", "totals in 2D"),
        ("level,cells,e\n1,10,.4\n2,66,.1\n", "totals in 3D"),
        ("cells,dofs,e\n4,9,1.6\n16,25,.4\n64,81,.1\n", "totals in 2D"),
        ("cells,dofs,e\n4,9,1.6\n16,33,.4\n64,129,.1\n", "counts in 1D"),
        ("N,e,r\n10,4.000e-2,\n40,1.000e-2,2.05\n", "totals in 2D"),
        ("N,e,r\n10,4.000e-2,\n40,1.000e-2,2.07\n", "counts in 1D"),
        ("N,e,r\n10,4.000e-2,\n20,1.000e-2,4.00\n40,2.500e-3,4.00\n", "counts in 1D"),
    ] {
        assert!(read(table, "").exits(0).stderr.contains(reading), "{table}");
    }
}

#[test]
fn a_column_without_a_name_is_h_only_if_it_looks_so() {
    let code = |[coarse, fine]: [f64; 2]| read(&format!("{coarse} 9e-2\n{fine} 1e-2\n"), "--expect 0.5").code;
    assert_eq!([[0.02, 0.01], [0.018, 0.009], [0.3, 0.2], [0.3, 0.1], [0.3, 0.19]].map(code), [0, 3, 0, 3, 3]);
    assert_eq!(["8", "16"].map(|last| read(&format!("4 1e-2\n{last} 4e-2\n"), "").code), [2, 0]);
}

#[test]
fn blocks_are_one_series_unless_something_parts_them() {
    let names = |table: &str| {
        let mut names = read(table, "").exits(0).column("quantity");
        names.dedup();
        names.join(", ")
    };
    assert_eq!(names("N e\n10 .4\n20 .1\nrestarted here\n40 .025\n80 .006\n"), "e");
    assert_eq!(names("Case A\nN e\n10 .4\n20 .1\nCase B\nN e\n40 .025\n80 .006\n"), "e (Case A), e (Case B)");
    assert_eq!(names("Case A\nN e\n10 .4\n20 .1\nCase B\nN f\n10 .025\n20 .006\n"), "e, f");
    assert_eq!(names("N e\n10 .4\n20 .1\nN e\n10 .8\n20 .1\n"), "e (table 1), e (table 2)");
    assert_eq!(names(",u,u,v,v\nN,error,order,error,order\n10,.4,,.8,\n20,.1,2,.1,3\n"), "u error, v error");
    assert_eq!(names("        L2   H1\nh\n0.9  0.016  0.4\n0.3  0.004  0.2\n"), "L2, H1");
    assert_eq!(names("k,N,e\n,10,.4\nP1,20,.1\n,10,.8\nP2,20,.1\n"), "e (P1), e (P2)");
    assert_eq!(names("N L2 error conv. rate H1 error\n10 4e-1 - 2e-1\n20 1e-1 2.0 1e-1\n"), "L2 error, H1 error");
}

/// Each table has orders 2 or 3 by construction. The snapshot locks the rest of its reading.
#[test]
fn each_rule_of_reading_has_a_table() {
    let mut text = String::new();
    for case in include_str!("../../golden/tables/layouts.txt").split("=== ").skip(1) {
        let (title, table) = case.split_once('\n').unwrap();
        let mut rates = Rates::default();
        rates.expect = Some(2.0);
        let lines = match rates.read(table.as_bytes()) {
            Err(error) => vec![format!("refused: {error}")],
            Ok(orders) => {
                let series = |column: &uwdg::rates::Column| {
                    let is_known =
                        column.fitted.is_none_or(|order| (order - 2.0).abs() < 1e-3 || (order - 3.0).abs() < 1e-3);
                    assert!(is_known || column.outcome == Some(Outcome::Inconclusive), "{title}:\n{orders}");
                    let meshes = column.rows.iter().map(|row| &row.mesh[..]).collect::<Vec<_>>();
                    let order = column.fitted.unwrap_or(f64::NAN);
                    format!(
                        "{} on {} = {}: {order:.1}, {}",
                        column.name,
                        column.mesh_name,
                        meshes.join(" "),
                        column.outcome.unwrap().name()
                    )
                };
                [orders.reading.clone()]
                    .into_iter()
                    .chain(orders.notes.clone())
                    .chain(orders.columns.iter().map(series))
                    .collect()
            }
        };
        text += &format!("{title}\n  {}\n", lines.join("\n  "));
    }
    crate::golden::assert_golden("table_layouts", &text);
}
