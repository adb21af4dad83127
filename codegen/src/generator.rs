//! The builder, and the pipeline behind it: parse, resolve, emit, write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::concept::{self, Query};
use crate::diagnostic::{Notes, nearest};
use crate::emit::{self, Module};
use crate::ir::{AlgorithmKind, Schema};
use crate::load::Library;
use crate::source::Sources;
use crate::{Diagnostic, Error, Output, Package, Result, docs, resolve};

/// Compiles EXPRESS schemas to Rust.
///
/// ```no_run
/// // In a build script:
/// expressgen::Generator::new().schema("library.exp").build()?;
/// # Ok::<(), expressgen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Generator {
    schemas: Vec<PathBuf>,
    includes: Vec<PathBuf>,
    rules: Vec<PathBuf>,
    docs: Vec<PathBuf>,
    concepts: Vec<PathBuf>,
    only: Vec<String>,
    serde: bool,
}

/// What [`Generator::check`] found in input that has no errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// What each schema holds.
    pub schemas: Vec<Summary>,
    /// Rules that cannot do what they say, and concept templates that do not fit.
    pub warnings: Vec<Diagnostic>,
}

/// How much one schema holds, with what it imports and what was added to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Its name.
    pub name: String,
    /// Its entities.
    pub entities: usize,
    /// Its defined types.
    pub types: usize,
    /// The WHERE rules of its entities and types.
    pub where_rules: usize,
    /// Its functions and procedures.
    pub functions: usize,
    /// Its global rules.
    pub global_rules: usize,
    /// The concept templates that fit it.
    pub concepts: usize,
}

/// Everything that the emitter needs.
pub(crate) struct Compiled {
    pub schemas: Vec<Schema>,
    /// For each schema.
    pub queries: Vec<Vec<Query>>,
    pub warnings: Vec<Diagnostic>,
}

impl Generator {
    /// A generator with no input yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an EXPRESS file. Each schema in it gets a module.
    pub fn schema(mut self, path: impl Into<PathBuf>) -> Self {
        self.schemas.push(path.into());
        self
    }

    /// Adds a folder in which to look for the schemas that USE and REFERENCE name.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Adds an EXPRESS file whose functions, rules and types join each schema.
    pub fn rules(mut self, path: impl Into<PathBuf>) -> Self {
        self.rules.push(path.into());
        self
    }

    /// Adds a folder of Markdown pages, each named for a declaration, to put in the rustdoc.
    pub fn docs(mut self, folder: impl Into<PathBuf>) -> Self {
        self.docs.push(folder.into());
        self
    }

    /// Adds a concept template, or a folder of them. Each gets a typed query in the schemas that it fits.
    pub fn concepts(mut self, path: impl Into<PathBuf>) -> Self {
        self.concepts.push(path.into());
        self
    }

    /// Emits Rust types only for these entities and what they need. Whole files are still read and validated.
    ///
    /// ```
    /// let generator = expressgen::Generator::new().schema("IFC4.exp").only(["IfcWall", "IfcSlab"]);
    /// ```
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.extend(names.into_iter().map(Into::into));
        self
    }

    /// Makes [`build`](Self::build) derive serde's traits. A generated crate has a feature for that.
    pub fn serde(self, serde: bool) -> Self {
        Self { serde, ..self }
    }

    /// Parses the files, and resolves no names.
    pub fn check_syntax(&self) -> Result<()> {
        on_deep_stack(|| {
            let (mut sources, mut notes) = Default::default();
            self.parse(&mut sources, &mut notes)?;
            notes.finish(&sources).map(drop)
        })
    }

    /// Parses and resolves everything, and emits nothing.
    pub fn check(&self) -> Result<Report> {
        on_deep_stack(|| {
            let Compiled { schemas, queries, warnings } = self.compile()?;
            Ok(Report {
                schemas: schemas
                    .iter()
                    .zip(&queries)
                    .map(|(schema, queries)| summary(schema, queries))
                    .collect(),
                warnings,
            })
        })
    }

    /// The files of a crate, for [`Output::write`] to write.
    ///
    /// ```no_run
    /// use expressgen::{Generator, Package};
    ///
    /// Generator::new().schema("IFC4.exp").generate(&Package::new("ifc", "crates/ifc"))?.write()?;
    /// # Ok::<(), expressgen::Error>(())
    /// ```
    pub fn generate(&self, package: &Package) -> Result<Output> {
        package.check_name()?;
        let runtime = package.runtime_dependency()?;
        self.emit(true, |modules, files, compiled| {
            let mut files: BTreeMap<_, _> =
                files.into_iter().map(|(path, text)| (format!("src/{path}"), text)).collect();
            files.insert("Cargo.toml".into(), emit::package::manifest(modules, package, &runtime));
            files.insert("src/lib.rs".into(), emit::package::library(modules));
            files.insert("src/any_model.rs".into(), emit::package::any_model(modules));
            files.insert("src/main.rs".into(), emit::package::program(package));
            files.extend(package.runtime_files());
            Ok(Output::new(
                &package.folder,
                files,
                vec!["src".into(), "runtime".into()],
                compiled.warnings.clone(),
            ))
        })
    }

    /// For a build script: writes a module for each schema into `OUT_DIR`, passes warnings on, and tells
    /// Cargo which files to watch. The crate depends on `expressgen-runtime`, and has this line:
    ///
    /// ```text
    /// include!(concat!(env!("OUT_DIR"), "/expressgen/mod.rs"));
    /// ```
    pub fn build(&self) -> Result<()> {
        let folder = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error::Usage("OUT_DIR is not set; `build` is for build scripts".into()))?;
        let inputs = [&self.schemas, &self.includes, &self.rules, &self.docs, &self.concepts];
        inputs.into_iter().flatten().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        let output = self.emit(false, |modules, mut files, compiled| {
            files.insert("mod.rs".into(), emit::package::include_root(modules));
            Ok(Output::new(
                &Path::new(&folder).join("expressgen"),
                files,
                vec![String::new()],
                compiled.warnings.clone(),
            ))
        })?;
        output
            .warnings()
            .iter()
            .for_each(|it| println!("cargo::warning={}:{}: {}", it.path.display(), it.line, it.message));
        output.write().map(drop)
    }

    fn parse(&self, sources: &mut Sources, notes: &mut Notes) -> Result<Library> {
        if self.schemas.is_empty() {
            return Err(Error::Usage("no schema was given".into()));
        }
        let mut library = Library::default();
        for path in &self.schemas {
            library.add_file(sources.read(path)?, sources, notes);
        }
        self.rules.iter().try_for_each(|path| library.add_rules(path, sources, notes))?;
        Ok(library)
    }

    /// It recurses as deeply as the input nests, so callers run it [`on_deep_stack`].
    pub(crate) fn compile(&self) -> Result<Compiled> {
        let (mut sources, mut notes) = Default::default();
        let mut library = self.parse(&mut sources, &mut notes)?;
        if !notes.has_errors() {
            library.add_imports(&self.includes, &mut sources, &mut notes)?;
        }
        let templates = concept::read(&self.concepts, &mut sources, &mut notes)?;
        let roots = if notes.has_errors() { 0..0 } else { 0..library.given };
        let mut schemas: Vec<_> =
            roots.map(|root| resolve::resolve(&library, root, &sources, &mut notes)).collect();
        let mut queries = Vec::new();
        if !notes.has_errors() {
            docs::attach(&self.docs, &mut schemas, &mut sources, &mut notes)?;
            queries.extend(schemas.iter().map(|schema| concept::compile(&templates, schema, &mut notes)));
            concept::insist_on_named_pages(&self.concepts, &queries, &sources, &mut notes);
        }
        Ok(Compiled { schemas, queries, warnings: notes.finish(&sources)? })
    }

    /// The schema of the one file, or the last of its schemas, which is the one that imports the others.
    pub(crate) fn compile_one(&self) -> Result<Schema> {
        self.compile()?.schemas.pop().ok_or_else(|| Error::Usage("the file has no schema".into()))
    }

    fn emit(
        &self,
        is_crate: bool,
        finish: impl FnOnce(&[Module], BTreeMap<String, String>, &Compiled) -> Result<Output> + Send,
    ) -> Result<Output> {
        on_deep_stack(|| {
            let compiled = self.compile()?;
            self.check_selection(&compiled.schemas)?;
            let names = emit::names::modules(&compiled.schemas);
            let options = emit::Options { is_crate, serde: self.serde, only: self.only.clone() };
            let parts = names.iter().zip(&compiled.schemas).zip(&compiled.queries);
            let modules: Vec<_> =
                parts.map(|((name, schema), queries)| Module::new(name, schema, queries, &options)).collect();
            finish(&modules, emit::modules(&modules), &compiled)
        })
    }

    fn check_selection(&self, schemas: &[Schema]) -> Result<()> {
        for (position, schema) in schemas.iter().enumerate() {
            if schemas[..position]
                .iter()
                .any(|earlier| earlier.head.name.eq_ignore_ascii_case(&schema.head.name))
            {
                return Err(Error::Usage(format!(
                    "two schemas are called {}, and one crate can hold only one of them",
                    schema.head.name
                )));
            }
        }
        match self.only.iter().find(|name| schemas.iter().all(|schema| schema.find_named(name).is_none())) {
            Some(name) => Err(unknown_name(name, schemas.iter().flat_map(Schema::type_names))),
            None => Ok(()),
        }
    }
}

pub(crate) fn unknown_name<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let hint = nearest(name, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
    Error::Usage(format!("no entity is called `{name}`{hint}"))
}

fn summary(schema: &Schema, queries: &[Query]) -> Summary {
    let rules =
        schema.entities.iter().map(|it| it.rules.len()).chain(schema.types.iter().map(|it| it.rules.len()));
    Summary {
        name: schema.head.name.clone(),
        entities: schema.entities.iter().filter(|entity| !entity.is_opaque).count(),
        types: schema.types.len(),
        where_rules: rules.sum(),
        functions: schema.algorithms.iter().filter(|it| it.kind != AlgorithmKind::Constant).count(),
        global_rules: schema.rules.len(),
        concepts: queries.len(),
    }
}

/// Runs `work`, and any parallel work inside it, on stacks that hold the deepest input that the limits allow.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    const STACK_BYTES: usize = 256 << 20;
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::Usage(format!("cannot start a thread: {error}")))?.install(work)
}
