//! The Python packages, beside IfcOpenShell. Each time includes starting Python.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use expressgen::Package;

use super::Bench;
use super::measure::{Comparison, against, medians};
use crate::cargo::{self, Profile};
use crate::python::{self, Installed};
use crate::root;

const RECIPES: [&str; 6] = [
    "element-properties",
    "elements",
    "profiles",
    "properties",
    "storeys",
    "widths",
];

impl Bench {
    pub(super) fn packages(&self) -> Result<()> {
        if !python::has_ifcopenshell("this part") {
            return Ok(());
        }
        let materials = Installed::ifc_materials(Profile::Release)?;
        let [with, without] =
            medians(["import ifc_materials", "pass"].map(|it| running(materials.python(), it)))?;
        let milliseconds = (with.seconds - without.seconds) * 1e3;
        println!(
            "importing takes {milliseconds:.1} ms{}",
            against(milliseconds < 50.0, 50.0)
        );

        let file = self.copies(&self.0.join("corpus/models/revit2011-duplex.ifc"), 10)?;
        let opening = |python, module| {
            running(
                python,
                &format!("import sys, {module}; {module}.open(sys.argv[1])"),
            )
        };
        let openers = [
            opening(materials.python(), "ifc_materials"),
            opening(Command::new("python3"), "ifcopenshell"),
        ];
        compare("open", openers, &file, 8.0)?;
        for name in RECIPES {
            let namesake = python::script(&self.0.join(format!("tools/peer-recipes/{name}.py")));
            compare(name, [materials.recipe(name), namesake], &file, 5.0)?;
        }
        let validating = running(
            self.official_package()?.python(),
            "import sys, ifc; ifc.open(sys.argv[1]).validate()",
        );
        let verdicts = python::script(&self.0.join("tools/peer_verdicts.py"));
        compare("validate", [validating, verdicts], &file, 300.0)
    }

    fn official_package(&self) -> Result<Installed> {
        let folder = cargo::scratch("ifc-python")?;
        let package = Package::new("ifc", &folder)
            .runtime(root().join("runtime").to_string_lossy())
            .python(true);
        self.official_generator().generate(&package)?.write()?;
        fs::copy(
            root().join("tools/python/Cargo.lock"),
            folder.join("python/Cargo.lock"),
        )?;
        Installed::from(&folder, Profile::Release)
    }
}

fn running(mut python: Command, code: &str) -> Command {
    python.args(["-c", code]);
    python
}

fn compare(work: &str, mut commands: [Command; 2], file: &Path, target: f64) -> Result<()> {
    for command in &mut commands {
        // Containers often set this, and each `print` is then a call of the system.
        command.arg(file).env_remove("PYTHONUNBUFFERED");
    }
    let [own, theirs] = medians(commands)?;
    Comparison::new(format!("{work}, duplex x10"), own)
        .with("IfcOpenShell", theirs)
        .target(target)
        .print();
    Ok(())
}
