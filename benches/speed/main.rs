//! The benchmarks that produce the figures in `docs/performance.md`.
//!
//! Run `scripts/bench`, optionally with the names of the parts to run. Timings are noisy, so the
//! things that are compared alternate within one invocation.

mod automata;
mod brains;
mod crowds;
#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/product/desktop.rs"]
mod desktop;
mod ecosystem;
mod evolution;
mod flock;
mod fractals;
mod kinds;
mod measure;
mod models;
mod one_engine;
mod peers;
mod scenes;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/product/shell.rs"]
mod shell;
mod steady;
mod sweep;
#[cfg(target_os = "linux")]
mod window;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: &[(&str, fn())] = &[
        ("peers", peers::report),
        ("families", peers::families),
        ("flock", flock::report),
        ("clumps", flock::clumps),
        ("space", flock::space),
        ("orca", crowds::orca),
        ("field", crowds::field),
        ("scenes", scenes::report),
        ("kinds", kinds::report),
        ("models", models::report),
        ("one-engine", one_engine::report),
        ("life", automata::life),
        ("lenia", automata::lenia),
        ("l-system", fractals::l_system),
        ("mandelbrot", fractals::mandelbrot),
        ("phrase", evolution::phrase),
        ("populations", evolution::populations),
        ("creatures", evolution::creatures),
        ("neat", brains::neat),
        ("map-elites", brains::map_elites),
        ("brains", brains::creatures),
        ("ecosystem", ecosystem::speed),
        ("inheritance", ecosystem::evolution),
        ("sweep", sweep::report),
        ("steady", steady::report),
        #[cfg(target_os = "linux")]
        ("window", window::report),
    ];
    let uses = if biotope_engine::SimdLevel::best().is_avx512() { "uses" } else { "does not use" };
    println!("Biotope {uses} AVX-512 on this processor.");
    for (name, report) in
        parts.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n## {name}");
        report();
    }
}
