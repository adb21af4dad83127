//! From the official schemas to `schema/catalogue.txt`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use expressgen_build::internal::{Inputs, catalogue, on_deep_stack};

use crate::root;
use crate::versions::VERSIONS;

const HEADING: &str = "\
# The structure of IFC, a standard of buildingSMART International: names, supertypes, attributes and
# types. It has none of the standard's rules, functions, expressions or remarks.
#
# A line starts with a mark for each version, which is `x` if that version has the line.
# docs/architecture.md describes the rest. `cargo xtask catalogue DIR` writes this file.
";

/// A line, and the versions that have it.
struct Line {
    text: String,
    marks: [char; VERSIONS.len()],
}

pub fn path() -> PathBuf {
    root().join("schema/catalogue.txt")
}

/// `dir` is the folder of conformance data.
pub fn merged(dir: &Path) -> Result<String> {
    let mut names = Vec::new();
    // Types come before entities, and each sort is in the order of its names.
    let mut declarations = BTreeMap::<(bool, String), Vec<Line>>::new();
    for (position, version) in VERSIONS.iter().enumerate() {
        let inputs = Inputs {
            schemas: vec![dir.join(format!("corpus/schemas/ifc/{}.exp", version.official))],
            ..Inputs::default()
        };
        let schema = on_deep_stack(|| inputs.compile()?.into_last())?;
        let text = catalogue(&schema);
        let lines: Vec<_> = text.lines().skip(1).collect();
        for own in lines.chunk_by(|_, next| next.starts_with(' ')) {
            let name = own[0].split(' ').nth(1).unwrap_or_default();
            let key = (own[0].starts_with("entity"), name.to_ascii_uppercase());
            merge(declarations.entry(key).or_default(), own, position);
        }
        names.push(schema.head.name);
    }
    let mut text = format!("{HEADING}versions {}\n", names.join(" "));
    for line in declarations.values().flatten() {
        text += &format!("{} {}\n", String::from_iter(line.marks), line.text);
    }
    Ok(text)
}

/// Marks the lines that are there already, and puts the others in their order among them.
fn merge(merged: &mut Vec<Line>, own: &[&str], version: usize) {
    let mut next = 0;
    for &text in own {
        match merged[next..].iter().position(|it| it.text == text) {
            Some(distance) => next += distance,
            None => {
                // An attribute goes below the headings of all versions.
                next = next.max(
                    merged
                        .iter()
                        .take_while(|it| !it.text.starts_with(' '))
                        .count(),
                );
                let marks = ['-'; VERSIONS.len()];
                merged.insert(
                    next,
                    Line {
                        text: text.to_owned(),
                        marks,
                    },
                );
            }
        }
        merged[next].marks[version] = 'x';
        next += 1;
    }
}
