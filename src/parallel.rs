//! Independent jobs on all cores, with results that do not depend on the threads.

use std::error::Error as _;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::Result;

/// Hears how many of how many steps of a long job are done. It is called from several threads.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Whether rayon has threads. Where the system refuses them, all work stays on the calling thread.
/// The one error that has no source says that the pool is already running.
static HAS_THREADS: LazyLock<bool> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().build_global().err().is_none_or(|error| error.source().is_none()));

/// The results of two jobs.
pub(crate) fn both<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if *HAS_THREADS { rayon::join(first, second) } else { (first(), second()) }
}

/// The result of each job, in order.
pub(crate) fn each<J: Sync, R: Send>(jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
    if *HAS_THREADS { jobs.par_iter().with_max_len(1).map(&work).collect() } else { jobs.iter().map(work).collect() }
}

/// [`each`], for jobs that can fail. The first job to fail, in their order, decides the error, so the
/// outcome does not depend on the threads.
pub(crate) fn in_parallel<J: Sync, R: Send>(
    jobs: &[J],
    progress: Progress,
    work: impl Fn(&J) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let done = AtomicUsize::new(0);
    progress(0, jobs.len());
    let counted = |job: &J| {
        let result = work(job);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, jobs.len());
        result
    };
    each(jobs, counted).into_iter().collect()
}
