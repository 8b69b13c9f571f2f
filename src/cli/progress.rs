//! A progress bar on standard error, if that is a terminal and the work is long.

use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use uwdg::Progress;

const QUIET_START: Duration = Duration::from_millis(500);

pub fn with_bar<R>(work: impl FnOnce(Progress) -> R) -> R {
    let bar = ProgressBar::hidden();
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (finished, waiting) = std::sync::mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let shown = &bar;
        // Without a thread for it, there is no bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let first = Once::new();
            while waiting.recv_timeout(QUIET_START) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                first.call_once(|| shown.set_draw_target(ProgressDrawTarget::stderr()));
                shown.tick();
            }
        });
        let result = work(&|done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        });
        drop(finished);
        result
    });
    bar.finish_and_clear();
    result
}
