//! Timing processes, and printing one comparison.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

const ROUNDS: usize = 9;
/// A command that has run for this long in all runs no more.
const ENOUGH_SECONDS: f64 = 15.0;

#[derive(Clone, Copy, Default)]
pub struct Measured {
    pub seconds: f64,
    pub peak_bytes: u64,
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = if self.seconds < 1.0 {
            format!("{:.1} ms", self.seconds * 1e3)
        } else {
            format!("{:.2} s", self.seconds)
        };
        f.pad(&format!("{time}, {} MiB", self.peak_bytes >> 20))
    }
}

/// One run. Exit code 1 is a validator's word for a model with errors.
pub fn once(command: &mut Command) -> Result<Measured> {
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let start = Instant::now();
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let ended = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let may_find_errors = command
        .get_args()
        .any(|it| it == "validate" || it == "stats" || it == "migrate");
    let found_errors = may_find_errors && ended.status.code() == Some(1);
    ensure!(ended.status.success() || found_errors, "{command:?} failed");
    Ok(Measured {
        seconds,
        peak_bytes: ended.rusage.maxrss,
    })
}

/// The median run of each command. They take turns, so that drift hits all alike.
pub fn medians<const N: usize>(mut commands: [Command; N]) -> Result<[Measured; N]> {
    let mut runs = [const { Vec::<Measured>::new() }; N];
    for _ in 0..ROUNDS {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH_SECONDS {
                runs.push(once(command)?);
            }
        }
    }
    Ok(runs.map(median))
}

pub fn median(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
    runs[(runs.len() - 1) / 2]
}

/// One line of results.
#[derive(Clone)]
pub struct Comparison {
    line: String,
    own: Measured,
    /// How many times as fast as the peer.
    ratio: f64,
}

impl Comparison {
    pub fn new(work: impl fmt::Display, own: Measured) -> Self {
        Self {
            line: format!("{work:36} {own:20}"),
            own,
            ratio: 1.0,
        }
    }

    pub fn with(mut self, peer: &str, theirs: Measured) -> Self {
        self.ratio = theirs.seconds / self.own.seconds;
        self.line += &format!(" {peer:13} {theirs:20} {:6.2} times as fast", self.ratio);
        self
    }

    pub fn target(mut self, least_ratio: f64) -> Self {
        self.line += &against(self.ratio >= least_ratio, least_ratio);
        self
    }

    pub fn print(self) {
        println!("{}", self.line);
    }
}

pub fn against(is_met: bool, target: f64) -> String {
    format!(
        " (target {target}: {})",
        if is_met { "met" } else { "MISSED" }
    )
}
