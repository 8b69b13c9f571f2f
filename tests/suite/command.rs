//! Runs the `uwdg` binary.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, OnceLock};

pub const BINARY: &str = env!("CARGO_BIN_EXE_uwdg");

pub type Record = BTreeMap<String, String>;

#[derive(Clone, Debug)]
pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The problem that these settings state, each as a name and a value between spaces. A name may be written as its flag.
pub fn problem(settings: &str) -> uwdg::Problem {
    let mut problem = uwdg::Problem::default();
    for pair in Vec::from_iter(settings.split_whitespace()).chunks(2) {
        problem.set(pair[0].trim_start_matches('-'), pair[1].trim_matches('\'')).unwrap();
    }
    problem
}

/// The command for arguments between spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command
        .env_remove("COLUMNS")
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    // A command that is refused at once may not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { code: output.status.code().unwrap(), stdout, stderr }
}

/// Runs a command that touches no file, once however many tests ask for it.
pub fn uwdg(arguments: &str) -> Output {
    static RUNS: Mutex<BTreeMap<String, Arc<OnceLock<Output>>>> = Mutex::new(BTreeMap::new());
    let run = RUNS.lock().unwrap().entry(arguments.into()).or_default().clone();
    run.get_or_init(|| uwdg_with(arguments, "")).clone()
}

pub fn uwdg_with(arguments: &str, input: impl AsRef<[u8]>) -> Output {
    finish(&mut command(arguments), input.as_ref())
}

pub fn uwdg_in(folder: impl AsRef<Path>, arguments: &str) -> Output {
    finish(command(arguments).current_dir(folder.as_ref()), b"")
}

pub fn records(text: &str) -> Vec<Record> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
    let header = reader.headers().unwrap().clone();
    reader.records().map(|row| header.iter().zip(&row.unwrap()).map(|(k, v)| (k.into(), v.into())).collect()).collect()
}

pub fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap_or_else(|_| panic!("no number as {column} in {record:?}"))
}

impl Output {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn records(&self) -> Vec<Record> {
        records(&self.stdout)
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.records().iter().map(|record| record[name].clone()).collect()
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Exit code 2, no result, and a message with these words.
    #[track_caller]
    pub fn refuses(self, words: &str) {
        assert!(self.code == 2 && self.stdout.is_empty() && self.stderr.contains(words), "wanted `{words}`: {self:?}");
    }
}
