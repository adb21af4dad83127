//! The take-off beside ifcfast and IfcOpenShell, in processor time.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{Comparison, Measured, against, medians, once};
use crate::{cargo, python};

const MODELS: [&str; 4] = [
    "archicad20-fzk-haus",
    "revit2011-duplex",
    "tekla2019-mini-project",
    "revit2023-steel",
];
const IFCFAST: &str =
    "import sys, ifcfast; ifcfast.open(sys.argv[1], use_cache=False, write_cache=False).mesh_qto()";

impl Bench {
    pub(super) fn takeoff(&self) -> Result<()> {
        let has_ifcfast = python::has("ifcfast", "comparing with it needs `pip install ifcfast`");
        for model in MODELS {
            let [file, larger] = [self.scaled_model(model, 10)?, self.scaled_model(model, 40)?];
            let [own, on_larger] = medians([ours(&file)?, ours(&larger)?])?;
            let share = own.peak_bytes as f64 / fs::metadata(&file)?.len() as f64;
            let growth = on_larger.processor_seconds / own.processor_seconds;
            println!(
                "{model} x10: memory {share:.1} times the file{}; x40 takes {growth:.1} times as long{}",
                against(share < 4.0, 4.0),
                against(growth < 5.0, 5.0)
            );
            if has_ifcfast {
                let mut peer = Command::new("python3");
                peer.args(["-c", IFCFAST]).arg(&file);
                let [beside, theirs] = medians([ours(&file)?, peer])?;
                compare(beside, "ifcfast", theirs, 2.0);
            }
        }
        Ok(())
    }

    pub(super) fn takeoff_beside_ifcopenshell(&self) -> Result<()> {
        if !python::has_ifcopenshell("this part") {
            return Ok(());
        }
        for model in MODELS {
            let file = self.scaled_model(model, 10)?;
            let [own] = medians([ours(&file)?])?;
            let theirs = once(python::script(&self.0.join("tools/peer_volumes.py")).arg(&file))?;
            println!("{model} x10");
            compare(own, "IfcOpenShell", theirs, 50.0);
        }
        Ok(())
    }

    fn scaled_model(&self, model: &str, copies: usize) -> Result<PathBuf> {
        self.copies(&self.0.join(format!("corpus/models/{model}.ifc")), copies)
    }
}

fn ours(file: &Path) -> Result<Command> {
    let mut command = Command::new(cargo::build_optimised("ifc-tools")?);
    command.arg("takeoff").arg(file);
    Ok(command)
}

fn compare(own: Measured, peer: &str, theirs: Measured, target: f64) {
    Comparison::new("  processor time", own.of_processor())
        .with(peer, theirs.of_processor())
        .target(target)
        .print();
}
