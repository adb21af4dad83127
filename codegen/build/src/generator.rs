//! The builder that users call.

use std::path::{Path, PathBuf};

use crate::emit::{self, Layout};
use crate::ir::Schema;
use crate::pipeline::{Compiled, Inputs, on_deep_stack};
use crate::{Error, Output, Package, Report, Result};

/// Compiles EXPRESS schemas to Rust.
///
/// ```no_run
/// # use expressgen_build as expressgen;
/// // In a build script:
/// expressgen::Generator::new().schema("library.exp").build()?;
/// # Ok::<(), expressgen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Generator {
    inputs: Inputs,
    serde: bool,
}

/// Saying what to compile.
impl Generator {
    /// A generator with no input yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an EXPRESS file. Each schema in it gets a module.
    pub fn schema(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.schemas.push(path.into());
        self
    }

    /// Adds a folder in which to look for the schemas that USE and REFERENCE name.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.includes.push(folder.into());
        self
    }

    /// Adds an EXPRESS file whose functions, rules and types join each schema.
    pub fn rules(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.rules.push(path.into());
        self
    }

    /// Adds a folder of Markdown pages, each named for a declaration, to put in the rustdoc.
    pub fn docs(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.docs.push(folder.into());
        self
    }

    /// Adds a concept template, or a folder of them. Each gets a typed query in the schemas that
    /// it fits.
    pub fn concepts(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.concepts.push(path.into());
        self
    }

    /// Adds a file of maps between the schemas, or a folder of `.xpx` files. They say how a model
    /// migrates where names alone do not.
    pub fn maps(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.maps.push(path.into());
        self
    }

    /// Adds the usage rules, errata, maps and concept templates that expressgen carries for a family of
    /// schemas: `ifc` or `step`. Each joins the schemas that it fits.
    ///
    /// ```
    /// # use expressgen_build as expressgen;
    /// let generator = expressgen::Generator::new().schema("IFC4.exp").preset("ifc");
    /// ```
    pub fn preset(mut self, name: impl Into<String>) -> Self {
        self.inputs.presets.push(name.into());
        self
    }

    /// Emits Rust types only for these entities and what they need. Whole files are still read
    /// and validated.
    ///
    /// ```
    /// # use expressgen_build as expressgen;
    /// let generator = expressgen::Generator::new().schema("IFC4.exp").only(["IfcWall", "IfcSlab"]);
    /// ```
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.inputs.only.extend(names.into_iter().map(Into::into));
        self
    }

    /// Makes [`build`](Self::build) derive serde's traits. A generated crate has a feature for that.
    pub fn serde(self, serde: bool) -> Self {
        Self { serde, ..self }
    }
}

/// Compiling it.
impl Generator {
    /// Parses the files, and resolves no names.
    pub fn check_syntax(&self) -> Result<()> {
        on_deep_stack(|| self.inputs.check_syntax())
    }

    /// Parses and resolves everything, and emits nothing.
    pub fn check(&self) -> Result<Report> {
        on_deep_stack(|| self.inputs.compile().map(Report::new))
    }

    /// The files of a crate, for [`Output::write`] to write.
    ///
    /// ```no_run
    /// # use expressgen_build as expressgen;
    /// use expressgen::{Generator, Package};
    ///
    /// let package = Package::new("ifc", "crates/ifc");
    /// Generator::new().schema("IFC4.exp").generate(&package)?.write()?;
    /// # Ok::<(), expressgen::Error>(())
    /// ```
    pub fn generate(&self, package: &Package) -> Result<Output> {
        package.check()?;
        let runtime = package.runtime_dependency("")?;
        let runtime_below = package.runtime_dependency("../../")?;
        on_deep_stack(|| {
            let compiled = self.compile()?;
            let layout = Layout::Crate {
                package,
                runtime: &runtime,
                runtime_below: &runtime_below,
            };
            let mut files = emit::files(&compiled, layout, &self.inputs.only);
            files.extend(package.runtime_files());
            if package.is_for_python {
                files.extend(emit::python::project_files(&compiled, package)?);
            }
            Ok(Output::new(
                &package.folder,
                files,
                &["src", "crates", "runtime", "python", "pyproject.toml"],
                compiled.warnings,
            ))
        })
    }

    /// For a build script: writes a module for each schema into `OUT_DIR`, passes warnings on,
    /// and tells Cargo which files to watch. The crate depends on `expressgen-runtime`, and has
    /// this line:
    ///
    /// ```text
    /// include!(concat!(env!("OUT_DIR"), "/expressgen/mod.rs"));
    /// ```
    pub fn build(&self) -> Result<()> {
        let Some(out_dir) = std::env::var_os("OUT_DIR") else {
            return Err(Error::Usage(
                "OUT_DIR is not set; `build` is for build scripts".into(),
            ));
        };
        for path in self.inputs.paths() {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        let output = on_deep_stack(|| {
            let compiled = self.compile()?;
            let files = emit::files(
                &compiled,
                Layout::Included { serde: self.serde },
                &self.inputs.only,
            );
            let folder = Path::new(&out_dir).join("expressgen");
            Ok(Output::new(&folder, files, &[""], compiled.warnings))
        })?;
        for warning in output.warnings() {
            let path = warning.path.display();
            println!(
                "cargo::warning={path}:{}: {}",
                warning.line, warning.message
            );
        }
        output.write()?;
        Ok(())
    }

    /// The stubs and the table of functions, for a Python package in `folder` that is otherwise
    /// handwritten. Each of `extended` has more methods there.
    #[doc(hidden)]
    pub fn python_sources(&self, folder: &Path, module: &str, extended: &[&str]) -> Result<Output> {
        on_deep_stack(|| {
            let compiled = self.compile()?;
            let files = emit::python::sources(&compiled, module, extended);
            Ok(Output::new(folder, files, &[], compiled.warnings))
        })
    }

    #[doc(hidden)]
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Compiles the inputs, and checks that they can be emitted together.
    fn compile(&self) -> Result<Compiled> {
        let compiled = self.inputs.compile()?;
        let schemas = &compiled.schemas;
        for (position, schema) in schemas.iter().enumerate() {
            let name = &schema.head.name;
            if schemas[..position]
                .iter()
                .any(|it| it.head.name.eq_ignore_ascii_case(name))
            {
                return Err(Error::Usage(format!(
                    "two schemas are called {name}, and one crate can hold only one of them"
                )));
            }
        }
        for name in &self.inputs.only {
            if schemas
                .iter()
                .all(|schema| schema.find_named(name).is_none())
            {
                let known = schemas.iter().flat_map(Schema::type_names);
                return Err(Error::unknown_entity(name, known));
            }
        }
        Ok(compiled)
    }
}
