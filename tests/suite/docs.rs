//! The manual is true: its commands print what it shows, and what it names exists.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::command::{BINARY, finish, uwdg};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = |path: PathBuf| if path.is_dir() { files(&path, extension) } else { vec![path] };
    paths.flat_map(found).filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["docs", "proofs-notes", "golden"].map(|folder| files(&Path::new(ROOT).join(folder), "md"));
    let paths = folders.into_iter().flatten().chain([Path::new(ROOT).join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Whether the output is the shown lines, where `...` stands for any number of lines.
fn shows(shown: &[&str], output: &[&str]) -> bool {
    match (shown, output) {
        (["...", rest @ ..], _) => (0..=output.len()).any(|skipped| shows(rest, &output[skipped..])),
        ([first, rest @ ..], [line, more @ ..]) => first == line && shows(rest, more),
        _ => shown.is_empty() && output.is_empty(),
    }
}

#[test]
fn console_blocks_print_what_they_show() {
    assert!(shows(&["a", "...", "d"], &["a", "b", "c", "d"]) && !shows(&["a", "...", "c"], &["a", "b", "c", "d"]));
    let search_path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(Path::new(ROOT).join("golden"), folder.path().join("golden")).unwrap();
        let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = step.lines().collect();
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &lines[0].replace("cargo run --release --", "uwdg")])
                .current_dir(&folder)
                .env_remove("COLUMNS")
                .env("PATH", &search_path);
            let output = finish(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), b"");
            let printed: Vec<&str> = output.stdout.lines().chain(output.stderr.lines()).collect();
            assert!(
                output.code == 0 && shows(&lines[1..], &printed),
                "{}: {}\n{}",
                path.display(),
                lines[0],
                printed.join("\n")
            );
            count += 1;
        }
        for plot in files(folder.path(), "svg") {
            let stored = Path::new(ROOT).join("docs").join(plot.file_name().unwrap());
            assert!(fs::read(&plot).unwrap() == fs::read(&stored).unwrap(), "{} is out of date", stored.display());
        }
    }
    assert!(count >= 15);
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| {
            !target.starts_with("http") && target.contains(['.', '/']) && !target.contains([' ', '\\'])
        }) {
            assert!(path.parent().unwrap().join(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_command_reference_has_every_flag() {
    let page = include_str!("../../docs/commands.md");
    for command in crate::terminal::COMMANDS {
        let help = uwdg(&format!("{command} --help")).exits(0).stdout;
        for flag in help
            .split(|c: char| !c.is_ascii_lowercase() && c != '-')
            .filter(|word| word.starts_with("--") && *word != "--help")
        {
            assert!(page.contains(&format!("`{flag}")), "{command} {flag}");
        }
    }
}

/// The names in backticks that follow `label` in a note, up to the end of its sentence or cell.
fn named<'a>(page: &'a str, label: &str) -> impl Iterator<Item = &'a str> {
    let lists: Vec<_> = page.split(label).skip(1).map(|rest| rest.split(['.', ';', '|']).next().unwrap()).collect();
    lists.into_iter().flat_map(|list| list.split('`').skip(1).step_by(2))
}

#[test]
fn the_notes_name_only_what_exists() {
    let checks: BTreeSet<String> = uwdg("identities --format csv").column("name").into_iter().collect();
    let rates = uwdg("theorems --degree 3 --flux central --format csv").records();
    let sources = ["src", "tests"].iter().flat_map(|folder| files(&Path::new(ROOT).join(folder), "rs"));
    let code: String = sources.map(|path| fs::read_to_string(path).unwrap()).collect();
    let is_function = |name: &str| {
        ['(', '<'].iter().any(|end| code.contains(&format!("fn {}{end}", name.rsplit("::").next().unwrap())))
    };
    assert!(!is_function(&["no_such", "function"].join("_")));
    let mut mentioned = BTreeSet::new();
    for (path, page) in pages() {
        mentioned.extend(named(&page, "Checks:").map(String::from));
        for name in named(&page, "Code:").chain(named(&page, "Tests:")) {
            assert!(is_function(name), "{}: {name}", path.display());
        }
    }
    assert_eq!(mentioned, checks);

    let index = include_str!("../../proofs-notes/README.md");
    let results =
        ["Lemma 2.1", "Lemma 3.1", "Lemma 3.2", "Theorem 3.3", "Lemma 3.4", "Lemma 4.1", "Lemma 4.2", "Lemma 4.3"]
            .map(String::from);
    let theorems = [4, 5, 6, 8, 9].map(|n| format!("Theorem 4.{n}"));
    for source in results.into_iter().chain(theorems).chain((1..=9).map(|n| format!("Table {n}"))) {
        let row = index.lines().find(|line| line.starts_with(&format!("| {source} "))).expect(&source);
        assert!(["Checks:", "Rates:", "Snapshot:"].iter().any(|label| named(row, label).next().is_some()), "{source}");
        for quantity in named(row, "Rates:") {
            assert!(
                rates.iter().any(|rate| rate["source"] == source && rate["quantity"] == quantity),
                "{source}: {quantity}"
            );
        }
        named(row, "Snapshot:")
            .for_each(|name| assert!(Path::new(ROOT).join(format!("golden/{name}.snap")).exists(), "{name}"));
    }
}
