//! How loops of edits, and migrations of long lists, grow with the model.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{self, Measured, against, medians_of};
use crate::cargo::{self, Profile};
use crate::python::printed;
use crate::versions::VERSIONS;

const SIZES: [u32; 3] = [1_000, 10_000, 100_000];
const ROUNDS: usize = 5;

/// Each loop of `programs/edit_loops.rs`, with what it does.
const LOOPS: [(&str, &str); 14] = [
    ("units", "Units::of"),
    ("property", "set_material_property, twice"),
    ("layer_set", "add_layer_set"),
    ("assign", "assign_material, out of one association"),
    ("assign_all", "one assign_material of all walls"),
    ("merge", "merge_materials, all into one"),
    ("element", "set_property, out of one shared set"),
    ("classify", "classify"),
    ("put_in", "put_in, all into one storey"),
    ("type", "assign_type"),
    ("read", "storey and properties, in a cycle of parts"),
    ("lossy", "migrate a list that loses its members"),
    ("sets", "upgrade the sets of one element"),
    ("quantities", "upgrade the quantities of one set"),
];

impl Bench {
    pub(super) fn growth(&self) -> Result<()> {
        let schemas = VERSIONS
            .iter()
            .map(|it| self.schema(&format!("ifc/{}", it.official)));
        cargo::generate("ifc", &cargo::generator(schemas).preset("ifc"))?;
        let program = cargo::build_program("ifc", "edit_loops", Profile::Release)?;
        println!(
            "{:42}{:>20}{:>20}{:>20}",
            "N calls on N elements", SIZES[0], SIZES[1], SIZES[2]
        );
        for (name, work) in LOOPS {
            let [small, medium, large] = SIZES.map(|size| {
                let program = &program;
                move || run(program, name, size)
            });
            let runs = medians_of(ROUNDS, [&small, &medium, &large])?;
            let worst = |of: fn(&Measured) -> f64| {
                (of(&runs[1]) / of(&runs[0])).max(of(&runs[2]) / of(&runs[1]))
            };
            let time = worst(|it| it.seconds);
            let memory = worst(|it| it.peak_bytes as f64);
            println!(
                "{work:42}{:>20}{:>20}{:>20}  time x{time:.1}{}, memory x{memory:.1}{}",
                runs[0],
                runs[1],
                runs[2],
                against(time <= 15.0, 15.0),
                against(memory <= 12.0, 12.0)
            );
        }
        Ok(())
    }
}

/// The time of the calls alone, and the memory of the whole process.
fn run(program: &Path, name: &str, size: u32) -> Result<Measured> {
    let mut command = Command::new(program);
    command.args([name, &size.to_string()]);
    Ok(Measured {
        seconds: printed(&mut command)?.trim().parse()?,
        ..measure::once(&mut command)?
    })
}
