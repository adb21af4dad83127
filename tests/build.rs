//! Compiles the schema of each language feature, for the tests to run.

use std::fs;

use expressgen::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=fixtures/features");
    let mut paths = fs::read_dir("fixtures/features")?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.is_file());
    paths.sort();
    Ok(paths
        .into_iter()
        .fold(Generator::new(), Generator::schema)
        .schema("fixtures/versions/depot.exp")
        .maps("fixtures/versions")
        .include("fixtures/features/modules")
        .concepts("fixtures/concepts")
        .serde(true)
        .build()?)
}
