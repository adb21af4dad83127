//! A progress bar on the terminal, for runs that are long enough to need one.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);
const STEPS: u64 = 1000;

/// It appears only once a run has taken a while, and goes when it is dropped.
pub struct Progress {
    start: Instant,
    /// It draws nothing unless standard error is a terminal.
    bar: OnceLock<ProgressBar>,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            start: Instant::now(),
            bar: OnceLock::new(),
        }
    }
}

impl Progress {
    /// `share` runs from 0 to 1.
    pub fn show(&self, stage: &'static str, share: f64) {
        if self.start.elapsed() > PATIENCE {
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{msg:9}{wide_bar} {percent:>3}%");
                ProgressBar::new(STEPS)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            });
            bar.set_message(stage);
            bar.set_position((share * STEPS as f64) as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar
            .get()
            .into_iter()
            .for_each(ProgressBar::finish_and_clear);
    }
}
