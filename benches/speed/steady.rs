//! Checks for heap growth and allocations in a long run of a small flock, with its plots recorded.

use std::alloc::System;

use biotope_engine::{History, Run, Setup, Workers};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The bytes that this process has allocated and not yet freed.
pub fn heap_bytes() -> usize {
    let heap = HEAP.stats();
    heap.bytes_allocated - heap.bytes_deallocated
}

pub fn report() {
    let mut setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    setup.set("count", 100).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    let mut plots: Vec<History> = run.scene().metrics().map(|_| History::default()).collect();
    for until in [5_000, 50_000, 500_000] {
        while run.steps() < until {
            run.step().unwrap();
            for (plot, reading) in plots.iter_mut().zip(run.metrics().unwrap()) {
                plot.record(run.steps(), reading.as_f64());
            }
        }
        println!("heap at step {until}: {} bytes", heap_bytes());
    }
    let before = HEAP.stats();
    run.advance(1_000).unwrap();
    let during = HEAP.stats() - before;
    println!("allocations in 1,000 more steps: {}", during.allocations + during.reallocations);
}
