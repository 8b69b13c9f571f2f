//! No confirmed digit depends on where a formula was sampled or cut.

use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::command::{Output, uwdg};

fn study(flags: &str) -> Output {
    uwdg(&format!("study -k 2 {flags} --format csv"))
}

fn error(flags: &str) -> String {
    study(flags).exits(0).column("error").remove(0)
}

#[test]
fn a_wave_on_a_ring_where_the_projection_nearly_fails_is_not_cut() {
    let flags = "-N 64 --flux 0,2.0000000000000001,0 --data exp(sin(x)) --measure l2";
    assert_eq!([3, 9].map(|digits| error(&format!("{flags} --digits {digits}"))), ["6.74e-04", "6.73900623e-04"]);
}

#[test]
fn a_narrow_bump_in_a_far_period_is_an_image() {
    let with_bump_at = |centre: &str| {
        error(&format!("-N 400 --data exp(-1000*(x-1.8)^2)+exp(-1000*(x-{centre})^2) --measure l2 --digits 3"))
    };
    assert_eq!(["14.8", "14.8+4*pi"].map(with_bump_at), ["6.99e-02"; 2]);
}

#[test]
fn the_side_of_a_branch_cut_is_never_taken_from_rounding() {
    study("-N 8 --data log(exp(i*pi))*cos(x)+sin(x)").refuses("not decided");
    assert_eq!(error("-N 8 --data log(-1)*cos(x)+sin(x)"), error("-N 8 --data i*pi*cos(x)+sin(x)"));
}

#[test]
fn tails_that_cancel_are_smooth() {
    let of = |data: &str| error(&format!("-N 40 --domain -6,6 --data {data} --measure l2 --digits 6"));
    assert_eq!(of("1-tanh(x)^2"), of("sech(x)^2"));
}

#[test]
fn a_small_wave_counts_or_the_formula_is_refused() {
    let flags = "-N 4 --measure cell_avg --digits 6";
    assert_eq!(
        error(&format!("{flags} --data cos(4*x)+1e-60*cos(5*x)")),
        error(&format!("{flags} --waves 5:5e-61,-5:5e-61"))
    );
    // This wave is past the samples. It limits the digits as a kink does.
    let beyond = |flags: &str| uwdg(&format!("study -N 1e9 --data sin(x)+1e-50*sin(1000000*x) --format csv {flags}"));
    assert_eq!(
        beyond("-k 2 --measure l2").column("error"),
        uwdg("study -k 2 -N 1e9 --data sin(x) --measure l2 --format csv").column("error")
    );
    assert!(beyond("-k 4 --measure flux").code >= 2);
}

#[test]
fn imaginary_numbers_are_written_as_in_python_too() {
    assert_eq!(
        ["2i*x", "2j*x"].map(|phase| error(&format!("-N 8 --data exp({phase})"))),
        [0; 2].map(|_| error("-N 8 --waves 2:1"))
    );
}

/// A few waves with amplitudes of very different sizes, on a mesh and with a flux that may make one of them matter.
#[derive(Clone, Debug)]
struct Sum {
    /// n, and the power of ten in the amplitude.
    waves: Vec<(i8, u8)>,
    cells: u8,
    flux: &'static str,
}

impl Arbitrary for Sum {
    fn arbitrary(g: &mut Gen) -> Self {
        // At k = 2, P* fails for β₁ = 2 on the twists ±i and for β₁ = 1 on the twist 1.
        let fluxes = ["alternating", "ldg", "0,2.0000000000000001,0", "0,1.99999999,0", "0,1.0000000000001,0"];
        let small = |g: &mut Gen| (i8::arbitrary(g) % 40, u8::arbitrary(g) % 30);
        Self {
            waves: vec![(1, 0), small(g), small(g)],
            cells: *g.choose(&[4, 8, 12, 32, 64]).unwrap(),
            flux: g.choose(&fluxes).unwrap(),
        }
    }
}

#[test]
fn a_formula_and_its_waves_give_the_same_digits() {
    fn property(Sum { waves, cells, flux }: Sum) -> bool {
        let formula: Vec<_> = waves.iter().map(|(n, power)| format!("1e-{power}*exp({n}*i*x)")).collect();
        let list: Vec<_> = waves.iter().map(|(n, power)| format!("{n}:1e-{power}")).collect();
        let table = |data: String| study(&format!("-N {cells} --flux {flux} {data} --digits 3")).exits(0).stdout;
        table(format!("--data {}", formula.join("+"))) == table(format!("--waves {}", list.join(",")))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 7)).tests(30).quickcheck(property as fn(Sum) -> bool);
}
