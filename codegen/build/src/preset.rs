//! Presets: rules, errata and concept templates for a family of schemas, which the generator carries.
//!
//! `schema/NAME.preset` describes one. Each of its lines is a keyword and its arguments:
//! `requires` the names that a schema of the family has, `rules` and `catalogue` a file, `concepts` and `maps` a folder, and
//! `views` a folder of handwritten Rust with the entities that it needs.

use std::path::Path;

use crate::source::{self, Sources};
use crate::{Error, Result};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/preset_files.rs"));

/// A preset whose files are among the sources.
pub struct Preset {
    pub name: String,
    /// The names that a schema must declare for the preset to fit it.
    pub requires: Vec<String>,
    pub rules: Vec<usize>,
    pub concepts: Vec<usize>,
    pub maps: Vec<usize>,
    pub extensions: Vec<Extension>,
    /// The structure of the whole schemas, for those that are partial.
    pub catalogue: Option<&'static str>,
}

/// A handwritten module for the module of views.
#[derive(Clone)]
pub struct Extension {
    /// That of its folder.
    pub name: &'static str,
    /// The path of each file within the folder, and its text.
    pub files: Vec<(&'static str, &'static str)>,
    /// The entities whose views it uses.
    pub needs: Vec<&'static str>,
}

impl Preset {
    pub fn load(name: &str, sources: &mut Sources) -> Result<Self> {
        let name = name.to_ascii_lowercase();
        let Some((_, description)) = descriptions().find(|(own, _)| *own == name) else {
            let known: Vec<_> = descriptions().map(|(name, _)| name).collect();
            return Err(Error::Usage(format!(
                "no preset is called `{name}`; there are {}",
                known.join(", ")
            )));
        };
        let mut preset = Self {
            name,
            requires: Vec::new(),
            rules: Vec::new(),
            concepts: Vec::new(),
            maps: Vec::new(),
            extensions: Vec::new(),
            catalogue: None,
        };
        for line in description.lines().filter(|line| !line.starts_with('#')) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["requires", ref names @ ..] => {
                    preset
                        .requires
                        .extend(names.iter().map(|&name| name.to_owned()));
                }
                ["rules", path] => preset.rules.extend(add_files(path, sources)),
                ["concepts", path] => preset.concepts.extend(add_files(path, sources)),
                ["catalogue", path] => {
                    preset.catalogue = FILES.iter().find(|(own, _)| *own == path).map(|it| it.1)
                }
                ["maps", path] => preset.maps.extend(add_files(path, sources)),
                ["views", folder, ref needs @ ..] => {
                    preset.extensions.push(extension(folder, needs));
                }
                _ => return Err(Error::Usage(format!("a preset cannot say {line:?}"))),
            }
        }
        Ok(preset)
    }
}

/// The name and the description of each preset.
fn descriptions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES
        .iter()
        .filter_map(|&(path, text)| Some((path.strip_suffix(".preset")?, text)))
}

/// Adds the files whose paths start so, but for any that the user has given a copy of.
fn add_files(start: &str, sources: &mut Sources) -> Vec<usize> {
    let mut files = Vec::new();
    for (path, text) in FILES.iter().filter(|(path, _)| path.starts_with(start)) {
        let text = source::decode(text.as_bytes());
        if sources.files.iter().all(|file| file.text != text) {
            files.push(sources.add(&Path::new("<preset>").join(path), text));
        }
    }
    files
}

fn extension(folder: &'static str, needs: &[&'static str]) -> Extension {
    let within =
        |&(path, text): &(&'static str, &'static str)| Some((path.strip_prefix(folder)?, text));
    Extension {
        name: folder
            .split('/')
            .rfind(|it| !it.is_empty())
            .unwrap_or(folder),
        files: FILES.iter().filter_map(within).collect(),
        needs: needs.to_vec(),
    }
}
