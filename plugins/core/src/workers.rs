//! Parallelism and SIMD: the [`Workers`] resource, the [`SimdLevel`] of its kernels, and the
//! [`Interrupt`] that cancels slow work. Neither the thread count nor the SIMD level ever changes a
//! result.
//!
//! `Workers` runs loops on a rayon thread pool of its own, so that each run can have its own thread
//! count. The pool starts on first use. Waking a sleeping thread can take longer than a short loop,
//! so every loop comes with an estimate of its cost, and one below [`MIN_PARALLEL_COST`] runs on
//! the calling thread.
//!
//! A step often consists of many short loops. [`Workers::enter`] moves such work on to a thread of
//! the pool, and has a second thread, the *helper*, spin between the loops so that it can join the
//! next one at once. On the pool's threads, the threshold for going parallel is
//! [`SPINNING_COST_DIVISOR`] times lower. The helper stops spinning when the work ends, or after
//! [`MAX_SPIN`] without a job.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use fearless_simd::Level;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Estimated cost, in nanoseconds, below which a loop runs on the calling thread, because it would
/// finish before other threads had woken.
const MIN_PARALLEL_COST: usize = 150_000;

/// Factor by which the threshold for going parallel is lowered while a helper thread is spinning.
const SPINNING_COST_DIVISOR: usize = 10;

/// How long the helper thread spins without finding a job before it gives up.
const MAX_SPIN: Duration = Duration::from_millis(2);

/// The SIMD instruction set that vectorised kernels use. All levels give bit-identical results.
#[derive(Debug, Clone, Copy)]
pub struct SimdLevel(Level);

impl SimdLevel {
    /// The widest instruction set that this processor supports.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Portable code with no explicit vector instructions.
    pub fn scalar() -> Self {
        Self(Level::fallback())
    }

    /// The widest supported instruction set up to AVX2, so never AVX-512.
    pub fn at_most_avx2() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Level::new().as_avx2() {
            return Self(Level::Avx2(avx2));
        }
        Self::best()
    }

    /// Whether this level is AVX-512, which is used on processors from Ice Lake and Zen 4 onwards.
    pub fn is_avx512(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.0.as_avx512().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Every level that this processor can run, from scalar to widest.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let levels = [
            Some(Level::fallback()),
            #[cfg(target_arch = "x86_64")]
            best.as_sse2().map(Level::Sse2),
            #[cfg(target_arch = "x86_64")]
            best.as_sse4_2().map(Level::Sse4_2),
            #[cfg(target_arch = "x86_64")]
            best.as_avx512().and(best.as_avx2()).map(Level::Avx2),
            Some(best),
        ];
        levels.into_iter().flatten().map(Self).collect()
    }

    /// The level to pass to `fearless_simd::dispatch!`.
    pub fn level(self) -> Level {
        self.0
    }
}

/// A cooperative cancellation flag for slow work. Clones share the flag, so another thread can
/// raise it.
///
/// The work can also report its progress here, to help the user decide whether to cancel.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<InterruptState>);

/// The state that the clones of an [`Interrupt`] share.
#[derive(Debug, Default)]
struct InterruptState {
    is_raised: AtomicBool,
    progress: Mutex<Option<String>>,
}

/// The callback installed by [`Interrupt::poll_with`].
#[cfg(target_family = "wasm")]
static POLL: OnceLock<fn(&Interrupt)> = OnceLock::new();

impl Interrupt {
    /// Asks the work to stop.
    pub fn raise(&self) {
        self.0.is_raised.store(true, Relaxed);
    }

    /// Lowers the flag, so that work can run again.
    pub fn clear(&self) {
        self.0.is_raised.store(false, Relaxed);
    }

    /// Whether the work has been asked to stop.
    #[inline]
    pub fn is_raised(&self) -> bool {
        #[cfg(target_family = "wasm")]
        if let Some(poll) = POLL.get() {
            poll(self);
        }
        self.0.is_raised.load(Relaxed)
    }

    /// Installs a global callback that [`is_raised`](Self::is_raised) calls first, and that may
    /// raise the interrupt. A Web Worker needs this, as it has no other thread to raise it. Only
    /// the first call has an effect.
    #[cfg(target_family = "wasm")]
    #[doc(hidden)]
    pub fn poll_with(poll: fn(&Self)) {
        POLL.get_or_init(|| poll);
    }

    /// Sets a short description of a slow step's progress, or clears it with `None` when the step
    /// ends.
    pub fn report_progress(&self, progress: Option<String>) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    /// The progress that the current step last reported, if any.
    pub fn progress(&self) -> Option<String> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The thread pool, SIMD level and [`Interrupt`] that a world computes with.
///
/// Clones share the pool, whose threads start only when a loop is first large enough to need them.
#[derive(Resource, Debug, Clone)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Default, Clone)
)]
pub struct Workers {
    threads: usize,
    simd: SimdLevel,
    /// The lazily started pool. The inner `None` means that threads could not be spawned.
    pool: Arc<OnceLock<Option<ThreadPool>>>,
    /// Estimated cost, in nanoseconds, from which a loop runs in parallel.
    parallel_threshold: usize,
    interrupt: Interrupt,
}

impl Default for Workers {
    fn default() -> Self {
        Self::new(None, SimdLevel::best())
    }
}

impl Workers {
    /// Creates workers with `threads` threads, or with one for each logical core if that is `None`.
    pub fn new(threads: Option<NonZeroUsize>, simd: SimdLevel) -> Self {
        let threads = threads.or_else(|| std::thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            simd,
            pool: Arc::default(),
            parallel_threshold: MIN_PARALLEL_COST,
            interrupt: Interrupt::default(),
        }
    }

    /// Makes even the smallest loops run in parallel, so that small tests cover the threaded path.
    #[must_use]
    pub fn always_sharing(self) -> Self {
        Self { parallel_threshold: 0, ..self }
    }

    /// A clone that shares the thread pool but has a new, independent interrupt.
    #[must_use]
    pub fn with_own_interrupt(&self) -> Self {
        Self { interrupt: Interrupt::default(), ..self.clone() }
    }

    /// The maximum number of threads that a loop runs on.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// A clone with a separate pool of `threads` threads (at least one). It keeps the interrupt and
    /// the SIMD level.
    #[must_use]
    pub fn with_own_threads(&self, threads: usize) -> Self {
        Self { threads: threads.max(1), pool: Arc::default(), ..self.clone() }
    }

    /// The instruction set in use.
    pub fn simd(&self) -> SimdLevel {
        self.simd
    }

    /// The cancellation flag. Slow loops in the `Index` and `Sense` stages should return early
    /// while it is raised.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// A chunk size for a parallel loop over `count` items that is faster with long chunks. The
    /// size is a multiple of `unit`, and gives each thread up to about 16 chunks, to balance the
    /// load.
    #[doc(hidden)]
    pub fn stretch(&self, count: usize, unit: usize) -> usize {
        (count / (self.threads * 16)).max(1).next_multiple_of(unit)
    }

    /// Calls `work` on every item, in any order and on any thread, and returns when all are done.
    ///
    /// `nanoseconds` is a rough estimate of the whole loop's time on one thread; a cheap loop stays
    /// on the calling thread. Threads take items one at a time under a lock, so each item should be
    /// a sizeable chunk of work.
    pub fn for_each<I>(&self, nanoseconds: usize, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: Iterator + Send,
    {
        let Some(pool) = self.pool_for(nanoseconds) else {
            return items.for_each(work);
        };
        let items = Mutex::new(items);
        // The lock is released before `work` runs. It is poisoned only if the iterator panics, and
        // rayon then propagates that panic.
        let next = || items.lock().ok()?.next();
        on_all_threads(pool, &|| std::iter::from_fn(next).for_each(&work));
    }

    /// Like [`for_each`](Self::for_each), but with better cache affinity: even-numbered threads
    /// take items from the front, and odd-numbered threads from the back. When the loop is
    /// repeated, a thread then tends to get items that are still in its cache.
    pub fn for_each_near<I>(&self, nanoseconds: usize, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: DoubleEndedIterator + Send,
    {
        let mut items = items;
        let from_own_end = std::iter::from_fn(|| match rayon::current_thread_index() {
            Some(index) if index % 2 == 1 => items.next_back(),
            _ => items.next(),
        });
        self.for_each(nanoseconds, from_own_end, work);
    }

    /// Runs `work`, which contains many short parallel loops, with a helper thread spinning between
    /// them to avoid the latency of waking it.
    ///
    /// `nanoseconds` is a rough estimate of the whole time on one thread. If that is too short to
    /// be worth parallelising, `work` simply runs on the calling thread.
    pub fn keep_awake<R: Send>(&self, nanoseconds: usize, work: impl FnOnce() -> R + Send) -> R {
        self.enter(work, self.pool_for(nanoseconds).is_some())
    }

    /// Runs `work` on a thread of the pool while a helper thread spins, ready to join its parallel
    /// loops. Waking a thread for each loop can take as long as the loop itself.
    ///
    /// If `large` is false or the pool has not started yet, `work` simply runs on the calling
    /// thread.
    #[doc(hidden)]
    pub fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send, large: bool) -> R {
        let Some(pool) = self.pool.get().and_then(Option::as_ref).filter(|_| large) else {
            return work();
        };
        let done = AtomicBool::new(false);
        pool.install(|| {
            let leader = rayon::current_thread_index();
            let lead = || {
                let result = work();
                done.store(true, Relaxed);
                result
            };
            let spin = || {
                // If no other thread steals this job, the leader runs it itself, and must not spin
                // waiting for its own work.
                let is_helper = rayon::current_thread_index() != leader;
                let mut last_job = Instant::now();
                while is_helper && !done.load(Relaxed) && last_job.elapsed() < MAX_SPIN {
                    // Run a pending rayon job if there is one; otherwise yield to the operating
                    // system without going to sleep.
                    match rayon::yield_now() {
                        Some(rayon::Yield::Executed) => last_job = Instant::now(),
                        _ => std::thread::yield_now(),
                    }
                }
            };
            rayon::join(lead, spin).0
        })
    }

    /// The pool on which to run a loop that costs about `nanoseconds`, started if need be, or
    /// `None` if the loop should run on the calling thread.
    fn pool_for(&self, nanoseconds: usize) -> Option<&ThreadPool> {
        // A caller on one of the pool's threads is inside `enter`, where a helper spins, or inside
        // another parallel loop. Either way, other threads are likely to be awake.
        let started = self.pool.get().and_then(Option::as_ref);
        let is_on_pool = started.is_some_and(|pool| pool.current_thread_index().is_some());
        let parallel_threshold =
            self.parallel_threshold / if is_on_pool { SPINNING_COST_DIVISOR } else { 1 };
        if self.threads == 1 || nanoseconds < parallel_threshold {
            return None;
        }
        // If threads cannot be spawned, fall back to the calling thread, which gives the same
        // result.
        let start = || {
            ThreadPoolBuilder::new()
                .num_threads(self.threads)
                .thread_name(|index| format!("biotope-worker-{index}"))
                .build()
                .ok()
        };
        self.pool.get_or_init(start).as_ref()
    }
}

/// Calls `work` as many times as `pool` has threads, in parallel. It takes a trait object, so that
/// rayon's machinery is compiled once and not for every loop.
fn on_all_threads(pool: &ThreadPool, work: &(dyn Fn() + Sync)) {
    pool.install(|| fork(pool.current_num_threads(), work));
}

/// Calls `work` `ways` times in parallel, through a binary tree of `rayon::join`, which does not
/// allocate.
fn fork(ways: usize, work: &(dyn Fn() + Sync)) {
    if ways == 1 {
        work();
    } else {
        rayon::join(|| fork(ways / 2, work), || fork(ways - ways / 2, work));
    }
}
