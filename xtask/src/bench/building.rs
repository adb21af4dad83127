//! Generating crates, and building them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use expressgen::Generator;

use super::Bench;
use super::measure::{self, Measured, against};
use crate::{cargo, root};

impl Bench {
    /// Each run writes into an empty folder.
    pub(super) fn generation(&self) -> Result<()> {
        let (program, out) = (cargo::build_own("expressgen", "cli", true)?, cargo::scratch("generation")?);
        for name in ["step/pdm", "ifc/IFC2X3_TC1", "ifc/IFC4X3_ADD2", "step/ap214e3", "step/ap242"] {
            let mut runs = Vec::new();
            let mut megabytes = 0.0;
            for run in 0..5 {
                let folder = out.join(run.to_string());
                runs.push(measure::once(
                    Command::new(&program)
                        .arg("generate")
                        .arg(self.schema(name))
                        .args(["--name", "timed", "--out"])
                        .arg(&folder),
                )?);
                let sizes = walkdir::WalkDir::new(folder.join("src"))
                    .into_iter()
                    .flatten()
                    .filter_map(|it| it.metadata().ok().filter(|it| it.is_file()));
                megabytes = sizes.map(|it| it.len()).sum::<u64>() as f64 / 1e6;
            }
            fs::remove_dir_all(&out)?;
            runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
            let (median, kilobytes) = (runs[2], fs::metadata(self.schema(name))?.len() as f64 / 1e3);
            let target =
                if name == "ifc/IFC4X3_ADD2" { against(median.seconds < 1.0, "1 s") } else { String::new() };
            let rates = format!(
                "{:.2} ms per KB of schema, {:.0} ms per MB of Rust",
                median.seconds * 1e3 / kilobytes,
                median.seconds * 1e3 / megabytes
            );
            println!("{:34} {median:20} {rates} {target}", format!("generate {name}"));
        }
        Ok(())
    }

    pub(super) fn builds(&self) -> Result<()> {
        let ours = cargo::generate("ifc4x3-bench", &Generator::new().schema(self.schema("ifc/IFC4X3_ADD2")))?;
        let peer = cargo::scratch("ruststep-bench")?;
        let manifest = "[package]\nname = \"ruststep-bench\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n\
            [dependencies]\nruststep = { version = \"=0.4.0\", features = [\"ap203\"] }\n[workspace]\n";
        fs::write(peer.join("Cargo.toml"), manifest)?;
        fs::write(peer.join("lib.rs"), "")?;
        for profile in ["dev", "release"] {
            let own = rebuild(&ours, "ifc4x3-bench", profile, &["--features", "cli"])?;
            let Ok(theirs) = rebuild(&peer, "ruststep", profile, &[])
                .inspect_err(|error| println!("not found: ruststep ({error:#})"))
            else {
                println!("{:34} {own}", format!("build IFC4X3_ADD2, {profile}"));
                continue;
            };
            measure::print(&format!("build IFC4X3_ADD2, {profile}"), own, "ruststep", theirs, 1.0);
            if profile == "dev" {
                let flags = [
                    "-p",
                    "ifc-materials",
                    "--no-default-features",
                    "--features",
                    "ifc4",
                    "--config",
                    "profile.dev.debug=true",
                ];
                measure::print(
                    "build ifc-materials, one version",
                    rebuild(root(), "ifc-materials", profile, &flags)?,
                    "ruststep",
                    theirs,
                    10.0,
                );
            }
        }
        Ok(())
    }
}

/// Builds once so that the dependencies are ready, and then times `package` alone, without incremental state.
fn rebuild(folder: &Path, package: &str, profile: &str, flags: &[&str]) -> Result<Measured> {
    let mut build = cargo::cargo("build", folder);
    measure::once(build.args(["--profile", profile]).args(flags))?;
    measure::once(cargo::cargo("clean", folder).args(["--profile", profile, "-p", package]))?;
    measure::once(&mut build)
}
