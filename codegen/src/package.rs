//! The crate to generate, and where it gets the runtime from.

use std::path::{self, Path, PathBuf};

use crate::{Error, Result};

const RUNTIME_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// A crate for [`Generator::generate`](crate::Generator::generate) to write.
#[derive(Clone, Debug)]
pub struct Package {
    pub(crate) name: String,
    pub(crate) folder: PathBuf,
    pub(crate) is_workspace_member: bool,
    runtime: Option<String>,
}

impl Package {
    /// A stand-alone crate called `name` in `folder`, with its own copy of the runtime.
    pub fn new(name: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        Self { name: name.into(), folder: folder.into(), is_workspace_member: false, runtime: None }
    }

    /// Depends on the runtime at a path, a git URL or a version, in place of a copy.
    /// A URL may end in `#` and a revision.
    pub fn runtime(self, location: impl Into<String>) -> Self {
        Self { runtime: Some(location.into()), ..self }
    }

    /// Makes the crate a member of the workspace around it, where it would be a workspace of its own.
    pub fn workspace_member(self, is_workspace_member: bool) -> Self {
        Self { is_workspace_member, ..self }
    }

    /// The name by which Rust code knows the crate.
    pub(crate) fn library(&self) -> String {
        self.name.replace('-', "_").to_ascii_lowercase()
    }

    pub(crate) fn check_name(&self) -> Result<()> {
        let library = self.library();
        let is_reserved =
            ["build", "core", "deps", "examples", "expressgen_runtime", "incremental", "serde", "std"]
                .contains(&&*library);
        if is_reserved
            || !library.is_ascii()
            || !library.starts_with(char::is_alphabetic)
            || !syn::parse_str::<syn::Ident>(&library).is_ok_and(|it| it == library)
        {
            let rule = "use letters, digits and `-`, start with a letter, and avoid the names that Rust and Cargo keep";
            return Err(Error::Usage(format!("{:?} cannot name a crate: {rule}", self.name)));
        }
        Ok(())
    }

    /// The content of the runtime's entry among the dependencies.
    pub(crate) fn runtime_dependency(&self) -> Result<String> {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        let Some(location) = &self.runtime else {
            return Ok(format!(r#"package = "{}-runtime", path = "runtime""#, self.name));
        };
        if location.contains("://") {
            return Ok(match location.split_once('#') {
                Some((url, revision)) => format!("git = {}, rev = {}", quoted(url), quoted(revision)),
                None => format!("git = {}", quoted(location)),
            });
        }
        let folder = Path::new(location);
        if folder.join("Cargo.toml").is_file() {
            let path = if folder.is_absolute() { folder.to_owned() } else { relative(folder, &self.folder)? };
            Ok(format!("path = {}", quoted(&path.to_string_lossy().replace('\\', "/"))))
        } else if location.trim_start_matches(['=', '^', '~']).starts_with(|c: char| c.is_ascii_digit()) {
            Ok(format!("version = {}", quoted(location)))
        } else {
            Err(Error::Usage(format!(
                "the runtime {location:?} is no folder with a Cargo.toml, no git URL and no version"
            )))
        }
    }

    /// The copy of the runtime, if the crate has one. It is named for the crate, so that two such crates can meet in one build.
    pub(crate) fn runtime_files(&self) -> impl Iterator<Item = (String, String)> {
        let files = RUNTIME_FILES.iter().filter(|_| self.runtime.is_none());
        files.map(|&(path, text)| {
            let renamed =
                || text.replacen("\"expressgen-runtime\"", &format!("\"{}-runtime\"", self.name), 1);
            (format!("runtime/{path}"), if path == "Cargo.toml" { renamed() } else { text.to_owned() })
        })
    }
}

fn relative(target: &Path, from: &Path) -> Result<PathBuf> {
    let (target, from) = (
        target.canonicalize().map_err(Error::io(target))?,
        from.canonicalize().or_else(|_| path::absolute(from)).map_err(Error::io(from))?,
    );
    let is_plain = from.components().all(|part| part != path::Component::ParentDir);
    Ok(pathdiff::diff_paths(&target, from).filter(|_| is_plain).unwrap_or(target))
}
