//! The limits of a case, on both sides of each.

use super::*;

fn refusal(settings: &[(&str, &str)], degree: usize, cells: u64) -> String {
    Case::new(&Problem::with(settings), degree, cells).err().map(|error| error.to_string()).unwrap_or_default()
}

#[test]
fn each_limit_admits_its_own_value() {
    for (name, last, next, words) in [
        ("waves", "533323:1", "533324:1", "coefficients"),
        ("flux", "0,1e100,0", "0,1e101,0", "longer than"),
        ("time", "1e100", "1.1e100", "outside the limits"),
    ] {
        let refused = |value| refusal(&[("mesh", "pattern:1,3"), (name, value)], 2, 2);
        assert!(refused(last).is_empty() && refused(next).contains(words), "{name}");
    }
    assert_eq!([500, 501].map(|cells| refusal(&[("mesh", "perturbed")], 31, cells).is_empty()), [true, false]);
}

#[test]
fn dagger_must_exist_on_a_cell_of_each_width() {
    let case = Case::with(&[("flux", "1/2,3,0"), ("mesh", "pattern:1,2")], 2, 4);
    assert!(case.dagger_exists().unwrap_err().to_string().contains("on cell 2"));
}

#[test]
fn each_parameter_of_the_flux_has_its_own_power_in_the_size_of_s() {
    assert_eq!(Case::with(&[("flux", "3,5,7")], 1, 4).operator_size(), 20 * 4 + 14 * 16 + 14 * 64);
}
