//! The IDS check beside ifcfast and ifctester, in processor time.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::Bench;
use super::measure::{Comparison, against, medians};
use crate::{cargo, python};

/// Each peer's module, a script that checks the model `argv[1]` by `argv[2]`, and the target.
const PEERS: [(&str, &str, f64); 2] = [
    (
        "ifcfast",
        "import ifcfast; ifcfast.validate_ids(argv[2], argv[1], on_unsupported='mark')",
        10.0,
    ),
    (
        "ifctester",
        "import ifcopenshell, ifctester.ids; ifctester.ids.open(argv[2]).validate(ifcopenshell.open(argv[1]))",
        20.0,
    ),
];
const MANY: usize = 1_000;

impl Bench {
    pub(super) fn ids(&self) -> Result<()> {
        let program = cargo::build_optimised("ifc-tools")?;
        let model = self.copies(&self.0.join("corpus/models/revit2011-duplex.ifc"), 10)?;
        let delivery = self.0.join("corpus/ids/real/delivery.ids");
        let ours = |ids: &Path| {
            let mut command = Command::new(&program);
            command.arg("check").arg(&model).arg("--ids").arg(ids);
            command
        };
        for (name, script, target) in PEERS {
            if !python::has(
                name,
                &format!("comparing with it needs `pip install {name}`"),
            ) {
                continue;
            }
            let mut peer = Command::new("python3");
            peer.args(["-c", &format!("from sys import argv; {script}")])
                .args([&model, &delivery]);
            let [own, theirs] = medians([ours(&delivery), peer])?;
            Comparison::new("check duplex x10, processor time", own.of_processor())
                .with(name, theirs.of_processor())
                .target(target)
                .print();
        }
        let many = cargo::scratch("models")?.join("many.ids");
        let (text, count) = repeated(&fs::read_to_string(&delivery)?)?;
        fs::write(&many, text)?;
        let [few, all] = medians([ours(&delivery), ours(&many)])?;
        let share = few.peak_bytes as f64 / fs::metadata(&model)?.len() as f64;
        println!(
            "  peak memory: {share:.2} times the file{}",
            against(share < 4.0, 4.0)
        );
        let growth = all.processor_seconds / few.processor_seconds;
        println!(
            "{MANY} specifications in place of {count}: {all}, which is {growth:.1} times the processor time"
        );
        Ok(())
    }
}

/// The IDS with its specifications repeated up to [`MANY`], and how many it had.
fn repeated(ids: &str) -> Result<(String, usize)> {
    let (head, rest) = ids
        .split_once("<specifications>")
        .context("no specifications")?;
    let (body, tail) = rest.split_once("</specifications>").context("no end")?;
    let each = Vec::from_iter(body.trim().split_inclusive("</specification>"));
    let all = String::from_iter(each.iter().copied().cycle().take(MANY));
    Ok((
        format!("{head}<specifications>{all}</specifications>{tail}"),
        each.len(),
    ))
}
