//! Ctrl-C: the first press stops a run tidily, and the second at once.

use std::time::Duration;

use biotope_engine::Interrupt;

/// What a shell reports for a program that Ctrl-C ended.
pub const EXIT_CODE: u8 = 130;

/// How long the present step may take to finish before it is abandoned.
const GRACE: Duration = Duration::from_secs(2);

/// Returns a flag that Ctrl-C raises. `slow_step` is raised a little later.
pub fn on_ctrl_c(slow_step: Interrupt) -> Interrupt {
    with_grace(slow_step, GRACE)
}

/// The same, for work that loses nothing by being abandoned.
pub fn at_once_on_ctrl_c(work: Interrupt) -> Interrupt {
    with_grace(work, Duration::ZERO)
}

fn with_grace(slow_step: Interrupt, grace: Duration) -> Interrupt {
    let stop = Interrupt::default();
    let flag = stop.clone();
    let mut first_press: Option<std::time::Instant> = None;
    // Without a handler Ctrl-C still ends the program, only less tidily.
    let _ = ctrlc::set_handler(move || match first_press {
        None => {
            first_press = Some(std::time::Instant::now());
            flag.raise();
            let slow_step = slow_step.clone();
            std::thread::spawn(move || {
                std::thread::sleep(grace);
                slow_step.raise();
            });
        }
        // Wrappers such as `timeout` deliver one signal twice.
        Some(first) if first.elapsed() < Duration::from_millis(200) => {}
        Some(_) => std::process::exit(EXIT_CODE.into()),
    });
    stop
}
