//! Output holds no digit that was not computed, and no file is lost on its way.

use uwdg::{Measure, Mp, Real, Study};

use crate::command::{uwdg, uwdg_with};

#[test]
fn orders_keep_only_their_certain_digits() {
    let run = |flags| uwdg(&format!("study --degree 2 --cells 10,20,30,40,50,60,80 --measure l2 {flags}"));
    let orders = run("--precision f32 --format csv").column("order");
    let json = run("--precision f32 --format json").json();
    assert!(orders.iter().filter(|order| (1..5).contains(&order.len())).count() >= 2, "{orders:?}");
    for (at, (order, truth)) in
        orders.iter().zip(run("--format csv").column("order")).enumerate().filter(|(_, pair)| !pair.0.is_empty())
    {
        assert_eq!(*order, format!("{:.*}", order.len().saturating_sub(2), truth.parse::<f64>().unwrap()));
        assert!(order.starts_with(&json["results"][at]["order"].to_string()));
    }
}

#[test]
fn a_precision_means_digits_and_a_width_pads() {
    let mut study = Study::default();
    study.degrees = vec![4];
    study.cells = vec![80, 160];
    study.digits = 6;
    let table = study.run().unwrap();
    let entry = table.get(4, 160, Measure::Flux).unwrap();
    assert_eq!(
        format!("{0:.4}|{0:>11.2}|{0:<11.1}|{0:*^11.2}|{0:.9}", entry.error),
        "2.052e-14|    2.1e-14|2e-14      |**2.1e-14**|2.05249e-14"
    );
    assert_eq!(
        format!("{:9.2}|{:6.1}|{:7.3}", entry.h, entry.order.unwrap(), Mp::<64>::pi()),
        "  3.9e-02|   8.0|   3.14"
    );
}

#[test]
fn a_fixed_precision_never_leaves_its_range_in_silence() {
    for flags in [
        "-k 2 -N 10 --waves 3:1e-200 --precision f64",
        "-k 2 -N 10 --flux 0,3e19,0 -T 0 --initial star --precision f32",
    ] {
        let error =
            |flags: &str| uwdg(&format!("study {flags} --measure l2 --digits 3 --format csv")).exits(0).column("error");
        assert_eq!(error(flags), error(flags.split("--precision").next().unwrap()));
    }
    uwdg("study --waves 3:1e-200 --precision f32").refuses("outside the range");
    uwdg("study --waves 3:1e200 --precision f32").refuses("outside the range");
}

#[test]
fn text_stays_text_for_other_programs() {
    let labels = uwdg_with("rates - --format csv", "N,-E2-E3,-1.5,@a,+b\n10,4e-2,4e-2,4e-2,4e-2\n").column("quantity");
    assert_eq!(labels, ["'-E2-E3", "-1.5", "'@a", "'+b"]);
    assert!(uwdg_with("rates - --format latex", "N,a--b%\n10,4e-2\n20,1e-2\n").stdout.contains(r"a-{}-b\%"));
    let json = uwdg("study -k 2 -N 9007199254740993 --measure l2 --format json").json();
    assert_eq!(json["results"][0]["cells_exact"], "9007199254740993");
}

#[cfg(target_os = "linux")]
#[test]
fn descriptors_and_links_are_written_through() {
    let script = "echo old > log; \"$0\" solve -k 1 -N 1 --out /dev/fd/3 3>>log; head -2 log; \
                  ln -s target link; \"$0\" study -k 2 -N 4 --format csv --out link; test -L link && cut -c1-6 target | head -1";
    assert_eq!(shell("mkdir fd; echo old > fd/3; \"$0\" solve -k 1 -N 1 --out fd/3; head -c1 fd/3"), "#");
    assert_eq!(shell(script), "old\n# uwdg solution, format 1\ndegree\n");
}

#[cfg(target_os = "linux")]
#[test]
fn the_work_is_done_where_few_threads_or_none_can_start() {
    let expected = uwdg("study -k 2 --format csv").stdout;
    // In kilobytes: room for no thread, for one, and for a few of the 64.
    for space in [100_000, 200_000, 700_000] {
        let starved = shell(&format!("ulimit -v {space}; RAYON_NUM_THREADS=64 \"$0\" study -k 2 --format csv"));
        assert_eq!(starved, expected, "{space}");
    }
}

/// What a script prints in an empty folder, with the binary as `$0`.
#[cfg(target_os = "linux")]
fn shell(script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let output =
        std::process::Command::new("sh").args(["-c", script, crate::command::BINARY]).current_dir(&folder).output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}
