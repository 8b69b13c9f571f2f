//! `uwdg rates`.

use crate::command::{Output, number, uwdg, uwdg_with};

fn rates(flags: &str, table: impl AsRef<[u8]>) -> Output {
    uwdg_with(&format!("rates - --format csv {flags}"), table)
}

/// The orders, to three decimals.
#[track_caller]
fn orders(table: impl AsRef<[u8]>) -> Vec<String> {
    let rounded =
        |order: String| order.parse::<f64>().map_or(order, |order| format!("{}", (order * 1e3).round() / 1e3));
    rates("", table).exits(0).column("order").into_iter().map(rounded).collect()
}

#[test]
fn any_refinement_in_any_order() {
    assert_eq!(orders("N,e\n40,0.9\n10,14.4\n15,6.4\n"), ["", "2", "2"]);
    assert_eq!(orders("h,e\n0.025,0.9\n1/15,6.4\n1e-1,14.4\n"), ["", "2", "2"]);
}

#[test]
fn tiny_errors_are_read_exactly() {
    assert_eq!(orders("N e\n10 1e-20\n100 1e-28\n1000 1e-36\n"), ["", "8", "8"]);
    assert_eq!(orders("N e\n10 8e-5000\n20 1e-5000\n40 1.25e-5001\n"), ["", "3", "3"]);
    assert_eq!(rates("", "N e\n1 1.2345678901234567890123e-400").column("error"), ["1.2345678901234567890123e-400"]);
}

#[test]
fn zero_is_exact_and_noise_is_round_off() {
    let table = "N,zero,noise\n10,0,2.2e-16\n20,0.0,4.4e-16\n40,0e0,1.1e-16\n80,0,8.9e-16\n";
    assert_eq!(orders(table), ["exact", "exact", "exact", "exact", "", "", "", ""]);
    assert!(uwdg_with("rates -", table).stdout.contains("all round-off"));
    rates("--expect 4 --column zero", table).exits(0);
    rates("--expect 4 --column noise", table).exits(3);
}

#[test]
fn a_plateau_is_kept_out_of_the_fit() {
    let run = rates("--expect 4", "N e\n1 1e-2\n10 1e-6\n100 1e-10\n1000 3e-14\n10000 2e-14\n100000 5e-14\n").exits(0);
    assert_eq!(run.column("status"), ["fitted", "fitted", "fitted", "plateau", "plateau", "plateau"]);
    assert_eq!(number(&run.records()[0], "fitted"), 4.0);
    rates("--expect 2", "N e\n10 1.6e-1\n20 4.0e-2\n40 1.0e-2\n80 1.0e-2\n160 1.0e-2\n").exits(3);
}

#[test]
fn growing_errors_have_a_negative_order() {
    assert_eq!(orders("N e\n10 1e-3\n20 4e-3\n40 16e-3\n"), ["", "-2", "-2"]);
    assert_eq!(orders("N e\n10 1e-40\n20 4e-40\n40 16e-40\n"), ["", "-2", "-2"]);
    rates("--expect 2", "N e\n10 1e-3\n20 4e-3\n40 16e-3\n").exits(1);
}

#[test]
fn expect_means_at_least() {
    let table = "N e\n10 6.40e-2\n20 8.00e-3\n40 1.00e-3\n";
    assert_eq!(["2", "3", "7/2"].map(|order| rates(&format!("--expect {order}"), table).code), [0, 0, 1]);
    rates("--expect 3", "N e\n10 1e-3\n").exits(3);
    rates("--expect 3", "N e\n10 1.000\n20 0.3536\n40 0.0769\n80 0.0118\n").exits(3);
    rates("--expect 3", format!("{table}80 NaN\n")).exits(3);
}

#[test]
fn tables_as_people_have_them() {
    let plain = "N,error\r\n10,1.6e-3\r\n20,4.0e-4\r\n40,1.0e-4\r\n";
    let wide =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{plain}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let texts = [
        plain,
        "\u{feff}\"N\",\"L2, error\",\n10,1.6e-3,\n\n20,4.0e-4,\n40,1.0e-4,",
        "error,order,N\n1.6e-3,,10\n4.0e-4,2,20\n1.0e-4,2,40\n",
        "N;e\n500;1,6e-3\n1.000;4e-4\n2 000;1e-4\n",
        "N;Fehler\n10;1,6e-3\n20;0,0004\n40;1,0E-04\n",
        "h\tL2 error\torder\n1/10\t1.6e-3\t\n1/20\t4e-4\t2.00\n1/40\t1e-4\t2.00\n",
        "Table 2: errors for k = 1\n# made on 3 May\n   N   L2 error   rate\n  10   1.6D-03\n  20   4.0D-04   2.0\n  40   0.1d-03   2.0\n",
        "# N error\n10 1.6e-3\n20 4e-4 # rerun\n30 DNE\n35 -\n40 1e-4\n",
        "0.1 1.6e-3 -\n0.05 4e-4 2.00\n0.025 1e-4 2.00\n",
        "level dofs h error cpu\n1 20 2^-1 1.6×10⁻³ 1\n2 40 2^-2 4.0(-4) 2\n3 80 2^-3 1.0x10^-4 9\n",
        "Results\n\n| $N$ | **error** | EOC |\n|--:|:-:|--|\n| 250 | `1.6e-3` | – |\n| 500 | $4\\times10^{-4}$ | 2 |\n| 1,000 | 1.0e-4 | 2 |\n",
        r"\begin{table}\caption{Errors at $T=1$ & more}
          \begin{tabular}{@{}c|cc@{}}\toprule
          & \multicolumn{2}{c}{$L^2$} \\ \cmidrule(lr){2-3}
          $h$ & error & order \\[2pt] \midrule % a comment & more
          $\frac{1}{10}$ & $1.6\times 10^{-3}$ & -- \\ $1/20$ & \num{4.0e-4} & 2.00 \\
          0.025 & \textbf{1.0E-04}
            & 2.00
          \end{tabular}\end{table}",
    ];
    for table in
        texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
    {
        assert_eq!(orders(&table), ["", "2", "2"], "{}", String::from_utf8_lossy(&table));
    }
}

#[test]
fn blocks_for_several_degrees_stay_apart() {
    let latex = r"& N & $E_f$ & order \\ \multirow{2}{*}{$P^1$} & 10 & 4E-2 & - \\ & 20 & 1E-2 & 2 \\ \hline \multirow{2}{*}{$P^2$} & 10 & 8E-3 & - \\ & 20 & 1E-3 & 3 \\";
    assert_eq!(rates("", latex).column("quantity"), ["E_f (P^1)", "E_f (P^1)", "E_f (P^2)", "E_f (P^2)"]);
    assert_eq!(orders("N e\nk = 1\n10 4e-2\n20 1e-2\nk = 2\n10 8e-3\n20 1e-3\n"), ["", "2", "", "3"]);
}

#[test]
fn every_table_of_study_is_read_back() {
    let study = |format| {
        uwdg(&format!("study --degree 2,3 --cells 10000,30000 --measure flux,l2 --digits 8 --format {format}")).stdout
    };
    for format in ["csv", "table", "markdown", "latex"] {
        assert_eq!(orders(study(format)), ["", "4", "", "3", "", "6", "", "4"], "{format}");
    }
}

#[test]
fn what_is_ambiguous_names_its_flag() {
    let small = "1 1e-2\n2 4e-2\n4 16e-2\n";
    rates("", small).refuses("--first-column");
    assert_eq!(
        ["n", "h"].map(|kind| rates(&format!("--first-column {kind}"), small).column("order")[1].clone()),
        ["-2.0000000000", "2.0000000000"]
    );
    assert!(rates("", "10 4e-2\n20 1e-2\n").exits(0).stderr.contains("--first-column"));
}

#[test]
fn a_broken_table_names_its_line() {
    for (table, words) in [
        ("N,a,b\n10,1e-2,1e-3\n20,1e-3\n", "line 3: this row has 2 cells"),
        ("N,a\n10,1e-2\n\n20,1e-3,5\n", "line 4: this row has 3 cells"),
        ("N,a,b\n10,1e-2\n20,1e-3,5\n", "line 2"),
        ("N a\n10 1e-2\n20 1e-3\n40\n", "line 4"),
        ("N,a\n10,1e-2\n20,1e-3x\n40,1e-4\n", "line 3: `1e-3x` is not a number"),
        ("N,a\n10,1e-2\n2O,1e-3\n40,1e-4\n", "line 3"),
        ("N,a\n10,1e-2\n#REF!,1e-3\n", "line 3"),
        ("N,a\n10,1e-2\n1.280,1e-3\n", "line 3: N must be a whole number"),
        ("N,a\n10,1e-2\n0,1e-3\n", "line 3: N or h must be positive"),
        ("N,a\n10,1e-2\n10,1e-3\n20,1e-4\n", "the mesh of line 2 again"),
        ("N,a\n10,1e-99999999\n", "past the limit"),
        ("N,a\n", "no table"),
        ("", "no table"),
        ("\u{1}\u{2}\u{3}\0\0\0", "not a text file"),
    ] {
        rates("", table).refuses(words);
    }
}

#[test]
fn a_failed_run_is_named_and_not_dropped() {
    let run = rates("", "N e\n10 4e-2\n20 1e-2\n40 NaN\n80 crashed\n").exits(0);
    assert_eq!([&run.column("status")[2], &run.column("mesh")[2]], ["not-finite", "40"]);
    assert!(run.stderr.contains("NaN at N = 40") && run.stderr.contains("`crashed` at N = 80"));
    rates("--expect 2", "N e\n10 4e-2\n20 1e-2\n40 eps\n").exits(0);
}

#[test]
fn rounding_can_leave_an_order_undecided() {
    let code = |fine| rates("--expect 3", format!("N e\n10 {fine}\n20 1.5e-3\n")).code;
    // The order is 2.74, and the rounding of the shorter form can move it by 0.77.
    assert_eq!(["1.000e-2", "1e-2"].map(code), [1, 3]);
}

#[test]
fn computed_values_get_an_order_and_a_limit() {
    // 5 + 3h², at unequal ratios.
    let run = rates("--values --expect 2", "h v\n1 8.000000\n0.5 5.750000\n0.2 5.120000\n0.1 5.030000\n").exits(0);
    assert_eq!(run.column("limit"), ["", "", "5.000000e+00", "5.000000e+00"]);
    assert!((number(&run.records()[3], "order") - 2.0).abs() < 1e-9);
    for (values, status, words, code) in [
        ("1.000 1.400 1.200", "oscillates", "the values oscillate", 3),
        ("1.000 1.100 1.300", "diverges", "do not converge", 1),
        ("1.000 1.000 1.300", "diverges", "do not converge", 1),
        ("1.000 1.100 1.101", "round-off", "do not change", 3),
    ] {
        let run = rates("--values --expect 1", format!("N 10 20 40\nv {values}\n")).exits(code);
        assert_eq!([&run.column("status")[2], &run.column("order")[2]], [status, ""]);
        assert!(run.stderr.contains(words), "{run:?}");
    }
    rates("--values --expect 1", "N 10 20 40\nv 1.000 1.100 1.103\n").exits(0);
    assert!(rates("", "h v\n1 8.0\n0.5 7.25\n0.25 7.0625\n").stderr.contains("--values"));
}

#[test]
fn a_failed_assertion_prints_the_table() {
    let panic = std::panic::catch_unwind(|| uwdg::rates::assert_order([(0.1, 1e-2), (0.05, 5e-3)], 2.0)).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    assert!(message.contains("5.000e-03   1.00") && message.contains("fails"), "{message}");
    for pairs in [[(0.1, 1.0), (0.1, 2.0)], [(0.0, 1.0), (0.1, 2.0)]] {
        assert!(uwdg::rates::Rates::default().of_pairs(pairs).is_err());
    }
}

#[test]
fn the_rounding_of_both_errors_counts() {
    // The order is 2.74. Rounding moves it by (0.05/10 + 0.05/1.5)/ln 2 = 0.055.
    assert_eq!(
        ["2.885", "2.9"].map(|order| rates(&format!("--expect {order}"), "N e\n10 10.0\n20 1.5\n").code),
        [3, 1]
    );
    assert_eq!(rates("--column b", "N a b bb\n10 .1 .2 .3\n").column("quantity"), ["b"]);
}
