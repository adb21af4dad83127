//! The take-off and the IDS check. Python reads their results from the JSON that the program writes.

use std::fs;
use std::path::{Path, PathBuf};

use expressgen_python::{Model, ReadError, RefusedError, raised};
use ifc_ids::Ids;
use ifc_materials::write_report;
use ifc_takeoff::{Factors, Key, Takeoff};
use ifc_tools::shared;
use pyo3::prelude::*;

/// The models' names in a report. Those from no file, or with a namesake, are numbered.
fn names_of(models: &[Bound<Model>]) -> Vec<String> {
    let mut names = Vec::new();
    for (number, model) in (1..).zip(models) {
        let file = model.get().path.as_deref().and_then(Path::file_name);
        names.push(match file.map(|it| it.display().to_string()) {
            Some(name) if names.contains(&name) => format!("{name} ({number})"),
            Some(name) => name,
            None => format!("model {number}"),
        });
    }
    names
}

/// The files that a report must not replace.
fn inputs_of(models: &[Bound<Model>], other: Option<PathBuf>) -> Vec<PathBuf> {
    models
        .iter()
        .filter_map(|it| it.get().path.clone())
        .chain(other)
        .collect()
}

fn save(path: &Path, inputs: &[PathBuf], bytes: &[u8]) -> PyResult<()> {
    write_report(
        path,
        &Vec::from_iter(inputs.iter().map(PathBuf::as_path)),
        bytes,
    )
    .map_err(raised)
}

fn unknown_ending(path: &Path, known: &str) -> PyErr {
    RefusedError::new_err(format!("{} must end in {known}", path.display()))
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> PyErr {
    ReadError::new_err(format!("{}: {cause}", path.display()))
}

fn inaccessible(path: &Path, cause: &std::io::Error) -> PyErr {
    std::io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into()
}

#[pyclass(frozen)]
pub struct Measured {
    takeoff: Takeoff,
    warnings: Vec<String>,
    inputs: Vec<PathBuf>,
}

impl Measured {
    fn render(&self, format: ifc_takeoff::Format, by: &[String]) -> PyResult<Vec<u8>> {
        let keys: Result<Vec<Key>, _> = by.iter().map(|it| it.parse()).collect();
        let known = keys.map_err(|error| RefusedError::new_err(error.to_string()))?;
        Ok(ifc_takeoff::Report::new(&self.takeoff, &known)
            .warnings(&self.warnings)
            .render(format)?)
    }
}

#[pymethods]
impl Measured {
    #[new]
    fn new(py: Python, models: Vec<Bound<Model>>, factors: Option<PathBuf>) -> PyResult<Self> {
        let table = match &factors {
            Some(path) => {
                let bytes = fs::read(path).map_err(|error| inaccessible(path, &error))?;
                Factors::parse(&bytes).map_err(|error| unreadable(path, error))?
            }
            None => Factors::default(),
        };
        let mut takeoff = Takeoff::default();
        let mut warnings = Vec::new();
        for (model, name) in models.iter().zip(names_of(&models)) {
            model.get().read_long(py, |it| {
                warnings.extend(shared::damage(it, &name));
                takeoff.append(Takeoff::of(it, &name, &table));
            });
        }
        warnings.extend(shared::unused_factors(&table, &takeoff));
        Ok(Self {
            takeoff,
            warnings,
            inputs: inputs_of(&models, factors),
        })
    }

    fn json(&self, py: Python, by: Vec<String>) -> PyResult<Vec<u8>> {
        py.detach(|| self.render(ifc_takeoff::Format::Json, &by))
    }

    fn save(&self, py: Python, path: PathBuf, by: Vec<String>) -> PyResult<()> {
        let format = shared::takeoff_format(&path)
            .ok_or_else(|| unknown_ending(&path, ".html, .xlsx, .csv or .json"))?;
        py.detach(|| save(&path, &self.inputs, &self.render(format, &by)?))
    }
}

#[pyclass(frozen)]
pub struct Checked {
    ids: Ids,
    ids_name: String,
    results: Vec<ifc_ids::Checked>,
    inputs: Vec<PathBuf>,
}

impl Checked {
    fn render(&self, format: ifc_ids::Format) -> PyResult<Vec<u8>> {
        Ok(ifc_ids::Report::new(&self.ids, &self.ids_name, &self.results).render(format)?)
    }
}

#[pymethods]
impl Checked {
    #[new]
    fn new(py: Python, models: Vec<Bound<Model>>, path: PathBuf) -> PyResult<Self> {
        let ids =
            py.detach(|| shared::read_ids(&path))
                .map_err(|error| match error.downcast_ref() {
                    Some(cause) => inaccessible(&path, cause),
                    None => unreadable(&path, error),
                })?;
        let named = models.iter().zip(names_of(&models));
        let results = named
            .map(|(model, name)| model.get().read_long(py, |it| ids.check(it, &name)))
            .collect();
        Ok(Self {
            ids,
            ids_name: path.file_name().unwrap_or_default().display().to_string(),
            results,
            inputs: inputs_of(&models, Some(path)),
        })
    }

    fn json(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| self.render(ifc_ids::Format::Json))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let format = shared::check_format(&path)
            .ok_or_else(|| unknown_ending(&path, ".html, .bcf, .xml or .json"))?;
        py.detach(|| save(&path, &self.inputs, &self.render(format)?))
    }
}
