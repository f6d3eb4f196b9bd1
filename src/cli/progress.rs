//! A bar on standard error, if that is a terminal, once the work has proved long.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

pub struct Progress {
    total: u64,
    unit: &'static str,
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(total: u64, unit: &'static str) -> Self {
        Self { total, unit, began: Instant::now(), bar: None }
    }

    pub fn show(&mut self, done: u64) {
        if self.bar.is_none() && self.began.elapsed() < Duration::from_millis(400) {
            return;
        }
        let start = || {
            let template =
                format!("{{wide_bar}} {{human_pos}}/{{human_len}} {}, {{eta}} left", self.unit);
            let style = ProgressStyle::with_template(&template);
            let bar = ProgressBar::new(self.total).with_position(done);
            bar.reset_eta();
            bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        };
        self.bar.get_or_insert_with(start).set_position(done);
    }
}
