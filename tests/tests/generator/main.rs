//! The generator, as a build script calls it.

mod documentation;
mod front_end;
mod options;
mod output;

use std::fs;
use std::path::PathBuf;

use expressgen::{Generator, Package};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn schema(&self, content: impl AsRef<[u8]>) -> Generator {
        Generator::new().schema(self.file("s.exp", content))
    }

    /// The errors, or else the warnings, as a user sees them.
    fn report(&self, generator: Generator) -> String {
        let text = match generator.check() {
            Ok(report) => report
                .warnings
                .iter()
                .map(|warning| format!("{warning}\n\n"))
                .collect(),
            Err(error) => error.to_string(),
        };
        text.replace(&*self.path("").to_string_lossy(), "")
    }
}

/// All generated files of the schemas' modules, joined.
fn code(generator: Generator) -> String {
    let output = generator
        .generate(&Package::new("test", "unwritten"))
        .unwrap();
    output
        .files()
        .filter(|(path, _)| path.starts_with("src/"))
        .map(|(_, text)| text)
        .collect()
}

const SMALL: &str = "SCHEMA s;\n-- Größe\u{a0}in €\nENTITY a;\n  x : REAL;\nWHERE\n  w : x >\n 0;\nEND_ENTITY;\nEND_SCHEMA;\n";
