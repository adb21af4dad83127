//! Timing processes, and printing one comparison.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

#[derive(Clone, Copy)]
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
    use wait4::Wait4;
    let start = Instant::now();
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let ended = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let may_find_errors = command.get_args().any(|argument| argument == "validate" || argument == "stats");
    ensure!(
        ended.status.success() || (may_find_errors && ended.status.code() == Some(1)),
        "{command:?} failed"
    );
    Ok(Measured { seconds, peak_bytes: ended.rusage.maxrss })
}

/// The median run of each command. They take turns, so that drift hits all alike. A slow one runs less often.
pub fn medians<const N: usize>(mut commands: [&mut Command; N]) -> Result<[Measured; N]> {
    const ROUNDS: usize = 9;
    const ENOUGH_SECONDS: f64 = 15.0;
    let mut runs = [(); N].map(|()| Vec::<Measured>::new());
    for _ in 0..ROUNDS {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH_SECONDS {
                runs.push(once(command)?);
            }
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
        runs[(runs.len() - 1) / 2]
    }))
}

pub fn print(work: &str, ours: Measured, peer: &str, theirs: Measured, target: f64) {
    let ratio = theirs.seconds / ours.seconds;
    println!(
        "{work:34} {ours:20} {peer:13} {theirs:20} {ratio:6.1} times as fast {}",
        against(ratio >= target, &format!("{target}"))
    );
}

pub fn against(is_met: bool, target: &str) -> String {
    format!("(target {target}: {})", if is_met { "met" } else { "MISSED" })
}
