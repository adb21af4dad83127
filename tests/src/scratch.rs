//! Crates that a test generates and builds, for what a build script cannot show.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use expressgen::{Generator, Package};

/// A generated crate below Cargo's folder for tests' files.
pub struct ScratchCrate {
    name: String,
    folder: PathBuf,
    /// Shared by all such crates, so that the runtime is built once.
    build_folder: PathBuf,
}

impl ScratchCrate {
    /// `parent` is `CARGO_TARGET_TMPDIR`, which only an integration test is told.
    pub fn new(parent: &str, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            folder: Path::new(parent).join(name),
            build_folder: Path::new(parent).join("build"),
        }
    }

    /// Writes the crate's own files.
    pub fn generate(&self, generator: &Generator) {
        let runtime = Path::new("../runtime")
            .canonicalize()
            .expect("the runtime is next door");
        let package = Package::new(&self.name, &self.folder).runtime(runtime.to_string_lossy());
        let output = generator.generate(&package).expect("the schemas are valid");
        output.write().expect("the folder can be written");
        fs::copy("../Cargo.lock", self.folder.join("Cargo.lock")).expect("there is a lock file");
    }

    /// Writes a file in the crate, and gives its path. An unchanged file is left alone, so that
    /// Cargo does not build it again.
    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.folder.join(name);
        if !fs::read_to_string(&path).is_ok_and(|old| old == text) {
            let folder = path.parent().expect("the file is in the crate");
            fs::create_dir_all(folder).expect("the folder can be made");
            fs::write(&path, text).expect("the file can be written");
        }
        path
    }

    /// Runs Cargo with these words.
    pub fn cargo(&self, arguments: &str) -> Output {
        Command::new(env!("CARGO"))
            .current_dir(&self.folder)
            .args(arguments.split(' '))
            .args(["--offline", "--quiet", "--message-format", "short"])
            .env("CARGO_TARGET_DIR", &self.build_folder)
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .output()
            .expect("Cargo runs")
    }

    /// Runs a program that uses the crate, and gives what it prints.
    pub fn run(&self, program: &str) -> String {
        let example = format!("{}_program", self.name);
        self.write(&format!("examples/{example}.rs"), program);
        let output = self.cargo(&format!("run --example {example}"));
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).expect("the program prints text")
    }
}
