//! Bad input gets exit code 2, the cause and the way out.

use crate::command::uwdg;

#[test]
fn each_refusal_names_its_cause() {
    for (arguments, words) in [
        ("study --degree 2 --cells 10 --flux 1/4,13/4,0", "such as N = 11"),
        ("study --degree 2 --cells 12 --flux 1/4,5/2,0", "not a multiple of 4"),
        ("study --degree 2 --flux 1/4,7/4,0", "no N works"),
        ("study --degree 2 --flux 1/2,3,0 --mesh pattern:1,2", "Γ_j = 0 on cell 2"),
        ("study --degree 2 --flux ipdg:1 --initial dagger", "P† and the special points do not exist"),
        ("study --cells 0", "at least one cell"),
        ("study --cells -4", "whole number"),
        ("study --cells 2.5", "whole number"),
        ("study --degree 1..10001", "limit of 10000 items"),
        ("study --cells 10,20,10", "10 is repeated"),
        ("study --cells 10 --mesh pattern:1,2,3", "such as 12"),
        ("study --mesh pattern:1,0", "positive"),
        ("study --mesh perturbed:1/2", "below 1/2"),
        ("study --mesh nodes:absent.txt", "absent.txt"),
        ("study --mesh perturbed --measure post", "needs a uniform mesh"),
        ("study --degree 4 --cells 10 --flux central --integrator rk4", "the largest stable C is"),
        ("study --cells 1e6 --integrator rk4", "past the limit of 1e9"),
        ("study --integrator rk4:0", "must be positive"),
        ("study --degree 0", "at least 1"),
        ("study --degree 33", "limit of 32"),
        ("study --cells 1e19", "limit of 1e18"),
        ("study --cells 1e9 --mesh perturbed", "a patterned mesh"),
        ("study --degree 2 --cells 3000 --mesh perturbed --digits 50", "ask for fewer digits"),
        ("study --digits 201", "limit of 200"),
        ("study --digits 0", "at least 1 digit"),
        ("study --precision 1e6", "outside the limits"),
        ("study --time -1", "negative"),
        ("study --time 1e9999", "past the limit"),
        ("study --time 1e-300", "outside the limits of 1e-100 to 1e100"),
        ("study --domain 0,1e101", "the length of the domain"),
        ("study --mesh pattern:1,1e-300", "the narrowest cell"),
        ("study --flux 1e-300,0,0", "the limit of 100 digits"),
        ("study --time nan", "not a number"),
        ("study --domain 1,1", "is empty"),
        ("study --waves 1.5:1", "whole number"),
        ("study --waves 1e15:1", "fewer or longer waves"),
        ("study --flux upwind", "use alternating"),
        ("study --measure l3", "use one of l2"),
        ("study --plot plot.png", "ends in .svg"),
        ("study --plot absent/plot.svg", "cannot write in this folder: entity not found"),
        ("rates /dev/zero", "larger than the limit of 256 MiB"),
        ("reproduce --table 1", "Tables 2 to 9"),
        ("theorems --flux 1/4,2,0 --mesh perturbed", "need a uniform mesh"),
        ("theorems --degree 2 --flux 1/2,4,0 --mesh uniform", "P* does not exist"),
        ("theorems --degree 3 --flux central --tuned", "no β₁"),
        ("inspect --degree 2 --cells 0", "at least one cell"),
        ("solve --degree 2 --out -", "--cells"),
        ("solve --degree 2 --cells 1e9 --out -", "past the limit"),
        ("solve --degree 2 --cells 4 --samples 0 --out -", "at least 1 sample"),
        ("solve --degree 2 --cells 4 --out .", "a folder"),
    ] {
        uwdg(arguments).refuses(words);
    }
}

#[test]
fn the_largest_stable_step_is_stable_and_the_next_is_not() {
    let with = |constant: f64| {
        uwdg(&format!(
            "study --degree 4 --cells 10 --flux central --measure l2 --format csv --integrator rk4:{constant}"
        ))
    };
    let message = with(0.01).stderr;
    let largest: f64 = message.split("C is ").nth(1).unwrap().split(';').next().unwrap().parse().unwrap();
    assert!(crate::command::number(&with(largest).exits(0).records()[0], "error") < 1e-2);
    with(largest * 1.01).refuses("unstable");
}
