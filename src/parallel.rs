//! Independent jobs on all cores, with results that do not depend on the threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::Result;

/// Hears how many of how many steps of a long job are done. It is called from several threads.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Maps `work` over `jobs` in parallel, in order. The first job to fail, in that order, decides the
/// error, so the outcome does not depend on the threads.
pub(crate) fn in_parallel<J: Sync, R: Send>(
    jobs: &[J],
    progress: Progress,
    work: impl Fn(&J) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let done = AtomicUsize::new(0);
    progress(0, jobs.len());
    let report = |_: &Result<R>| progress(done.fetch_add(1, Ordering::Relaxed) + 1, jobs.len());
    jobs.par_iter().with_max_len(1).map(&work).inspect(report).collect::<Vec<_>>().into_iter().collect()
}
