//! `uwdg compare`.

use std::f64::consts::TAU;
use std::fs;
use std::io::{Cursor, Write};

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64 as C;

use crate::command::{Output, number, uwdg, uwdg_in, uwdg_with};

const PROBLEM: &str = "--data exp(i*x)+cos(2*x)/2 --cubic 1 -T 1/2";
const POINTS: usize = 64;

/// A split-step solver with dense Fourier matrices. Strang's splitting has half a nonlinear step first, and Lie's none.
fn split_step(steps: u32, first_share: f64, kinetic: f64) -> DVector<C> {
    let dt = 0.5 / f64::from(steps);
    let x = |j: usize| TAU * j as f64 / POINTS as f64;
    let waves = DMatrix::from_fn(POINTS, POINTS, |j, n| C::cis((n as f64 - 32.0) * x(j)) / 8.0);
    let linear = waves.map_with_location(|_, n, wave| wave * C::cis(-kinetic * (n as f64 - 32.0).powi(2) * dt))
        * waves.adjoint();
    let nonlinear = |u: DVector<C>, share: f64| u.map(|u| u * C::cis(u.norm_sqr() * share * dt));
    let start = DVector::from_fn(POINTS, |j, _| C::cis(x(j)) + (2.0 * x(j)).cos() / 2.0);
    (0..steps).fold(start, |u, _| nonlinear(&linear * nonlinear(u, first_share), 1.0 - first_share))
}

fn compare(solutions: &[DVector<C>], flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, u) in solutions.iter().enumerate() {
        let line = |(j, u): (usize, &C)| format!("{},{},{}\n", TAU * j as f64 / POINTS as f64, u.re, u.im);
        fs::write(folder.path().join(name.to_string()), u.iter().enumerate().map(line).collect::<String>()).unwrap();
    }
    let names: String = (0..solutions.len()).map(|name| format!("{name} ")).collect();
    uwdg_in(&folder, &format!("compare {names} {PROBLEM} --format csv {flags}"))
}

#[test]
fn strang_has_order_2_and_lie_order_1() {
    for (first_share, order) in [(0.5, 2.0), (0.0, 1.0)] {
        let solutions = [50, 100, 200].map(|steps| split_step(steps, first_share, 1.0));
        let expecting = |order: f64| compare(&solutions, &format!("--steps 0.01,0.005,0.0025 --expect {order}"));
        assert!(expecting(order).exits(0).records()[2..].iter().all(|row| (number(row, "order") - order).abs() < 0.05));
        expecting(order + 1.0).exits(1);
        compare(&solutions, "").refuses("--steps");
    }
}

#[test]
fn a_phase_a_conjugate_and_the_factor_one_half_are_named() {
    let right = split_step(100, 0.5, 1.0);
    assert!(!compare(std::slice::from_ref(&right), "").exits(0).stderr.contains("Most of the error"));
    for (u, words) in [
        (&right * C::cis(0.3), "constant phase of 0.3"),
        (right.conjugate(), "conjugate"),
        (split_step(100, 0.5, 0.5), "--kinetic 1/2"),
    ] {
        assert!(compare(&[u], "").exits(0).stderr.contains(words), "{words}");
    }
}

#[test]
fn an_error_that_cannot_be_resolved_is_marked() {
    let own = |flags: &str| uwdg_with("compare - --format csv", uwdg(&format!("exact {flags} --points 16")).stdout);
    assert_eq!(own("--data exp(sin(x)*cos(y)) --digits 6").exits(0).column("status"), ["floor"; 2]);
    let kinked = own("--data x*(1-x) --domain 0,1 --ends dirichlet").exits(3);
    assert_eq!((kinked.column("error"), kinked.stderr.contains("kink")), (vec![String::new(); 2], true));
}

fn of_stored(arguments: &str) -> Output {
    uwdg_in(concat!(env!("CARGO_MANIFEST_DIR"), "/golden/points"), &format!("compare {arguments} --format csv"))
}

#[test]
fn h_is_the_spacing_of_any_usual_grid() {
    let orders =
        |run: Output| Vec::from_iter(run.records()[2..].iter().map(|row| format!("{:.2}", number(row, "order"))));
    assert_eq!(orders(of_stored("ghosts-8.txt ghosts-16.txt ghosts-32.txt --expect 2").exits(1)), ["1.70"; 4]);
    assert_eq!(orders(of_stored("doubled-10.txt doubled-20.txt doubled-40.txt doubled-80.txt")), ["2.00"; 6]);
    let inner = of_stored("inner-8.txt inner-16.txt inner-32.txt --data sin(x) --domain 0,pi --ends dirichlet");
    assert_eq!(orders(inner), ["4.00"; 4]);
    assert_eq!(
        orders(of_stored("rounded-x-16.txt rounded-x-32.txt rounded-x-64.txt --expect 3").exits(0)),
        ["3.00"; 4]
    );
}

fn errors(run: &Output, quantity: &str) -> Vec<String> {
    run.records().into_iter().filter(|row| row["quantity"] == quantity).map(|row| row["error"].clone()).collect()
}

#[test]
fn each_time_of_a_file_has_its_own_errors() {
    assert_eq!(errors(&of_stored("times.csv").exits(0), "l2"), ["2.50e-03", "5.00e-03", "1.00e-02"]);
}

#[test]
fn an_integral_norm_is_the_mean_times_the_root_of_the_length() {
    let of = |norm: &str| number(&of_stored(&format!("ghosts-8.txt --digits 6 --norm {norm}")).records()[0], "error");
    assert!((of("integral") / of("mean") - TAU.sqrt()).abs() < 1e-4);
}

#[test]
fn the_other_sign_of_the_cubic_term_is_named() {
    let repelled = uwdg(&format!("exact {} --points 32 --digits 6", PROBLEM.replace("--cubic 1", "--cubic -1")));
    assert!(
        uwdg_with(&format!("compare - {PROBLEM} --format csv"), repelled.stdout).exits(0).stderr.contains("--cubic -1")
    );
}

/// The packet is 1/1000 too large at each of three times, so its mass does not drift.
#[test]
fn an_npz_file_is_measured_at_all_its_times() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--domain -12,12 -T 1/2";
    let write = format!("exact --data 1.001*exp(-x^2) {flags} --frames 3 --points 96 --format npz --out u.npz");
    uwdg_in(&folder, &write).exits(0);
    let run = uwdg_in(&folder, &format!("compare u.npz --data exp(-x^2) {flags} --format csv")).exits(0);
    // The largest |u| is (1 + 16t²)^(−1/4).
    assert_eq!(errors(&run, "linf"), ["1.00e-03", "8.41e-04", "6.69e-04"]);
    assert!(errors(&run, "mass_drift").iter().all(|drift| drift.parse().unwrap_or(0.0) < 1e-9), "{run:?}");
}

/// An element of a `.mat` file: its type, its length and its content, padded to 8 bytes.
fn element(kind: u32, content: &[u8]) -> Vec<u8> {
    let padding = vec![0; content.len().next_multiple_of(8) - content.len()];
    [&kind.to_le_bytes(), &(content.len() as u32).to_le_bytes(), content, &padding].concat()
}

fn compressed(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    let packed = encoder.finish().unwrap();
    [&15u32.to_le_bytes(), &(packed.len() as u32).to_le_bytes(), &packed[..]].concat()
}

/// A complex matrix of doubles, column by column.
fn mat_matrix(name: &str, shape: [u32; 2], values: &[C], is_complex: bool) -> Vec<u8> {
    let part = |of: fn(&C) -> f64| element(9, &Vec::from_iter(values.iter().flat_map(|z| of(z).to_le_bytes())));
    let flags = element(6, &[6, 8 * u8::from(is_complex), 0, 0, 0, 0, 0, 0]);
    let head = [flags, element(5, &shape.map(u32::to_le_bytes).concat()), element(1, name.as_bytes())].concat();
    element(14, &[head, part(|z| z.re), if is_complex { part(|z| z.im) } else { Vec::new() }].concat())
}

fn mat_file(elements: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(), b"\x00\x01IM", &elements.concat()].concat()
}

#[test]
fn a_mat_file_is_read_with_a_column_for_each_time() {
    let x = Vec::from_iter((0..16).map(|j| C::from(TAU * f64::from(j) / 16.0)));
    let times = [0.25, 0.5].map(C::from);
    let u =
        Vec::from_iter(times.iter().flat_map(|t| x.iter().map(move |x| C::cis(3.0 * x.re - 9.0 * t.re) + t / 100.0)));
    let file = mat_file(&[
        mat_matrix("x", [1, 16], &x, false),
        compressed(&mat_matrix("tt", [2, 1], &times, false)),
        compressed(&mat_matrix("uu", [16, 2], &u, true)),
    ]);
    assert_eq!(errors(&uwdg_with("compare - --format csv", &file).exits(0), "l2"), ["2.50e-03", "5.00e-03"]);
    uwdg_with("compare -", &file[..file.len() - 9]).refuses("cut off");
}

#[test]
fn what_is_not_read_is_refused_with_a_way_out() {
    uwdg_with("compare -", b"\x89HDF\r\n\x1a\n").refuses("np.savez");
    uwdg_with("compare -", b"MATLAB 7.3 MAT-file").refuses("-v7");
    uwdg_with("compare -", b"\x80\x04\x95").refuses("pickle");
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused() {
    let zeros = vec![0; uwdg::limits::FILE_BYTES as usize + 8];
    uwdg_with("compare -", mat_file(&[compressed(&zeros)])).refuses("unpacks");
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("u.npy", zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    archive.write_all(&zeros).unwrap();
    uwdg_with("compare -", archive.finish().unwrap().into_inner()).refuses("unpacks");
}

#[test]
fn a_dg_solution_gets_the_measures_of_study() {
    const FLAGS: &str = "--data exp(sin(x)) --cubic 1 -T 1/8 -k 3 --initial l2 --flux central";
    const MEASURES: &str = "--measure l2,flux,post --format csv";
    let file = uwdg(&format!("solve {FLAGS} -N 12 --digits 10")).exits(0).stdout;
    let compared = uwdg_with(&format!("compare - -k 3 {MEASURES}"), file).exits(0);
    assert_eq!(compared.column("error"), uwdg(&format!("study {FLAGS} -N 12 {MEASURES}")).column("error"));
}

/// On so coarse a mesh the error of the mesh hides that of the steps.
#[test]
fn against_the_scheme_an_order_in_time_has_no_floor() {
    let folder = tempfile::tempdir().unwrap();
    for (name, step) in [("a", "1/4000"), ("b", "1/8000"), ("c", "1/16000")] {
        uwdg_in(&folder, &format!("solve -k 2 -N 8 -T 1/10 --integrator cn:dt={step} --out {name}")).exits(0);
    }
    let against = |reference: &str| {
        uwdg_in(&folder, &format!("compare a b c -k 2 --steps 4,2,1 --measure l2 --expect 2 --against {reference}"))
    };
    against("scheme").exits(0);
    assert_ne!(against("exact").code, 0);
}
