//! `uwdg identities` and `uwdg inspect`.

use serde_json::json;

use crate::command::uwdg;
use crate::golden::assert_golden;

#[test]
fn every_identity_holds_and_rejects_its_control() {
    let checks = uwdg("identities --format csv").exits(0).records();
    let entry = |check: &crate::command::Record| {
        let label = if check["status"] == "misprinted" { "printed" } else { "control" };
        let heading = format!("{} ({}; {})", check["name"], check["source"], check["scope"]);
        format!("{heading}: {}\n  true     {}\n  {label}  {}\n", check["status"], check["statement"], check["control"])
    };
    assert!(checks.iter().all(|check| check["status"] != "fails" && check["control"] != check["statement"]));
    assert_golden("identities", &checks.iter().map(entry).collect::<String>());
}

#[test]
fn inspect_gives_the_known_values() {
    let found = uwdg("inspect --degree 3 --flux central --format json").exits(0).json();
    let expected = json!({ "assumption": "A2", "gamma": "-9/2", "lambda": "3/2", "b": "0", "c": "-1", "dispersion_constant": "1/100800" });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&found[key], value, "{key}"));
    assert_eq!((&found["siac"][0], &found["siac"][6]), (&json!("-41/7560"), &json!("-41/7560")));
    // The Gauss points of order 3 are 0 and ±√(3/5).
    let gauss =
        ["-0.774596669241483377035853079956", "0.000000000000000000000000000000", "0.774596669241483377035853079956"];
    assert_eq!(found["points"][1], json!(gauss));
}

#[test]
fn a_degenerate_flux_is_explained() {
    let inspect = |flags| uwdg(&format!("inspect --degree 2 {flags} --format json")).exits(0).json();
    let none = inspect("--flux 1/2,4,0");
    assert_eq!((&none["assumption"], &none["b"]), (&json!("none"), &json!(null)));
    assert!(none["reason"].as_str().unwrap().contains("Γ = 0"));
    let classes = ["", "--cells 9", "--cells 10"]
        .map(|cells| uwdg(&format!("inspect --degree 2 --flux 1/4,13/4,0 {cells} --format json")));
    assert_eq!(classes.map(|run| run.json()["assumption"].clone()), ["A3", "A3", "none"]);
    assert!(uwdg("inspect --degree 2 --flux ipdg:1").exits(0).stdout.contains("do not exist"));
}
