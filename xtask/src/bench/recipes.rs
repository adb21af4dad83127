//! The recipes that read elements, beside their namesakes for IfcOpenShell.

use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{Comparison, medians};
use crate::{cargo, python};

impl Bench {
    pub(super) fn recipes(&self) -> Result<()> {
        if !python::has_ifcopenshell("this part") {
            return Ok(());
        }
        for model in ["archicad20-fzk-haus", "revit2011-duplex"] {
            let file = self.copies(&self.0.join(format!("corpus/models/{model}.ifc")), 10)?;
            for name in ["element-properties", "storeys"] {
                let mut commands = [
                    Command::new(cargo::build_optimised("recipes")?.with_file_name(name)),
                    python::script(&self.0.join(format!("tools/peer-recipes/{name}.py"))),
                ];
                for command in &mut commands {
                    command.arg(&file);
                }
                let [own, theirs] = medians(commands)?;
                Comparison::new(format!("{name} {model} x10"), own)
                    .with("IfcOpenShell", theirs)
                    .target(20.0)
                    .print();
            }
        }
        Ok(())
    }
}
