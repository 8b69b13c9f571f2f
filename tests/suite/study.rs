//! `uwdg study`.

use crate::command::{command, finish, number, uwdg, uwdg_in};

#[test]
fn orders_come_from_the_real_ratios_of_h() {
    let rows = uwdg("study --degree 3 --cells 1000,1500,4000,999 --measure flux --format csv").exits(0).records();
    assert_eq!(rows[0]["order"], "");
    rows[1..].iter().for_each(|row| assert!((number(row, "order") - 6.0).abs() < 1e-3, "{row:?}"));
}

#[test]
fn degrees_1_and_16_have_their_orders() {
    let low = uwdg("study --degree 1 --cells 1e4,1e5 --measure l2 --format csv").exits(0);
    assert!((number(&low.records()[1], "order") - 2.0).abs() < 0.05 && low.stderr.contains("outside the theory"));
    let high = uwdg("study --degree 16 --cells 1e3,1e4 --measure flux --format csv").exits(0);
    assert!((number(&high.records()[1], "order") - 32.0).abs() < 0.01);
}

#[test]
fn a_fixed_precision_marks_its_floor_and_gives_it_no_order() {
    let run = |precision| {
        uwdg(&format!("study --degree 4 --cells 20,40,1280 --measure flux --precision {precision} --format csv"))
    };
    assert_eq!(run("f32").column("status"), ["floor", "floor", "floor"]);
    assert_eq!(run("f64").column("status"), ["confirmed", "confirmed", "floor"]);
    assert_eq!(run("f64").column("order")[2], "");
    assert_eq!(run("200").column("error"), run("auto").column("error"));
}

#[test]
fn json_holds_what_it_takes_to_repeat_the_run() {
    let flags =
        "--degree 2 --cells 4,6 --flux -0.3,1,-1/7 --mesh perturbed:0.2:7 --domain -1,pi --waves -2:1-i,1:.5 --time .3";
    let first = uwdg(&format!("study {flags} --format json")).exits(0).json();
    assert_eq!(first["version"], env!("CARGO_PKG_VERSION"));
    let flag = |(name, value): (&String, &serde_json::Value)| format!("--{name}={} ", value.as_str().unwrap());
    let again: String = first["settings"].as_object().unwrap().iter().map(flag).collect();
    assert_eq!(uwdg(&format!("study {again} --format json")).json(), first);
}

#[test]
fn threads_do_not_change_the_output() {
    let run = |threads| {
        finish(command("study --mesh perturbed --cells 5,40 --format csv").env("RAYON_NUM_THREADS", threads), b"")
    };
    assert_eq!(run("1").exits(0).stdout, run("5").stdout);
}

#[test]
fn the_perturbed_nodes_are_fixed_for_good() {
    // From the formula in docs/method.md, worked out apart from the library.
    let rows =
        uwdg("solve --degree 1 --cells 3 --domain 0,3 --mesh perturbed --time 0 --out -").exits(0).column("left");
    assert_eq!([&rows[2], &rows[4]], ["1.0265752494335175e+00", "2.0426011264324188e+00"]);
}

#[test]
fn a_file_of_nodes_is_the_pattern_of_its_widths() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("x.txt"), "\u{feff}x\r\n0, 1\r\n# middle\r\n3 4.0\r\n6e0\r\n").unwrap();
    let pattern = uwdg("study --mesh pattern:1,2 --cells 4 --domain 0,6 --format csv").exits(0);
    let of_nodes = uwdg_in(&folder, "study --mesh nodes:x.txt --format csv");
    assert_eq!(of_nodes.column("error"), pattern.column("error"));
    // One list of nodes is no family of meshes.
    assert!(of_nodes.column("proved").concat().is_empty() && !pattern.column("proved").concat().is_empty());
    uwdg_in(&folder, "study --mesh nodes:x.txt --cells 8").refuses("has 4 cells");
    uwdg_in(&folder, "study --mesh nodes:x.txt --domain 0,1").refuses("the nodes span 0,6");
    std::fs::write(folder.path().join("x.txt"), "0 2 2 3").unwrap();
    uwdg_in(&folder, "study --mesh nodes:x.txt").refuses("node 3 is not above node 2");
}

#[test]
fn errors_do_not_depend_on_the_unit_of_length() {
    let errors = |flags| {
        uwdg(&format!("study --flux 3/10,2/5,2/5 --cells 7 --measure l2,flux,post {flags} --format csv"))
            .column("error")
    };
    assert_eq!(errors("--domain 0,1 --time 1/100"), errors("--domain -7,3 --time 1"));
}

#[test]
fn edge_cases_work() {
    let few = uwdg("study --cells 1,2 --waves 1:1 --format csv").exits(0);
    assert!(few.column("status").iter().all(|status| status == "confirmed" || status == "zero"));
    let constant = uwdg("study --cells 3,6 --waves 0:2+i --format csv").exits(0);
    assert!(constant.records().iter().all(|row| row["error"] == "0" && row["order"].is_empty()));
    let start = uwdg("study --degree 3 --cells 10 --time 0 --measure zeta,flux,l2 --format csv").exits(0);
    assert_eq!(start.column("status"), ["zero", "zero", "confirmed"]);
}

#[test]
fn what_is_undefined_or_outside_the_theory_is_noted() {
    let run = uwdg("study --degree 3 --cells 6 --flux central --mesh pattern:1,2").exits(0);
    assert!(run.stdout.contains("Left out post") && run.stdout.contains("outside the paper's theory"));
    let run = uwdg("study --degree 2 --cells 6 --flux 1/2,4,0 --initial l2 --format csv").exits(0);
    assert_eq!(run.column("quantity"), ["l2", "flux", "flux_x", "cell_avg", "post"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = command("study --format json").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
