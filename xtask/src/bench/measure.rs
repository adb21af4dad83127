//! Timing processes, and printing one comparison.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

const ROUNDS: usize = 9;
/// A command that has run for this long in all runs no more.
const ENOUGH_SECONDS: f64 = 15.0;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Measured {
    pub seconds: f64,
    /// On all cores together.
    pub processor_seconds: f64,
    pub peak_bytes: u64,
}

impl Measured {
    /// For comparing processor time.
    pub fn of_processor(self) -> Self {
        Self {
            seconds: self.processor_seconds,
            ..self
        }
    }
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
///
/// A process inherits the peak memory of its parent, so a fresh `xtask` starts the command.
pub fn once(command: &mut Command) -> Result<Measured> {
    let mut timer = Command::new(std::env::current_exe()?);
    timer
        .args(["time", "--"])
        .arg(command.get_program())
        .args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => timer.env(name, value),
            None => timer.env_remove(name),
        };
    }
    if let Some(folder) = command.get_current_dir() {
        timer.current_dir(folder);
    }
    let output = timer.stderr(Stdio::inherit()).output()?;
    let run: Run = serde_json::from_slice(&output.stdout)
        .with_context(|| format!("cannot run {command:?}"))?;
    let may_find_errors = command.get_args().any(|it| {
        ["validate", "stats", "migrate", "check"]
            .iter()
            .any(|name| it == *name)
    });
    let found_errors = may_find_errors && run.exit_code == Some(1);
    ensure!(
        run.exit_code == Some(0) || found_errors,
        "{command:?} failed"
    );
    Ok(run.measured)
}

#[derive(Serialize, Deserialize)]
struct Run {
    measured: Measured,
    exit_code: Option<i32>,
}

/// Runs a program for [`once`], and prints how that went.
pub fn time(program: &OsStr, arguments: &[OsString]) -> Result<()> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let start = Instant::now();
    let ended = command.spawn()?.wait4()?;
    let run = Run {
        measured: Measured {
            seconds: start.elapsed().as_secs_f64(),
            processor_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_bytes: ended.rusage.maxrss,
        },
        exit_code: ended.status.code(),
    };
    println!("{}", serde_json::to_string(&run)?);
    Ok(())
}

/// The median run of each command.
pub fn medians<const N: usize>(commands: [Command; N]) -> Result<[Measured; N]> {
    by_turns(commands, ROUNDS, ENOUGH_SECONDS, once)
}

/// The median run of each job, for work that is more than one command. Every round is run.
pub fn medians_of<const N: usize>(
    rounds: usize,
    jobs: [&dyn Fn() -> Result<Measured>; N],
) -> Result<[Measured; N]> {
    by_turns(jobs, rounds, f64::INFINITY, |job| job())
}

/// Jobs take turns, so that drift hits all alike.
fn by_turns<Job, const N: usize>(
    mut jobs: [Job; N],
    rounds: usize,
    enough_seconds: f64,
    measure: impl Fn(&mut Job) -> Result<Measured>,
) -> Result<[Measured; N]> {
    let mut runs = [const { Vec::<Measured>::new() }; N];
    for _ in 0..rounds {
        for (job, runs) in jobs.iter_mut().zip(&mut runs) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < enough_seconds {
                runs.push(measure(job)?);
            }
        }
    }
    Ok(runs.map(median))
}

fn median(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
    runs[(runs.len() - 1) / 2]
}

/// One line of results.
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

    /// For work that may take up to `limit` times as long as the peer's.
    pub fn at_most(mut self, limit: f64) -> Self {
        let share = 1.0 / self.ratio;
        self.line += &format!(", or {share:.2} times as long");
        self.line += &against(share <= limit, limit);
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
