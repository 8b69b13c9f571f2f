//! Each rule that turns the numbers of a file into a function, on both sides of its edge.

use super::*;

/// A file of degree 1 on this domain, with / between its lines.
fn read(domain: &str, lines: &str) -> Result<UserSolution> {
    let text = format!("# domain: {domain}/# degree: 1/{lines}").replace('/', "\n");
    UserSolution::new(&SolutionFile::read("", text.as_bytes())?)
}

/// Why such a file is refused, or nothing.
fn refusal(domain: &str, lines: &str) -> String {
    read(domain, lines).err().map(|error| error.to_string()).unwrap_or_default()
}

/// The noise and the misfit of a file on [0, 2].
fn rounding(text: &str, basis: &str) -> [f64; 2] {
    let mut file = SolutionFile::read("", format!("# domain: 0,2\n# degree: 1\n{text}").as_bytes()).unwrap();
    file.basis = basis.parse().unwrap();
    UserSolution::new(&file).map(|theirs| [theirs.noise, theirs.misfit].map(|size| size.to_f64())).unwrap()
}

#[test]
fn the_noise_is_that_of_half_a_unit_in_each_number() {
    let coefficients = "cell,mode,re,im\n0,0,1.11,2.22\n0,1,3.33,4.44\n";
    let half = 0.005 * 2f64.sqrt();
    let slope = 1.11 * 2f64.sqrt();
    for (text, basis, square) in [
        (coefficients, "legendre", half * half * 4.0 / 3.0),
        (coefficients, "physical", half * half),
        // Each value contributes (1 ± ξ)/2, and then (1 ± 2.5ξ)/2, with its point off by 0.005.
        ("cell,x,re,im\n0,0,1.11,2.22\n0,2,3.33,4.44\n", "legendre", half * half * 2.0 / 3.0),
        (
            "cell,xi,re,im\n0,-0.40,1.11,2.22\n0,0.40,3.33,4.44\n",
            "legendre",
            (half + 0.005 * 2.5 * slope).powi(2) * (1.0 + 6.25 / 3.0) / 2.0,
        ),
        // With two digits, a node below 1 is off by up to 0.005, and one above by 0.05.
        (
            "left,right,mode,re,im\n0,0.70,0,1.11,2.22\n0,0.70,1,3.00,4.00\n0.70,2,0,1.11,2.22\n0.70,2,1,3.00,4.00\n",
            "legendre",
            half * half * 4.0 / 3.0 + ((0.05 / 0.7f64).powi(2) + (0.5 / 1.3f64).powi(2)) / 2.0,
        ),
    ] {
        let found = rounding(text, basis)[0];
        assert!((found / (1.5 * square.sqrt()) - 1.0).abs() < 1e-9, "{text}: {found}");
    }
}

#[test]
fn the_misfit_is_what_rounding_leaves_unexplained() {
    let misfit =
        |middle| rounding(&format!("cell,xi,re,im\n0,-1,1.00,1.00\n0,0,{middle},1.00\n0,1,1.00,1.00\n"), "legendre")[1];
    assert!(misfit("1.01") == 0.0 && (misfit("1.30") - 2f64.sqrt() * (0.1 - 0.005)).abs() < 1e-12);
}

#[test]
fn the_slope_of_a_series_is_bounded_by_that_of_its_terms_at_the_end() {
    let series = || [(1, 0), (2, 0), (3, 4)].map(|(re, im)| Complex::new(Scoped::int(re), Scoped::int(im)));
    assert_eq!(with_bits(64, || steepest_slope(&series())), 17);
}

#[test]
fn a_file_is_held_with_128_bits_beyond_its_digits() {
    let theirs = read("0,2", &format!("cell,mode,re,im/0,0,0.{},0/0,1,0,0", "3".repeat(100))).unwrap();
    assert_eq!(theirs.coefficients[0].re.to_float().prec(), 511);
}

#[test]
fn modes_count_from_0_or_from_1_and_come_once_each() {
    let with_modes =
        |[first, second]: [u8; 2]| refusal("0,2", &format!("cell,mode,re,im/0,{first},.5,.5/0,{second},.5,.5"));
    assert_eq!([[0, 1], [2, 1]].map(with_modes), ["", ""]);
    assert!(with_modes([1, 3]).contains("from 1 to 2 once") && with_modes([0, 2]).contains("from 0 to 1 once"));
}

#[test]
fn an_orthonormal_basis_is_that_of_the_reference_cell() {
    let mut file = SolutionFile::read("", b"cell,mode,re,im\n0,0,2,0\n0,1,2,0").unwrap();
    file.basis = "orthonormal".parse().unwrap();
    file.reference_cell = "1,5".parse().unwrap();
    let series = UserSolution::new(&file).unwrap().coefficients.map(|c| crate::scalar::converted::<_, f64>(&c, 0));
    assert_eq!([series[0].re, series[1].re], [1.0, 3f64.sqrt()]);
}

/// One cell with the values −1 and 1 at these places, each with four digits.
fn two_samples(column: &str, [left, right]: [&str; 2]) -> String {
    format!("cell,{column},re,im/0,{left},-1.000,0/0,{right},1.000,0")
}

#[test]
fn a_sample_may_lie_outside_its_cell_by_a_hundredth_and_four_roundings() {
    let in_xi = |right| refusal("0,2", &two_samples("xi", ["-0.500", right]));
    let in_x = |right| refusal("0,0.5", &two_samples("x", ["0.11", right]));
    assert_eq!([in_xi("1.03"), in_x("0.52")], ["", ""]);
    assert!(in_xi("1.05").ends_with("--reference-cell") && in_x("0.53").ends_with("--mesh and --domain"));
}

#[test]
fn samples_must_be_enough_and_far_enough_apart() {
    let beside_a_tenth = |right| refusal("0,2", &two_samples("xi", ["0.1", right]));
    assert_eq!(beside_a_tenth("0.10000000001"), "");
    assert!(beside_a_tenth("0.1000000000001").contains("too close") && beside_a_tenth("0.1").ends_with("needs 2"));
}

#[test]
fn the_usual_points_are_three_even_sets_and_two_quadratures() {
    let text =
        |points: Vec<Scoped>| points.iter().map(|xi| format!("{:.2} ", xi.to_float().to_f64())).collect::<String>();
    let found: Vec<String> = with_bits(64, || samples::usual_points(4).map(text).collect());
    let expected = [
        "-0.75 -0.25 0.25 0.75 ",
        "-1.00 -0.33 0.33 1.00 ",
        "-1.00 -0.50 0.00 0.50 ",
        "-0.86 -0.34 0.34 0.86 ",
        "-1.00 -0.45 0.45 1.00 ",
    ];
    assert_eq!(found, expected);
    let sets = |count| with_bits(64, || samples::usual_points(count).take(4).count());
    assert_eq!([limits::DEGREE + 1, limits::DEGREE + 2].map(sets), [4, 3]);
}

#[test]
fn places_of_four_digits_within_their_rounding_are_the_points_of_gauss() {
    let are_gauss = |column, places| {
        let slope = read("8,12", &two_samples(column, places))
            .unwrap()
            .coefficients
            .map(|c| crate::scalar::converted::<_, f64>(&c, 0))[1]
            .re;
        (slope - 3f64.sqrt()).abs() < 1e-14
    };
    let in_xi = [["-0.5774", "0.5783"], ["-0.5774", "0.5784"], ["-0.577", "0.577"]];
    assert_eq!(in_xi.map(|places| are_gauss("xi", places)), [true, false, false]);
    assert_eq!([["8.8453", "11.155"], ["8.8453", "11.154"]].map(|places| are_gauss("x", places)), [true, false]);
}

/// The two modes of each cell between these ends.
fn between(ends: &[&str]) -> String {
    let rows: String = ends.iter().map(|ends| format!("/{ends},0,1.000,1.000/{ends},1,1.000,1.000")).collect();
    format!("left,right,mode,re,im{rows}")
}

#[test]
fn neighbours_must_meet_within_two_roundings() {
    let with_first = |first| refusal("0,2", &between(&[first, "0.7000,2.000"]));
    assert_eq!(with_first("0,0.7009"), "");
    assert!(with_first("0,0.7011").contains("does not start where"));
}

#[test]
fn the_rounding_of_nodes_adds_no_noise_if_they_fit_a_known_mesh() {
    let noise = |ends| read("0,2", &between(ends)).unwrap().noise;
    let in_halves = noise(&["0,1.000", "1.000,2.000"]);
    let in_thirds = noise(&["0,0.6667", "0.6667,1.333", "1.333,2.000"]);
    assert!((in_thirds / &in_halves - 1u32).abs() < 1e-12 && noise(&["0,1.001", "1.001,2.000"]) > in_halves * 1.5);
}
