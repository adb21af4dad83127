//! Reading and validating.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use expressgen::Generator;

use super::Bench;
use super::measure::{self, against, medians};
use crate::cargo;

const HOUSE: &str = "archicad20-fzk-haus";
/// Each model with its schema, and the copies that make about 27 MB.
const MODELS: [(&str, &str, usize); 3] = [
    (HOUSE, "IFC4_ADD2_TC1", 10),
    ("revit2011-duplex", "IFC2X3_TC1", 10),
    ("revit2023-steel", "IFC4_ADD2_TC1", 10),
];

fn command(program: impl AsRef<OsStr>, arguments: &[&dyn AsRef<OsStr>]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.iter().map(|argument| argument.as_ref()));
    command
}

impl Bench {
    fn validator(&self) -> Result<PathBuf> {
        let generator =
            Generator::new().schema(self.schema("ifc/IFC2X3_TC1")).schema(self.schema("ifc/IFC4_ADD2_TC1"));
        cargo::build_validator("ifc-bench", &generator, true)
    }

    /// The driver of the Rust peers. Some are AGPL, so it is built from a copy and only ever run.
    fn rust_peers(&self) -> Result<Option<PathBuf>> {
        let (from, copy) = (self.0.join("tools/rust-peers"), cargo::scratch("rust-peers")?);
        let build = || -> Result<()> {
            fs::create_dir_all(copy.join("src"))?;
            for file in ["Cargo.toml", "src/main.rs"].into_iter().filter(|file| !copy.join(file).exists()) {
                fs::write(copy.join(file), fs::read(from.join(file))?)?;
            }
            measure::once(cargo::cargo("build", &copy).args(["--release", "--ignore-rust-version"])).map(drop)
        };
        let outcome = build().inspect_err(|error| println!("not found: OpenBIM.rs and ifc-lite ({error:#})"));
        Ok(outcome.ok().map(|()| cargo::program("release", "rust-peers")))
    }

    fn scaled(&self, model: &str, copies: usize) -> Result<PathBuf> {
        let path = cargo::scratch("models")?.join(format!("{model}-{copies}.ifc"));
        if !path.exists() {
            let (source, partial) =
                (self.0.join(format!("corpus/models/{model}.ifc")), path.with_extension("partial"));
            measure::once(&mut command(
                "python3",
                &[&self.0.join("tools/scale_ifc.py"), &source, &copies.to_string(), &partial],
            ))?;
            fs::rename(partial, &path)?;
        }
        Ok(path)
    }

    pub(super) fn models(&self) -> Result<()> {
        let (ours, peers) = (self.validator()?, self.rust_peers()?);
        for (model, schema, copies) in MODELS {
            let schema = self.schema(&format!("ifc/{schema}"));
            for (work, copies) in [("validate", copies), ("validate", 4 * copies), ("stats", 4 * copies)] {
                let (file, title) = (self.scaled(model, copies)?, format!("{work} {model} x{copies}"));
                let mut own = command(&ours, &[&work, &file]);
                let Some(peers) = &peers else {
                    println!("{title:34} {}", medians([&mut own])?[0]);
                    continue;
                };
                let (name, target, mut peer) = match work {
                    "stats" => ("ifc-lite", 2.0, command(peers, &[&"lite-read", &file])),
                    _ => ("OpenBIM.rs", 20.0, command(peers, &[&"openbim-validate", &file, &schema])),
                };
                let [own, theirs] = medians([&mut own, &mut peer])?;
                measure::print(&title, own, name, theirs, target);
                if work == "validate" && copies == 40 {
                    let share = own.peak_bytes as f64 / size(&file)?;
                    println!(
                        "{:34} {share:.2} times the file {}",
                        "  peak memory",
                        against(share <= 3.0, "3")
                    );
                }
            }
        }
        Ok(())
    }

    pub(super) fn ifcopenshell(&self) -> Result<()> {
        if measure::once(&mut command("python3", &[&"-c", &"import ifcopenshell.express.rule_executor"]))
            .is_err()
        {
            println!("not found: IfcOpenShell (`pip install ifcopenshell pytest`)");
            return Ok(());
        }
        let ours = self.validator()?;
        for (model, _, copies) in MODELS {
            let file = self.scaled(model, copies)?;
            let mut peer = command("python3", &[&self.0.join("tools/peer_verdicts.py"), &file]);
            let [own, theirs] = medians([&mut command(&ours, &[&"validate", &file]), &mut peer])?;
            measure::print(&format!("validate {model} x{copies}"), own, "IfcOpenShell", theirs, 200.0);
        }
        Ok(())
    }

    pub(super) fn sizes(&self) -> Result<()> {
        let (ours, big, huge) = (self.validator()?, self.scaled(HOUSE, 40)?, self.scaled(HOUSE, 360)?);
        let [on_big, on_huge] =
            medians([&mut command(&ours, &[&"validate", &big]), &mut command(&ours, &[&"validate", &huge])])?;
        let ratio = (on_huge.seconds / size(&huge)?) / (on_big.seconds / size(&big)?);
        let title = format!("validate {:.0} MB", size(&huge)? / 1e6);
        println!(
            "{title:34} {on_huge:20} {ratio:.2} times the time per MB of x40 {}",
            against(ratio <= 1.3, "1.3")
        );

        let Some(peers) = self.rust_peers()? else { return Ok(()) };
        let ours = cargo::build_validator(
            "ifc4x3-bench",
            &Generator::new().schema(self.schema("ifc/IFC4X3_ADD2")),
            true,
        )?;
        let tiny = self.0.join("corpus/models/spec-wall-extruded-solid.ifc");
        let mut peer = command(peers, &[&"openbim-validate", &tiny, &self.schema("ifc/IFC4X3_ADD2")]);
        let [own, theirs] = medians([&mut command(ours, &[&"validate", &tiny]), &mut peer])?;
        measure::print("validate 3 KB", own, "OpenBIM.rs", theirs, 5.0);
        Ok(())
    }
}

fn size(file: &Path) -> Result<f64> {
    Ok(fs::metadata(file)?.len() as f64)
}
