//! Whether the preset's restatements agree with the published texts, on random geometry.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;

use super::Suite;
use super::findings::Validated;
use crate::cargo::{self, Profile};
use crate::exchange_file;
use crate::protocols::PROTOCOLS;

const FILES_PER_SCHEMA: u64 = 60;
/// The restated rule, and one that only calls the restated function.
const RULES: [&str; 2] = ["compatible_dimension", "representation_item.wr1"];
const ENTITIES: [&str; 8] = [
    "axis2_placement_3d",
    "composite_curve",
    "composite_curve_segment",
    "direction",
    "geometric_curve_set",
    "geometric_representation_context",
    "polyline",
    "shape_representation",
];

/// `restated` is the program of these schemas with the preset.
pub fn check(suite: &mut Suite, restated: &Path, schemas: Vec<PathBuf>) -> Result<()> {
    let generator = cargo::generator(schemas).only(ENTITIES);
    let published = cargo::build_validator("cad-published", &generator, Profile::Dev)?;
    let mut files = Vec::new();
    for protocol in &PROTOCOLS {
        for seed in 0..FILES_PER_SCHEMA {
            let path = cargo::scratch("restated")?.join(format!("{}-{seed}.stp", protocol.file));
            let records = Drawing::random(seed).records.concat();
            fs::write(&path, exchange_file(protocol.name, &records))?;
            files.push(path.to_string_lossy().into_owned());
        }
    }
    let wanted = verdicts(&Validated::by(&published, suite, &files, &[])?);
    let found = verdicts(&Validated::by(restated, suite, &files, &[])?);
    let mut faults: Vec<_> = wanted
        .symmetric_difference(&found)
        .map(|it| format!("{it:?}"))
        .collect();
    let mut failing = BTreeMap::new();
    for rule in RULES {
        let of_rule = wanted.iter().filter(|it| it.rule == rule);
        let count = of_rule.map(|it| &it.file).collect::<BTreeSet<_>>().len();
        if count == 0 || count == files.len() {
            faults.push(format!("{rule} comes out the same in every file"));
        }
        failing.insert(rule, count);
    }
    let count = files.len();
    let claim =
        format!("restated and published rules agree on {count} files; these fail {failing:?}");
    suite.check(claim, faults);
    Ok(())
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Verdict {
    file: String,
    rule: String,
    instance: u64,
    /// The label of a global rule's clause, and the instances that break it.
    clause: Option<(String, String)>,
}

fn verdicts(validated: &Validated) -> BTreeSet<Verdict> {
    let mut verdicts = BTreeSet::new();
    for (key, errors) in &validated.errors {
        let rule = key.rule.to_lowercase();
        for error in errors.iter().filter(|_| RULES.contains(&&*rule)) {
            let label = error.message.split(' ').next().unwrap_or_default();
            let offenders = error.message.rsplit_once("broken by ");
            verdicts.insert(Verdict {
                file: key.file.clone(),
                rule: rule.clone(),
                instance: key.instance,
                clause: offenders.map(|(_, offenders)| (label.to_owned(), offenders.to_owned())),
            });
        }
    }
    verdicts
}

/// Points, directions and curves, some of them in representations of two or three dimensions.
struct Drawing {
    dice: Rng,
    records: Vec<String>,
    /// How often something has two dimensions, out of ten.
    flatness: u32,
}

impl Drawing {
    fn random(seed: u64) -> Self {
        let mut this = Self {
            dice: Rng::with_seed(seed),
            records: Vec::new(),
            flatness: (seed % 3) as u32,
        };
        let points = this.several(|this| format!("CARTESIAN_POINT('',{})", this.vector()));
        let directions = this.several(|this| format!("DIRECTION('',{})", this.vector()));
        let placements = this.several(|this| {
            let location = this.one_of(&points);
            format!(
                "AXIS2_PLACEMENT_3D('',{location},{},$)",
                this.one_of(&directions)
            )
        });
        let lines = this.several(|this| {
            format!(
                "POLYLINE('',({},{}))",
                this.one_of(&points),
                this.one_of(&points)
            )
        });
        // A segment is a founded item, which the two published texts treat differently.
        let segments = this.several(|this| {
            format!(
                "COMPOSITE_CURVE_SEGMENT(.DISCONTINUOUS.,.T.,{})",
                this.one_of(&lines)
            )
        });
        let curves =
            this.several(|this| format!("COMPOSITE_CURVE('',({}),.F.)", this.one_of(&segments)));
        let members = [&points[..], &lines, &curves].concat();
        let sets =
            this.several(|this| format!("GEOMETRIC_CURVE_SET('',({}))", this.one_of(&members)));
        let contexts = this.several(|this| {
            format!(
                "GEOMETRIC_REPRESENTATION_CONTEXT('','',{})",
                this.dimension()
            )
        });
        let items = [members, directions, placements, sets].concat();
        this.several(|this| {
            let holds_all = this.dice.u32(..6) == 0;
            let mut held = items.clone();
            held.retain(|_| holds_all || this.dice.u32(..4) == 0);
            format!(
                "SHAPE_REPRESENTATION('',({}),{})",
                held.join(","),
                this.one_of(&contexts)
            )
        });
        this
    }

    /// Adds a few records, and gives the references to them.
    fn several(&mut self, make: impl Fn(&mut Self) -> String) -> Vec<String> {
        let mut references = Vec::new();
        for _ in 0..self.dice.usize(1..=4) {
            let reference = format!("#{}", self.records.len() + 1);
            let record = make(self);
            self.records.push(format!("{reference}={record};\n"));
            references.push(reference);
        }
        references
    }

    fn one_of(&mut self, references: &[String]) -> String {
        references[self.dice.usize(..references.len())].clone()
    }

    fn dimension(&mut self) -> usize {
        if self.dice.u32(..10) < self.flatness {
            2
        } else {
            3
        }
    }

    fn vector(&mut self) -> String {
        format!("({})", vec!["1."; self.dimension()].join(","))
    }
}
