//! `uwdg check` reads a solution in the ways that solvers write it.

use num_complex::Complex64 as C;

use crate::command::{Output, number, records, uwdg, uwdg_in, uwdg_with};

/// One of the files of a separate NumPy solver.
fn stored(file: &str, flags: &str) -> Output {
    uwdg_in(
        concat!(env!("CARGO_MANIFEST_DIR"), "/golden/solutions"),
        &format!("check {file} --measure l2 --format csv {flags}"),
    )
}

#[test]
fn one_correct_solution_agrees_in_every_layout() {
    let files = "no-header.txt numpy-complex.txt pandas-complex.csv no-cell-column.csv matlab-matrix.csv row-per-cell.csv \
                 coefficients.npy modes-from-1.csv run-time-comment.csv six-digits-right.csv";
    for file in files.split_whitespace() {
        stored(file, "-k 2 --initial l2").exits(0);
        assert_eq!(stored(file, "-k 2").exits(1).column("cause")[1], "initial", "{file}");
    }
    assert!(stored("run-time-comment.csv", "-k 2").stderr.contains("is not read as a setting"));
}

#[test]
fn each_stored_flaw_gets_its_cause() {
    for (file, flags, cause, agrees_with) in [
        ("orthonormal.csv", "", "basis", "--basis orthonormal"),
        ("xi-from-0-to-1.csv", "", "basis", "--reference-cell 0,1"),
        ("domain-minus-pi.csv", "", "data", "--data 'exp(3*i*x)'"),
        ("flux-sign.csv", "", "flux", "--flux -1/2,0,0"),
        ("wrong-sign-in-time.csv", "", "direction", ""),
        ("crank-nicolson.csv", "", "integrator", "--integrator cn:dt=1/1000"),
        ("six-digits-one-step-late.csv", "", "time", "--time 1.00001"),
        ("short-exact-x.csv", "-k 3 --domain 0,1 --waves 1:1 -T 0.05", "integrator", "--integrator cn:dt=1/10000"),
    ] {
        let flags = format!("-k 2 --initial l2 {flags}");
        let rows = stored(file, &flags).exits(1).records();
        assert_eq!(
            [&rows[0]["status"], &rows[1]["cause"], &rows[1]["agrees_with"]],
            ["confirmed", cause, agrees_with],
            "{file}"
        );
        stored(file, &format!("{flags} {}", agrees_with.replace('\'', ""))).exits(if agrees_with.is_empty() {
            1
        } else {
            0
        });
    }
    assert!(stored("domain-minus-pi.csv", "-k 2").stderr.contains("-pi,pi"));
}

/// The cell, the place and the value of each row that `solve` writes for k = 2 and N = 6.
fn solved(flags: &str) -> Vec<(usize, f64, C)> {
    let rows = records(&uwdg(&format!("solve -k 2 -N 6 {flags}")).exits(0).stdout);
    let place = if flags.contains("samples") { "x" } else { "mode" };
    rows.iter()
        .map(|row| (number(row, "cell") as usize, number(row, place), C::new(number(row, "re"), number(row, "im"))))
        .collect()
}

/// u_h at ξ, from the three coefficients of a cell.
fn value(cell: &[(usize, f64, C)], xi: f64) -> C {
    cell[0].2 + cell[1].2 * xi + cell[2].2 * (1.5 * xi * xi - 0.5)
}

const H: f64 = std::f64::consts::TAU / 6.0;

#[track_caller]
fn agrees(file: String, flags: &str) {
    let run = uwdg_with(&format!("check - -k 2 --measure l2 --tolerance 1e-10 {flags}"), &file);
    assert_eq!(run.code, 0, "{file}{run:?}");
}

#[test]
fn rows_in_the_manner_of_each_language() {
    type Layout = fn(usize, f64, C) -> String;
    let coefficients: [(&str, Layout); 9] = [
        ("j,m,re,im", |j, m, c| format!("{},{},{},{}", j + 1, m + 1.0, c.re, c.im)),
        ("Element;Mode;Real;Imag", |j, m, c| format!("{j};{m};{};{}", c.re, c.im).replace('.', ",")),
        ("", |j, m, c| format!("{j} {m} {:e} {:e}", c.re, c.im)),
        ("", |_, m, c| format!("{m} {:e} {:e}", c.re, c.im)),
        ("", |_, _, c| format!("({:e}{:+e}j)", c.re, c.im)),
        ("", |_, _, c| format!("{} {} {}im", c.re, if c.im < 0.0 { '-' } else { '+' }, c.im.abs())),
        ("", |j, m, c| format!("  {j}  {m}  ( {:E}, {:E})", c.re, c.im)),
        ("# cell mode re im", |j, m, c| format!("{j:.3e} {m:.3e} {} {}", c.re, c.im)),
        ("im,note,re,mode,cell", |j, m, c| format!("{},ok,{},{m},{j}", c.im, c.re)),
    ];
    let samples: [(&str, Layout); 4] = [
        ("x,re,im", |_, x, u| format!("{x},{},{}", u.re, u.im)),
        ("", |_, x, u| format!("{x}\t{}\t{}", u.re, u.im)),
        ("", |_, x, u| format!("({x:e}+0j) ({:e}{:+e}j)", u.re, u.im)),
        ("", |j, x, u| format!("{} {} {x} {} {}", j as f64 * H, (j + 1) as f64 * H, u.re, u.im)),
    ];
    for (flags, layouts) in [("", &coefficients[..]), ("--samples 3", &samples), ("--samples 6", &samples)] {
        for (header, layout) in layouts {
            agrees(
                format!(
                    "{header}\n{}",
                    solved(flags).iter().map(|&(j, at, u)| layout(j, at, u) + "\n").collect::<String>()
                ),
                "",
            );
        }
    }
}

/// A `.npy` file of floats.
fn npy(shape: &str, fortran_order: &str, numbers: impl Iterator<Item = f64>) -> Vec<u8> {
    let header =
        format!("{:117}\n", format!("{{'descr': '<f8', 'fortran_order': {fortran_order}, 'shape': {shape}, }}"));
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(header.bytes())
        .chain(numbers.flat_map(f64::to_le_bytes))
        .collect()
}

#[test]
fn arrays_of_each_shape() {
    let modes = solved("");
    let samples = solved("--samples 3");
    let parts = |rows: &[(usize, f64, C)]| {
        [rows.iter().map(|row| row.2.re).collect::<Vec<_>>(), rows.iter().map(|row| row.2.im).collect()].concat()
    };
    let stacked = || samples.iter().map(|sample| sample.1).chain(parts(&samples));
    for file in [
        npy("(6, 3, 2)", "False", modes.iter().flat_map(|mode| [mode.2.re, mode.2.im])),
        npy("(3, 6, 2)", "True", parts(&modes).into_iter()),
        npy("(2, 6, 3)", "False", parts(&modes).into_iter()),
        npy("(3, 6, 3)", "False", stacked()),
        npy("(3, 18)", "False", stacked()),
        npy("(18, 3)", "True", stacked()),
    ] {
        uwdg_with("check - -k 2 --measure l2 --tolerance 1e-10", file).exits(0);
    }
    uwdg_with("check -", npy("(99999999999, 99999999999)", "False", [].into_iter())).refuses("limit");
}

#[test]
fn interface_points_may_be_doubled() {
    let cell = |cell: &[(usize, f64, C)]| {
        let row = |xi: f64| format!("{} {}\n", (cell[0].0 as f64 + (xi + 1.0) / 2.0) * H, value(cell, xi));
        [-1.0, -0.3, 0.5, 1.0].map(row).concat()
    };
    agrees(solved("").chunks(3).map(cell).collect(), "");
}

#[test]
fn a_matrix_in_every_basis() {
    type Basis = fn(&[(usize, f64, C)]) -> [C; 3];
    let bases: [(&str, Basis); 6] = [
        ("legendre", |c| [c[0].2, c[1].2, c[2].2]),
        ("physical", |c| [0, 1, 2].map(|m| c[m].2 * (H / (2 * m + 1) as f64).sqrt())),
        ("monomial", |c| [c[0].2 - c[2].2 * 0.5, c[1].2, c[2].2 * 1.5]),
        ("monomial --reference-cell 0,1", |c| [value(c, -1.0), c[1].2 * 2.0 - c[2].2 * 6.0, c[2].2 * 6.0]),
        ("gauss", |c| [-1.0, 0.0, 1.0].map(|side| value(c, side * 0.6f64.sqrt()))),
        ("lobatto", |c| [-1.0, 0.0, 1.0].map(|xi| value(c, xi))),
    ];
    for (flags, basis) in bases {
        let cells: Vec<[String; 3]> = solved("").chunks(3).map(|cell| basis(cell).map(|c| c.to_string())).collect();
        let by_rows: String = cells.iter().map(|cell| cell.join(",") + "\n").collect();
        let by_columns =
            (0..3).map(|m| cells.iter().map(|cell| format!("{} ", cell[m])).collect::<String>() + "\n").collect();
        agrees(by_columns, &format!("--basis {flags}"));
        let found = uwdg_with("check - -k 2 --measure l2 --format csv", by_rows).column("agrees_with");
        assert_eq!(found[1], if flags == "legendre" { String::new() } else { format!("--basis {flags}") });
    }
}

#[test]
fn a_layout_with_two_readings_names_its_flag() {
    let apart = |cell: &[(usize, f64, C)]| {
        cell.iter()
            .map(|c| c.2.re)
            .chain(cell.iter().map(|c| c.2.im))
            .map(|part| format!("{part} "))
            .collect::<String>()
            + "\n"
    };
    let file: String = solved("").chunks(3).map(apart).collect();
    uwdg_with("check - -k 2", &file).refuses("--columns re0,re1,re2,im0,im1,im2 or --columns re0,im0,re1,im1,re2,im2");
    agrees(file, "--columns re0,re1,re2,im0,im1,im2");
    for (file, flags, words) in [
        ("1+2i 3+4i 5i\n1i 2i 3i\n", "", "--degree settles it"),
        ("1+2i 3+4i\n1i 2i\n", "-k 1", "add a column `cell`"),
        ("1+2i 3+4i 5i\n1i 2i 3i\n", "-k 4", "no 5 coefficients for each cell"),
        ("x,re\n0.1,1\n0.2,2\n", "-k 1", "no column `im`"),
        ("x,u\n0.1,1\n0.2,2\n", "-k 1", "no imaginary parts"),
        ("x,re,im\n7,1,0\n8,2,0\n", "-k 1", "check --domain"),
        ("cell,left,right,mode,re,im\n0,0,1,0,1,0\n1,1.5,2,0,1,0\n", "-k 1", "does not start where"),
        ("PK\u{3}\u{4}", "", ".npz"),
    ] {
        uwdg_with(&format!("check - {flags}"), file).refuses(words);
    }
}

#[test]
fn samples_of_a_higher_degree_are_no_solution() {
    let file = uwdg("solve -k 3 -N 6 --samples 5").stdout;
    assert!(uwdg_with("check - -k 2", file).exits(1).stdout.contains("check --degree"));
}

#[test]
fn samples_are_grouped_into_the_largest_cells_that_are_polynomials() {
    for (cells, samples, digits) in [(4, 6, 17), (8, 3, 17), (2, 12, 6), (8, 3, 6), (4, 6, 30)] {
        let rows =
            uwdg(&format!("solve -k 2 -N {cells} --samples {samples} --digits {digits} --waves 1:100")).records();
        let file: String = rows.iter().rev().map(|row| format!("{} {} {}\n", row["x"], row["re"], row["im"])).collect();
        let run =
            uwdg_with("check - -k 2 --waves 1:100 --measure l2 --format csv", format!("x re im\n{file}")).exits(0);
        assert!(run.stderr.contains(&format!("as {samples} in each of {cells} cells")), "{run:?}");
    }
    let cells = |width: usize| uwdg_with("check - --measure l2 --format csv", ("1i ".repeat(width) + "\n").repeat(2));
    cells(7).refuses("two readings");
    assert_eq!(cells(8).column("cells")[0], "8");
}

#[test]
fn rounded_gauss_points_do_no_harm() {
    let root = 0.6f64.sqrt();
    let wide = 100.0;
    for (name, scale) in [("x", H * wide / 2.0), ("xi", 1.0)] {
        let cell = |cell: &[(usize, f64, C)]| {
            let centre = if name == "x" { (2 * cell[0].0 + 1) as f64 } else { 0.0 };
            [-root, 0.0, root]
                .map(|xi| format!("{},{:.5e},{}\n", cell[0].0, (centre + xi) * scale, value(cell, xi)))
                .concat()
        };
        agrees(
            format!("cell,{name},u\n{}", solved("").chunks(3).map(cell).collect::<String>()),
            "--domain 0,200pi -T 1e4",
        );
    }
}

#[test]
fn a_cut_npy_file_is_refused() {
    let file = include_bytes!("../../golden/solutions/coefficients.npy");
    [9, 60, 500].into_iter().for_each(|length| uwdg_with("check -", &file[..length]).refuses("may be cut off"));
}
