//! `uwdg study --certify`.

use uwdg::parse_number;

use crate::command::{Record, records, uwdg};
use crate::reference_values::{last_place, study};

/// Whether a value lies within the bounds, up to its own last digit.
fn encloses(bounds: &Record, value: &str) -> bool {
    let [lower, upper, exact] = [&bounds["lower"], &bounds["upper"], value].map(|text| parse_number(text).unwrap());
    lower - last_place(value) <= exact && exact <= upper + last_place(value)
}

#[test]
fn every_reference_value_lies_in_its_enclosure() {
    let mut rows = records(include_str!("../../golden/reference-values.csv"));
    rows.retain(|row| row["integrator"] == "exact" && !row["error"].is_empty());
    let mut starved = 0;
    let mut wide = 0;
    for row in &rows {
        let bounds = study(row, "--certify");
        assert!(
            bounds["status"] == "certified"
                && bounds["error"].find('e') == Some(23)
                && encloses(&bounds, &row["error"]),
            "{row:?}: {bounds:?}"
        );
        for bits in [24, 40, 64] {
            let bounds = study(row, &format!("--certify --precision {bits}"));
            if bounds["status"] == "certified" {
                assert!(encloses(&bounds, &row["error"]), "{bits} bits, {row:?}: {bounds:?}");
                starved += 1;
                wide += usize::from(bounds["error"].len() < 20);
            }
        }
    }
    assert!(starved > 2 * rows.len() && wide > 2 * rows.len(), "{starved} and {wide} of three times {}", rows.len());
    assert!(
        !encloses(&study(&rows[0], "--certify --time 1.0000000000000001"), &rows[0]["error"]),
        "the test sees digit 17"
    );
}

#[test]
fn bounds_are_rounded_outward() {
    let row =
        &uwdg("study -k 4 -N 160 --measure flux --certify --digits 4 --format json").exits(0).json()["results"][0];
    assert_eq!([&row["lower"], &row["error"], &row["upper"]], ["2.052e-14", "2.052e-14", "2.053e-14"]);
}

#[test]
fn a_perturbed_mesh_is_certified() {
    for flags in ["-k 2 -N 40", "-k 3 -N 7 --flux central --waves 1:1,-1:i,2:1,3:1,4:1,5:1,6:1,7:1 --initial gauss"] {
        let run =
            |certify| uwdg(&format!("study {flags} --mesh perturbed --format csv {certify}")).exits(0).column("error");
        assert_eq!(run("--certify"), run(""));
    }
}

#[test]
fn zero_has_only_an_upper_bound() {
    let row = &uwdg("study -k 3 -N 10 -T 0 --measure flux --certify --format csv").exits(0).records()[0];
    assert!(row["lower"] == "0" && row["error"].is_empty() && parse_number(&row["upper"]).unwrap() < 1e-50, "{row:?}");
}

#[test]
fn what_has_no_rigorous_bound_is_refused_by_name() {
    for (flags, words) in [
        ("--data exp(sin(x))", "--data"),
        ("--integrator rk4", "--integrator rk4"),
        ("--measure linf", "the measure linf"),
        ("-k 4 -N 201 --mesh perturbed", "limit of 1000"),
    ] {
        uwdg(&format!("study --certify {flags}")).refuses(words);
    }
    let starved = uwdg("study --certify -k 2 -N 10 --flux 1/2,4.000001,0 --precision 16 --format csv").exits(3);
    assert!(starved.column("status").contains(&"unconfirmed".into()));
}
