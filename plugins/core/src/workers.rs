//! Threads and SIMD. Neither ever changes a result.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use fearless_simd::Level;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Work below this many nanoseconds is done sooner than other threads can be woken.
const MIN_PARALLEL_COST: usize = 150_000;

/// Threads that are awake take up work so many times sooner.
const AWAKE_ADVANTAGE: usize = 10;

/// How long an idle thread stays awake within a step.
const MAX_SPIN: Duration = Duration::from_millis(2);

/// The instruction set that tuned kernels use.
#[derive(Debug, Clone, Copy)]
pub struct SimdLevel(Level);

impl SimdLevel {
    /// The widest that this processor has.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Portable code with no explicit vector instructions.
    pub fn scalar() -> Self {
        Self(Level::fallback())
    }

    /// AVX2 on a processor that also has AVX-512, and otherwise the widest that it has.
    pub fn at_most_avx2() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Level::new().as_avx2() {
            return Self(Level::Avx2(avx2));
        }
        Self::best()
    }

    /// Whether it is AVX-512, which is used on processors from Ice Lake and Zen 4 on.
    pub fn is_avx512(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.0.as_avx512().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Every level that this processor can run.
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

    /// The level to hand to `fearless_simd::dispatch!`.
    pub fn level(self) -> Level {
        self.0
    }
}

/// A flag, shared between threads, that asks slow work to stop. Through it the work can also say
/// how far it has got, so that the user can decide.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_raised: AtomicBool,
    progress: Mutex<Option<String>>,
}

#[cfg(target_family = "wasm")]
static POLL: OnceLock<fn(&Interrupt)> = OnceLock::new();

impl Interrupt {
    /// Asks the work to stop.
    pub fn raise(&self) {
        self.0.is_raised.store(true, Relaxed);
    }

    /// Lets work go on.
    pub fn clear(&self) {
        self.0.is_raised.store(false, Relaxed);
    }

    /// Whether the work should stop.
    #[inline]
    pub fn is_raised(&self) -> bool {
        #[cfg(target_family = "wasm")]
        if let Some(poll) = POLL.get() {
            poll(self);
        }
        self.0.is_raised.load(Relaxed)
    }

    /// Has `poll` called whenever an interrupt is looked at, so that it can raise it. A Web Worker
    /// has no other thread to do that.
    #[cfg(target_family = "wasm")]
    #[doc(hidden)]
    pub fn poll_with(poll: fn(&Self)) {
        POLL.get_or_init(|| poll);
    }

    /// Says in a few words how far a slow step has got, or with `None` that it has ended.
    pub fn report_progress(&self, progress: Option<String>) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    /// What the step under way has last reported.
    pub fn progress(&self) -> Option<String> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The threads and instruction set that a world computes with. Clones share their threads, which
/// start only when there is enough work for them.
#[derive(Resource, Debug, Clone)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Default, Clone)
)]
pub struct Workers {
    threads: usize,
    simd: SimdLevel,
    pool: Arc<OnceLock<Option<ThreadPool>>>,
    worth_sharing: usize,
    interrupt: Interrupt,
}

impl Default for Workers {
    fn default() -> Self {
        Self::new(None, SimdLevel::best())
    }
}

impl Workers {
    /// Uses `threads` threads, or one for each core.
    pub fn new(threads: Option<NonZeroUsize>, simd: SimdLevel) -> Self {
        let threads = threads.or_else(|| std::thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            simd,
            pool: Arc::default(),
            worth_sharing: MIN_PARALLEL_COST,
            interrupt: Interrupt::default(),
        }
    }

    /// Shares out even the smallest work, so that small tests cover the threaded path.
    #[must_use]
    pub fn always_sharing(self) -> Self {
        Self { worth_sharing: 0, ..self }
    }

    /// The same threads, with an interrupt that stops nothing else.
    #[must_use]
    pub fn with_own_interrupt(&self) -> Self {
        Self { interrupt: Interrupt::default(), ..self.clone() }
    }

    /// How many threads there may be.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Other threads, at least one, with the same interrupt and instruction set.
    #[must_use]
    pub fn with_own_threads(&self, threads: usize) -> Self {
        Self { threads: threads.max(1), pool: Arc::default(), ..self.clone() }
    }

    /// The instruction set in use.
    pub fn simd(&self) -> SimdLevel {
        self.simd
    }

    /// Slow loops in the `Index` and `Sense` stages should give up while this is raised.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// How many of `count` items to hand out at a time, where long stretches are the quicker: a
    /// multiple of `unit` that still leaves several for each thread.
    #[doc(hidden)]
    pub fn stretch(&self, count: usize, unit: usize) -> usize {
        (count / (self.threads * 16)).max(1).next_multiple_of(unit)
    }

    /// Calls `work` on every item, in any order and on any thread. `nanoseconds` is a rough guess
    /// at the time for all of them on one thread; small work stays on the calling thread.
    pub fn for_each<I>(&self, nanoseconds: usize, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: Iterator + Send,
    {
        let Some(pool) = self.pool_for(nanoseconds) else {
            return items.for_each(work);
        };
        let items = Mutex::new(items);
        let next = || items.lock().ok()?.next();
        on_all_threads(pool, &|| std::iter::from_fn(next).for_each(&work));
    }

    /// The same, but threads take their items from opposite ends. When a loop is repeated, each
    /// then mostly gets the items that are still in its cache.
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

    /// Runs `work`, which has many short loops and takes about so many `nanoseconds`, with the
    /// threads kept awake between those loops.
    pub fn keep_awake<R: Send>(&self, nanoseconds: usize, work: impl FnOnce() -> R + Send) -> R {
        self.enter(work, self.pool_for(nanoseconds).is_some())
    }

    /// Runs `work` on one of the threads, if they have started and the world is `large`, and keeps
    /// another awake meanwhile. Waking a thread for each loop can take as long as the loop.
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
            let stand_by = || {
                // The leader may pick this job up itself, and must not wait for its own work.
                let is_helper = rayon::current_thread_index() != leader;
                let mut last_job = Instant::now();
                while is_helper && !done.load(Relaxed) && last_job.elapsed() < MAX_SPIN {
                    match rayon::yield_now() {
                        Some(rayon::Yield::Executed) => last_job = Instant::now(),
                        _ => std::thread::yield_now(),
                    }
                }
            };
            rayon::join(lead, stand_by).0
        })
    }

    fn pool_for(&self, nanoseconds: usize) -> Option<&ThreadPool> {
        // Work begins on one of the threads only in `enter`, which keeps another awake.
        let started = self.pool.get().and_then(Option::as_ref);
        let are_awake = started.is_some_and(|pool| pool.current_thread_index().is_some());
        let worth_sharing = self.worth_sharing / if are_awake { AWAKE_ADVANTAGE } else { 1 };
        if self.threads == 1 || nanoseconds < worth_sharing {
            return None;
        }
        // Where threads cannot be had, one thread gives the same result.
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

/// It is not generic, so that rayon's machinery is compiled once and not for every loop.
fn on_all_threads(pool: &ThreadPool, work: &(dyn Fn() + Sync)) {
    pool.install(|| fork(pool.current_num_threads(), work));
}

fn fork(ways: usize, work: &(dyn Fn() + Sync)) {
    if ways == 1 {
        work();
    } else {
        rayon::join(|| fork(ways / 2, work), || fork(ways - ways / 2, work));
    }
}
