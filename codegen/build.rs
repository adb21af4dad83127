//! Lists the runtime's sources for `include_str!`, so that an installed generator can copy them into a crate.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let here = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or(io::ErrorKind::NotFound)?);
    // `bundled` holds links, which `cargo package` follows. A checkout without links has the runtime next door.
    let (manifest, sources) = match here.join("bundled/src").is_dir() {
        true => (here.join("bundled/manifest.toml"), here.join("bundled/src")),
        false => (here.join("../runtime/Cargo.toml"), here.join("../runtime/src")),
    };
    println!("cargo::rerun-if-changed={}", sources.display());
    let mut entries = vec![entry("Cargo.toml", &manifest)];
    collect(&sources, "src", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("runtime_files.rs"), format!("&[{}]", entries.concat()))
}

fn entry(name: &str, path: &Path) -> String {
    format!("({name:?}, include_str!({path:?})),\n")
}

fn collect(folder: &Path, name: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for child in fs::read_dir(folder)? {
        let child = child?;
        let (path, name) = (child.path(), format!("{name}/{}", child.file_name().to_string_lossy()));
        if path.is_dir() {
            collect(&path, &name, entries)?;
        } else if name.ends_with(".rs") {
            entries.push(entry(&name, &path));
        }
    }
    Ok(())
}
