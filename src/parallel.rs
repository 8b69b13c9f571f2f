//! Independent jobs on all cores, with results that do not depend on the threads.

use std::cell::OnceCell;
use std::error::Error as _;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::error::Result;

/// Hears how many of how many steps of a long job are done. It is called from several threads.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A thread takes about so many bytes of address space: its stack, and the arena that the allocator reserves for it.
const SPACE_OF_A_THREAD: usize = 66 << 20;

/// A pool with rayon's usual number of threads, or with as many as leave half of the address space to the work. `None` if
/// there is room for none. Under `ulimit -v`, threads that start until the system refuses one would leave nothing.
fn pool_that_fits() -> Option<ThreadPoolBuilder> {
    let stated = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let mut threads = stated.filter(|&count| count > 0).unwrap_or_else(cores);
    let fits = |threads: usize| {
        let mut space = Vec::<u8>::new();
        let is_free = space.try_reserve_exact(threads.saturating_mul(2 * SPACE_OF_A_THREAD)).is_ok();
        std::hint::black_box(space);
        is_free
    };
    while threads > 0 && !fits(threads) {
        threads /= 2;
    }
    (threads > 0).then(|| ThreadPoolBuilder::new().num_threads(threads))
}

/// Whether rayon has threads. Where the system refuses them, all work stays on the calling thread.
fn has_threads() -> bool {
    // The one error that has no source says that the pool is already running.
    static HAS_A_GLOBAL_POOL: LazyLock<bool> = LazyLock::new(|| {
        pool_that_fits().is_some_and(|pool| pool.build_global().err().is_none_or(|error| error.source().is_none()))
    });
    rayon::current_thread_index().is_some() || *HAS_A_GLOBAL_POOL
}

// Rayon's code is large, and would be compiled again for every kind of job. So it only sees the two functions below.

fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    if has_threads() {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

fn run_each(count: usize, job: &(dyn Fn(usize) + Sync)) {
    let job = |place: usize| {
        checkpoint();
        job(place);
    };
    if has_threads() { (0..count).into_par_iter().with_max_len(1).for_each(job) } else { (0..count).for_each(job) }
}

/// The results of two jobs.
pub(crate) fn both<A: Send, B: Send>(
    mut first: impl FnMut() -> A + Send,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    let mut results = (None, None);
    run_both(&mut || results.0 = Some(first()), &mut || results.1 = Some(second()));
    results.0.zip(results.1).expect("both jobs have run")
}

/// The result of each job, in order.
pub(crate) fn each<J: Sync, R: Send>(jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
    results_of(jobs.len(), &|place| work(&jobs[place]))
}

fn results_of<R: Send>(count: usize, job: &(dyn Fn(usize) -> R + Sync)) -> Vec<R> {
    let mut slots = Vec::new();
    slots.resize_with(count, || Mutex::new(None));
    run_each(count, &|place| {
        let result = job(place);
        *slots[place].lock().expect("one job has each slot") = Some(result);
    });
    slots.into_iter().map(|slot| slot.into_inner().ok().flatten().expect("every job has run")).collect()
}

/// [`each`], for very many small jobs.
pub(crate) fn each_of_many<J: Sync, R: Send>(jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
    const BATCH: usize = 1024;
    let mut results = Vec::with_capacity(jobs.len());
    for batch in each(&Vec::from_iter(jobs.chunks(BATCH)), |batch| Vec::from_iter(batch.iter().map(&work))) {
        results.extend(batch);
    }
    results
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

thread_local! {
    /// On the threads of a [`Stop`], whether their work is to end.
    static IS_STOPPED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// What unwinds from a [`checkpoint`].
struct Stopped;

/// A place in a long loop at which work that has been [stopped](Stop) ends.
pub(crate) fn checkpoint() {
    if IS_STOPPED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Stopped));
    }
}

/// A way to end long work early, from another thread.
///
/// ```
/// let stop = uwdg::Stop::default();
/// assert!(stop.run(|| uwdg::Study::default().run()).is_some());
/// stop.stop();
/// assert!(stop.run(|| uwdg::Study::default().run()).is_none());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Runs `work` on threads of its own. `None` if it was stopped before it ended.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> Option<R> {
        let flag = self.0.clone();
        let with_flag = move |_| IS_STOPPED.with(|own| drop(own.set(flag.clone())));
        // MPFR keeps constants such as π for each thread, and never frees them by itself.
        let free_caches = |_| rug::float::free_cache(rug::float::FreeCache::Local);
        let started = |pool: ThreadPoolBuilder| pool.start_handler(with_flag).exit_handler(free_caches).build().ok();
        let Some(pool) = pool_that_fits().and_then(started) else { return Some(work()) };
        match catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Ok(result) => Some(result),
            Err(cause) if cause.is::<Stopped>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }

    /// Ends the work at its next step.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
