//! The files that `pip install` needs: `pyproject.toml`, and in `python/` a crate for the native module.

use std::collections::BTreeMap;

use quote::quote;
use toml_writer::ToTomlValue;

use super::{CARRIED, carried, sources};
use crate::emit::print::{parse, unparse};
use crate::pipeline::Compiled;
use crate::{Package, Result};

/// The entry for the runtime in the manifest of the handwritten classes.
const OWN_RUNTIME: &str = r#"path = "../runtime""#;

/// By their paths within the crate.
pub fn files(compiled: &Compiled, package: &Package) -> Result<BTreeMap<String, String>> {
    let module = package.library();
    let mut inside = sources(compiled, &module, &[]);
    inside.insert(
        format!("{module}/__init__.py"),
        carried("package/__init__.py"),
    );
    inside.insert("Cargo.toml".to_owned(), manifest(package));
    inside.insert("src/lib.rs".to_owned(), library());

    // A crate's name cannot start with `_`, so this folder is never the module's.
    let runtime = package.runtime_dependency("../../")?;
    inside.insert(
        "_classes/Cargo.toml".to_owned(),
        carried("Cargo.toml").replace(OWN_RUNTIME, &runtime),
    );
    for (name, _) in CARRIED.iter().filter(|it| it.0.starts_with("src/")) {
        inside.insert(format!("_classes/{name}"), carried(name));
    }

    let mut all: BTreeMap<_, _> = inside
        .into_iter()
        .map(|(path, text)| (format!("python/{path}"), text))
        .collect();
    all.insert("pyproject.toml".to_owned(), project(package));
    Ok(all)
}

fn project(package: &Package) -> String {
    let name = &package.name;
    let module = package.library();
    let mut about = String::new();
    for (key, value) in [
        ("description", &package.description),
        ("license", &package.license),
        ("urls.Repository", &package.repository),
    ] {
        if let Some(value) = value {
            about += &format!("{key} = {}\n", value.to_toml_value());
        }
    }
    format!(
        r#"[build-system]
requires = ["maturin>=1.9.4,<2"]
build-backend = "maturin"

[project]
name = "{name}"
dynamic = ["version"]
requires-python = ">=3.10"
{about}
[tool.maturin]
manifest-path = "python/Cargo.toml"
python-source = "python"
module-name = "{module}._native"
"#
    )
}

/// It is a workspace of its own, so that the crate around it builds without Python. Its library is
/// named for the package, since packages that share a build folder would overwrite one of one name.
fn manifest(Package { name, version, .. }: &Package) -> String {
    format!(
        r#"[package]
name = "{name}-native"
version = "{version}"
edition = "2024"
rust-version = "1.88"
publish = false

[lib]
crate-type = ["cdylib"]
test = false

[dependencies]
expressgen-python = {{ path = "_classes" }}
pyo3 = "0.30"
schemas = {{ package = "{name}", path = ".." }}

[workspace]
"#
    )
}

fn library() -> String {
    unparse(parse(quote! {
        //! The package's native module.

        #[rustfmt::skip]
        mod functions;

        use pyo3::prelude::*;

        #[pymodule]
        fn _native(module: &Bound<PyModule>) -> PyResult<()> {
            let versions = schemas::AnyModel::versions();
            expressgen_python::register(module, versions, functions::FUNCTIONS, Vec::new())
        }
    }))
}
