//! What makes a crate a Python package. The classes themselves are handwritten, in `python/`.

mod functions;
mod project;
mod stubs;

use std::collections::BTreeMap;

pub use self::project::files as project_files;
use self::stubs::Stubs;
use crate::ir::{Schema, Type};
use crate::pipeline::Compiled;
use crate::view::{Version, Views};

const CARRIED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/python_files.rs"));

/// The line of the native module's stub that stands for the overloads of `by_type`.
const OVERLOADS: &str = "    # An overload for each entity's name\n";

/// The files that follow from the schemas, for a package whose module is called `module`.
///
/// Each of `extended` also has the methods of the class `_tools.{entity}Methods`.
pub fn sources(compiled: &Compiled, module: &str, extended: &[&str]) -> BTreeMap<String, String> {
    let declared = views_of(&compiled.schemas);
    let whole = (!compiled.wholes.is_empty()).then(|| views_of(&compiled.wholes));
    let functions = functions::all(&declared);
    let stubs = Stubs {
        views: whole.as_ref().unwrap_or(&declared),
        declared: &declared,
        functions: &functions,
        extended,
    };
    let native = carried("package/_native.pyi").replace(OVERLOADS, &stubs.overloads());
    BTreeMap::from([
        ("src/functions.rs".to_owned(), functions::table(&functions)),
        (format!("{module}/_native.pyi"), native),
        (
            format!("{module}/entities.py"),
            carried("package/entities.py"),
        ),
        (format!("{module}/entities.pyi"), stubs.entities()),
        (format!("{module}/py.typed"), String::new()),
    ])
}

fn views_of(schemas: &[Schema]) -> Views<'_> {
    let version = |schema| Version {
        schema,
        emits: &|_: &Type| true,
        referring: &[],
    };
    Views::new(schemas.iter().map(version).collect())
}

fn carried(name: &str) -> String {
    let (_, text) = CARRIED
        .iter()
        .find(|it| it.0 == name)
        .expect("the build script lists it");
    // The generator may have been built from a checkout with Windows' line ends.
    text.replace("\r\n", "\n")
}

/// The names that Python keeps.
const KEYWORDS: [&str; 35] = [
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue",
    "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import",
    "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while",
    "with", "yield",
];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}
