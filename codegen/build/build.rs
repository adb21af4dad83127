//! Lists the files that an installed generator carries: the runtime's sources, which it copies
//! into crates, the Python classes, and the presets.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// A file to carry, and the name that it goes by.
struct Carried {
    name: String,
    path: PathBuf,
}

fn main() -> io::Result<()> {
    let out = folder_in("OUT_DIR")?;
    let here = folder_in("CARGO_MANIFEST_DIR")?;

    // `bundled` holds links, which `cargo package` follows. A checkout without links, as on
    // Windows, has plain files in their place, and the originals next door.
    let has_links = here.join("bundled/src").is_dir();
    let find = |link: &str, original: &str| here.join(if has_links { link } else { original });

    let mut runtime = files_under(&find("bundled/src", "../../runtime/src"), "src/")?;
    runtime.push(Carried {
        name: "Cargo.toml".to_owned(),
        path: find("bundled/manifest.toml", "../../runtime/Cargo.toml"),
    });
    fs::write(out.join("runtime_files.rs"), table(&runtime))?;

    let mut python = files_under(&find("bundled/python/src", "../../python/src"), "src/")?;
    let package = find("bundled/python/package", "../../python/package");
    python.extend(files_under(&package, "package/")?);
    python.push(Carried {
        name: "Cargo.toml".to_owned(),
        path: find("bundled/python/manifest.toml", "../../python/Cargo.toml"),
    });
    fs::write(out.join("python_files.rs"), table(&python))?;

    let presets = files_under(&find("bundled/schema", "../../schema"), "")?;
    fs::write(out.join("preset_files.rs"), table(&presets))
}

fn folder_in(variable: &str) -> io::Result<PathBuf> {
    let folder = env::var_os(variable).ok_or(io::ErrorKind::NotFound)?;
    Ok(folder.into())
}

/// The files at any depth, in a fixed order, without hidden ones. Their names start with `prefix`.
fn files_under(folder: &Path, prefix: &str) -> io::Result<Vec<Carried>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let own_name = entry.file_name().to_string_lossy().into_owned();
        if own_name.starts_with('.') {
            continue;
        }
        let name = format!("{prefix}{own_name}");
        let path = entry.path();
        if path.is_dir() {
            files.extend(files_under(&path, &format!("{name}/"))?);
        } else if is_source(&path) {
            files.push(Carried { name, path });
        }
    }
    files.sort_by(|left, right| left.name.cmp(&right.name));
    Ok(files)
}

fn is_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["exp", "md", "preset", "py", "pyi", "rs", "txt", "xpx"]
        .iter()
        .any(|it| extension == *it)
}

/// Rust for a slice of names and texts.
fn table(files: &[Carried]) -> String {
    let mut rows = String::new();
    for Carried { name, path } in files {
        rows += &format!("({name:?}, include_str!({path:?})),\n");
    }
    format!("&[{rows}]")
}
