//! The crate to generate, and where it gets the runtime from.

use std::path::{self, Component, Path, PathBuf};

use toml_writer::ToTomlValue;

use crate::emit::python;
use crate::{Error, Result};

const RUNTIME_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// Names that Cargo keeps for its own folders, or that generated code needs for other crates.
const RESERVED_NAMES: [&str; 8] = [
    "build",
    "core",
    "deps",
    "examples",
    "expressgen_runtime",
    "incremental",
    "serde",
    "std",
];

/// A crate for [`Generator::generate`](crate::Generator::generate) to write.
///
/// ```
/// # use expressgen_build as expressgen;
/// let package = expressgen::Package::new("lending", "crates/lending")
///     .version("1.2.0")
///     .license("MIT OR Apache-2.0")
///     .repository("https://example.org/lending")
///     .description("Loans and books of a library");
/// ```
#[derive(Clone, Debug)]
pub struct Package {
    pub(crate) name: String,
    pub(crate) folder: PathBuf,
    pub(crate) is_workspace_member: bool,
    pub(crate) version: String,
    pub(crate) description: Option<String>,
    pub(crate) license: Option<String>,
    pub(crate) repository: Option<String>,
    pub(crate) runtime: Option<String>,
    pub(crate) is_for_python: bool,
}

impl Package {
    /// A stand-alone crate called `name` in `folder`, with its own copy of the runtime.
    pub fn new(name: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        Self {
            name: name.into(),
            folder: folder.into(),
            is_workspace_member: false,
            version: "0.1.0".to_owned(),
            description: None,
            license: None,
            repository: None,
            runtime: None,
            is_for_python: false,
        }
    }

    /// Depends on the runtime at a path, a git URL or a version, in place of a copy.
    /// A URL may end in `#` and a revision.
    pub fn runtime(mut self, location: impl Into<String>) -> Self {
        self.runtime = Some(location.into());
        self
    }

    /// Makes the crate a member of the workspace around it, where it would be a workspace of its own.
    pub fn workspace_member(mut self, is_workspace_member: bool) -> Self {
        self.is_workspace_member = is_workspace_member;
        self
    }

    /// Adds what `pip install` needs to make the crate a Python package of the same name.
    pub fn python(mut self, is_for_python: bool) -> Self {
        self.is_for_python = is_for_python;
        self
    }

    /// The crate's version, in place of 0.1.0.
    pub fn version(mut self, version: impl Into<String>) -> Self {
        self.version = version.into();
        self
    }

    /// The crate's description, in place of one that lists its schemas.
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.description = Some(description.into());
        self
    }

    /// The crate's licence, as an SPDX expression. Without this, the manifest names none.
    pub fn license(mut self, license: impl Into<String>) -> Self {
        self.license = Some(license.into());
        self
    }

    /// The URL of the crate's repository.
    pub fn repository(mut self, url: impl Into<String>) -> Self {
        self.repository = Some(url.into());
        self
    }

    /// The name by which Rust code knows the crate.
    pub(crate) fn library(&self) -> String {
        self.name.replace('-', "_").to_ascii_lowercase()
    }

    /// A crate that is to be published or to join a workspace stays a single one.
    pub(crate) fn may_have_subcrates(&self) -> bool {
        let has_local_runtime = self.runtime.as_ref().is_none_or(|it| is_crate(it));
        has_local_runtime && !self.is_workspace_member
    }

    /// A copy of the runtime is named for the crate, so that two such crates can meet in one build.
    pub(crate) fn runtime_name(&self) -> String {
        match self.runtime {
            Some(_) => "expressgen-runtime".to_owned(),
            None => format!("{}-runtime", self.name),
        }
    }

    /// Refuses what Cargo would.
    pub(crate) fn check(&self) -> Result<()> {
        let library = self.library();
        let is_usable = library.is_ascii()
            && library.starts_with(char::is_alphabetic)
            && !RESERVED_NAMES.contains(&library.as_str())
            && syn::parse_str::<syn::Ident>(&library).is_ok_and(|it| it == library);
        if !is_usable {
            return Err(Error::Usage(format!(
                "{:?} cannot name a crate: use letters, digits and `-`, start with a letter, and \
                 avoid the names that Rust and Cargo keep",
                self.name
            )));
        }
        if self.is_for_python && python::is_keyword(&library) {
            return Err(Error::Usage(format!(
                "{library:?} cannot name a Python package, since Python keeps that word"
            )));
        }
        if let Err(error) = semver::Version::parse(&self.version) {
            return Err(Error::Usage(format!(
                "{:?} is no version, such as 1.2.0: {error}",
                self.version
            )));
        }
        Ok(())
    }

    /// The content of the runtime's entry among the dependencies, for a manifest from which
    /// `way_back` leads to the crate's folder.
    pub(crate) fn runtime_dependency(&self, way_back: &str) -> Result<String> {
        let Some(location) = &self.runtime else {
            return Ok(format!(
                r#"package = "{}", path = "{way_back}runtime""#,
                self.runtime_name()
            ));
        };
        if location.contains("://") {
            return Ok(match location.split_once('#') {
                Some((url, revision)) => {
                    format!(
                        "git = {}, rev = {}",
                        url.to_toml_value(),
                        revision.to_toml_value()
                    )
                }
                None => format!("git = {}", location.to_toml_value()),
            });
        }
        if is_crate(location) {
            let path = Path::new(way_back).join(self.path_to(Path::new(location))?);
            let path = path.to_string_lossy().replace('\\', "/");
            return Ok(format!("path = {}", path.to_toml_value()));
        }
        let number = location.trim_start_matches(['=', '^', '~']);
        if number.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(format!("version = {}", location.to_toml_value()));
        }
        Err(Error::Usage(format!(
            "the runtime {location:?} is no folder with a Cargo.toml, no git URL and no version"
        )))
    }

    /// `target` as the crate's manifest must give it.
    fn path_to(&self, target: &Path) -> Result<PathBuf> {
        if target.is_absolute() {
            return Ok(target.to_owned());
        }
        let target = target.canonicalize().map_err(Error::io(target))?;
        let folder = self
            .folder
            .canonicalize()
            .or_else(|_| path::absolute(&self.folder))
            .map_err(Error::io(&self.folder))?;
        // No path leads back out of a `..` in a folder that does not exist yet.
        if folder.components().any(|part| part == Component::ParentDir) {
            return Ok(target);
        }
        Ok(pathdiff::diff_paths(&target, folder).unwrap_or(target))
    }

    /// The copy of the runtime, if the crate has one.
    pub(crate) fn runtime_files(&self) -> Vec<(String, String)> {
        if self.runtime.is_some() {
            return Vec::new();
        }
        let mut files = Vec::new();
        for &(path, text) in RUNTIME_FILES {
            // The generator may have been built from a checkout with Windows' line ends.
            let mut text = text.replace("\r\n", "\n");
            if path == "Cargo.toml" {
                let own_name = format!("\"{}\"", self.runtime_name());
                text = text.replacen("\"expressgen-runtime\"", &own_name, 1);
            }
            files.push((format!("runtime/{path}"), text));
        }
        files
    }
}

fn is_crate(location: &str) -> bool {
    Path::new(location).join("Cargo.toml").is_file()
}
