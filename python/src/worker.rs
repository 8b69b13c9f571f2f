//! Work on a thread of its own, while the calling thread waits without the GIL and stays open to Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use numpy::Complex64;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use uwdg::Stop;

use crate::refused;

const TICK: Duration = Duration::from_millis(50);

/// A user's function. It runs on the calling thread.
type Function<'a> = &'a dyn Fn(Vec<Complex64>) -> PyResult<Vec<Complex64>>;

enum Message<R> {
    Progress(usize, usize),
    SlopeOf(Vec<Complex64>, Sender<Vec<Complex64>>),
    Done(std::thread::Result<Option<uwdg::Result<R>>>),
}

/// The work's way to the calling thread. Once that has left, nothing is heard.
pub struct Caller<R>(Sender<Message<R>>);

impl<R> Caller<R> {
    pub fn progress(&self, done: usize, total: usize) {
        let _ = self.0.send(Message::Progress(done, total));
    }

    pub fn slope_of(&self, state: &[Complex64]) -> Vec<Complex64> {
        let (answer, answered) = channel();
        let _ = self.0.send(Message::SlopeOf(state.to_vec(), answer));
        answered.recv().unwrap_or_default()
    }
}

pub fn in_background<R: Send + 'static>(
    py: Python,
    function: Option<Function>,
    work: impl FnOnce(&Caller<R>) -> uwdg::Result<R> + Send + 'static,
) -> PyResult<R> {
    let (sender, messages) = channel();
    let stop = Stop::default();
    let caller = Caller(sender);
    let messages = Mutex::new(messages);
    let of_work = stop.clone();
    std::thread::Builder::new().spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| of_work.run(|| work(&caller))));
        let _ = caller.0.send(Message::Done(result));
    })?;
    let line = py.import("uwdg._progress")?.call_method0("ProgressLine")?;
    let mut progress = (0, 0);
    let mut wait = || loop {
        match (py.detach(|| messages.lock().ok()?.recv_timeout(TICK).ok()), function) {
            (Some(Message::Progress(done, total)), _) => progress = (done, total),
            (Some(Message::SlopeOf(state, answer)), Some(function)) => drop(answer.send(function(state)?)),
            (Some(Message::Done(Ok(Some(result)))), _) => return result.map_err(refused),
            (Some(Message::Done(Err(panic))), _) => {
                let cause =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                return Err(PyRuntimeError::new_err(format!("uwdg has a bug: {}", cause.unwrap_or("a panic"))));
            }
            _ => {}
        }
        py.check_signals()?;
        line.call_method1("show", progress)?;
    };
    let result = wait();
    stop.stop();
    line.call_method0("clear").and(result)
}
