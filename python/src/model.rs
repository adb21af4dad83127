//! The class `Model`.

use std::ffi::CString;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, RwLock};

use expressgen_runtime::support::{Source, binding};
use expressgen_runtime::view::AnyEntity;
use expressgen_runtime::{
    Error, NewInstance, ReadOptions, Ref, Severity, UntypedModel, ValidateOptions, migrate,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use pyo3::types::{PyDict, PyIterator, PyType};

use crate::error::{DamagedFileWarning, NoInstanceError, ReadError, RefusedError, raised};
use crate::guid::GuidIndex;
use crate::rows::{self, EntryRow, FindingRow};
use crate::{Entity, from_python, versions};

/// The instances of one file. `Model(schema)` is an empty one.
#[pyclass(frozen, subclass)]
pub struct Model {
    state: RwLock<State>,
    guids: Mutex<GuidIndex>,
    /// The file that it was opened from.
    #[pyo3(get)]
    pub path: Option<PathBuf>,
}

struct State {
    model: UntypedModel,
    edits: u64,
}

/// A model on its way to the constructor of whichever subclass was asked for it.
#[pyclass]
pub struct Loaded(Option<Model>);

/// What the constructor takes.
#[derive(FromPyObject)]
pub enum Origin {
    /// The name of a schema, for an empty model.
    Schema(String),
    /// A model that was read or migrated.
    Loaded(Py<Loaded>),
}

/// What `migrate` gives.
#[derive(IntoPyObject)]
struct Migration<'py> {
    model: Bound<'py, PyAny>,
    entries: Vec<EntryRow>,
    new_errors: Vec<FindingRow>,
}

/// No lock is held while Python code runs, which could ask for it again.
impl Model {
    /// Reads the model. `work` must not call into Python.
    pub fn read<T>(&self, py: Python, work: impl FnOnce(&UntypedModel) -> T) -> T {
        let state = self.state.read_py_attached(py);
        work(&state.unwrap_or_else(PoisonError::into_inner).model)
    }

    /// [`read`](Self::read) for long work, during which other threads run.
    pub fn read_long<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&UntypedModel) -> T + Send,
    ) -> T {
        py.detach(|| {
            work(
                &self
                    .state
                    .read()
                    .unwrap_or_else(PoisonError::into_inner)
                    .model,
            )
        })
    }

    /// Changes the model. `work` must not call into Python.
    pub fn edit<T>(&self, py: Python, work: impl FnOnce(&mut UntypedModel) -> T) -> T {
        let locked = self.state.write_py_attached(py);
        let mut state = locked.unwrap_or_else(PoisonError::into_inner);
        state.edits += 1;
        work(&mut state.model)
    }

    /// Changes the model while reading another.
    pub fn edit_beside<T: Send>(
        &self,
        py: Python,
        other: &Self,
        work: impl FnOnce(&mut UntypedModel, &UntypedModel) -> T + Send,
    ) -> PyResult<T> {
        // Two threads that took two locks in opposite orders would wait for each other.
        static TURN: Mutex<()> = Mutex::new(());
        if std::ptr::eq(self, other) {
            return Err(RefusedError::new_err(
                "this needs an instance of another model",
            ));
        }
        Ok(py.detach(|| {
            let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
            let source = other.state.read().unwrap_or_else(PoisonError::into_inner);
            let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
            state.edits += 1;
            work(&mut state.model, &source.model)
        }))
    }

    fn wrap<'py>(
        class: &Bound<'py, PyType>,
        model: UntypedModel,
        path: Option<PathBuf>,
    ) -> PyResult<Bound<'py, PyAny>> {
        class.call1((Loaded(Some(Self::of(model, path))),))
    }

    fn of(model: UntypedModel, path: Option<PathBuf>) -> Self {
        Self {
            state: RwLock::new(State { model, edits: 0 }),
            guids: Mutex::default(),
            path,
        }
    }
}

fn read_options(schema: Option<String>, encoding: Option<&str>) -> PyResult<ReadOptions> {
    let options = schema
        .into_iter()
        .fold(ReadOptions::default(), ReadOptions::schema);
    encoding
        .into_iter()
        .try_fold(options, ReadOptions::encoding)
        .map_err(raised)
}

fn warn_of_damage(py: Python, model: &UntypedModel, name: &str) -> PyResult<()> {
    let problems = model.problems();
    let Some(first) = problems.iter().find(|it| it.severity == Severity::Error) else {
        return Ok(());
    };
    let message = format!("{name} is damaged, and `problems()` lists where. The first is {first}");
    let text = CString::new(message.replace('\0', " "))?;
    PyErr::warn(py, &py.get_type::<DamagedFileWarning>(), &text, 1)
}

/// The name that a text or one of the package's entity classes stands for.
fn entity_name(entity: &Bound<PyAny>) -> PyResult<String> {
    match entity.cast::<PyType>() {
        Ok(class) => class.name()?.extract(),
        Err(_) => entity.extract(),
    }
}

fn entities(model: &Bound<Model>, instances: Vec<Ref>) -> Vec<Entity> {
    instances
        .into_iter()
        .map(|it| Entity::new(model, it))
        .collect()
}

#[pymethods]
impl Model {
    /// An empty model of the schema of this name.
    #[new]
    pub fn new(py: Python, schema: Origin) -> PyResult<Self> {
        match schema {
            Origin::Schema(name) => Ok(Self::of(
                binding::empty(&name, versions()).map_err(raised)?,
                None,
            )),
            Origin::Loaded(loaded) => {
                let model = loaded.try_borrow_mut(py)?.0.take();
                model.ok_or_else(|| PyTypeError::new_err("expected the name of a schema"))
            }
        }
    }

    /// Reads a file, or the one model in a zip archive. `schema` and `encoding` override the file's.
    #[classmethod]
    #[pyo3(signature = (path, *, schema = None, encoding = None))]
    fn open<'py>(
        class: &Bound<'py, PyType>,
        path: PathBuf,
        schema: Option<String>,
        encoding: Option<&str>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = class.py();
        let options = read_options(schema, encoding)?;
        let read = py.detach(|| binding::read(Source::open(&path, &options)?, versions()));
        let name = path.display().to_string();
        let model = read.map_err(|error| match error {
            Error::Io { .. } => raised(error),
            other => ReadError::new_err(format!("{name}: {other}")),
        })?;
        warn_of_damage(py, &model, &name)?;
        Self::wrap(class, model, Some(path))
    }

    /// Reads the text of a file.
    #[classmethod]
    #[pyo3(signature = (text, *, schema = None))]
    fn from_string<'py>(
        class: &Bound<'py, PyType>,
        text: String,
        schema: Option<String>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = class.py();
        let options = read_options(schema, None)?;
        let read = py.detach(|| binding::read(Source::new(text.into(), &options)?, versions()));
        let model = read.map_err(raised)?;
        warn_of_damage(py, &model, "the text")?;
        Self::wrap(class, model, None)
    }

    /// The name of the schema that it was read as.
    #[getter]
    fn schema(&self, py: Python) -> &'static str {
        self.read(py, UntypedModel::schema_name)
    }

    /// Every instance of an entity, in the order of the file.
    #[pyo3(signature = (entity, include_subtypes = true))]
    fn by_type(
        this: &Bound<Self>,
        entity: &Bound<PyAny>,
        include_subtypes: bool,
    ) -> PyResult<Vec<Entity>> {
        let name = entity_name(entity)?;
        let is_wanted =
            |it: &AnyEntity| include_subtypes || it.entity().eq_ignore_ascii_case(&name);
        let found = this.get().read(this.py(), |model| {
            Ok(model
                .instances_of(&name)?
                .filter(is_wanted)
                .map(|it| it.instance())
                .collect())
        });
        Ok(entities(this, found.map_err(raised)?))
    }

    /// The instance of this number.
    fn by_id(this: &Bound<Self>, number: u64) -> PyResult<Entity> {
        let entity = Entity::new(this, Ref::new(number));
        entity.read(this.py(), |_| ())?;
        Ok(entity)
    }

    /// The instance whose `GlobalId` this is.
    fn by_guid(this: &Bound<Self>, guid: &str) -> PyResult<Entity> {
        let Self { state, guids, .. } = this.get();
        let found = this.py().detach(|| {
            let current = state.read().unwrap_or_else(PoisonError::into_inner);
            let mut index = guids.lock().unwrap_or_else(PoisonError::into_inner);
            index.find(&current.model, current.edits, guid)
        });
        let missing = || NoInstanceError::new_err(format!("no instance has the GlobalId {guid:?}"));
        Ok(Entity::new(this, found.ok_or_else(missing)?))
    }

    /// The instances that refer to this one.
    fn get_inverse(this: &Bound<Self>, entity: &Entity) -> PyResult<Vec<Entity>> {
        let instance = entity.within(this)?;
        let found = this.get().read(this.py(), |it| it.referrers(instance));
        Ok(entities(this, found.map_err(raised)?))
    }

    /// Adds an instance. Each value must fit its attribute, and each required one must be given.
    #[pyo3(signature = (entity, /, **attributes))]
    fn create_entity(
        this: &Bound<Self>,
        entity: &Bound<PyAny>,
        attributes: Option<&Bound<PyDict>>,
    ) -> PyResult<Entity> {
        let mut new = NewInstance::of(entity_name(entity)?);
        for (name, value) in attributes.into_iter().flatten() {
            new = new.with(name.extract::<String>()?, from_python(this, &value)?);
        }
        let added = this.get().edit(this.py(), |it| it.add(new));
        Ok(Entity::new(this, added.map_err(raised)?))
    }

    /// Removes all of these instances or none. Nothing else may refer to them.
    #[pyo3(signature = (*instances))]
    fn remove(this: &Bound<Self>, instances: Vec<PyRef<Entity>>) -> PyResult<()> {
        let own: Vec<_> = instances
            .iter()
            .map(|it| it.within(this))
            .collect::<PyResult<_>>()?;
        this.get()
            .edit(this.py(), |it| it.remove_all(own))
            .map_err(raised)
    }

    /// What reading found, such as faults of syntax and references to nothing.
    fn problems(&self, py: Python) -> Vec<FindingRow> {
        rows::findings(self.read_long(py, UntypedModel::problems))
    }

    /// What every check of structure and every rule finds, less the rules in `skip`.
    #[pyo3(signature = (*, skip = Vec::new(), undecided = false, errata_as_notes = false))]
    fn validate(
        &self,
        py: Python,
        skip: Vec<String>,
        undecided: bool,
        errata_as_notes: bool,
    ) -> PyResult<Vec<FindingRow>> {
        let all = ValidateOptions::default()
            .whole(true)
            .undecided(undecided)
            .errata_as_notes(errata_as_notes);
        let options = skip.into_iter().fold(all, ValidateOptions::skip);
        let findings = self.read_long(py, |it| it.validate_with(&options));
        Ok(rows::findings(findings.map_err(raised)?))
    }

    /// Gives a new `model` of the schema `to`, with the `entries` and `new_errors` of the move.
    /// Unless `lossy`, this fails if any data has no place there.
    #[pyo3(signature = (to, *, lossy = false))]
    fn migrate<'py>(this: &Bound<'py, Self>, to: &str, lossy: bool) -> PyResult<Migration<'py>> {
        let options = migrate::Options::default().lossy(lossy);
        let moved = this.get().read_long(this.py(), |it| {
            binding::migrate(it, to, &options, versions())
        });
        let migrate::Outcome { model, report, .. } = moved.map_err(raised)?;
        let Some(model) = model else {
            let lost = report
                .entries
                .iter()
                .filter(|it| it.action == migrate::Action::Lost);
            let subjects = Vec::from_iter(lost.map(|it| it.subject.as_str())).join(", ");
            let message = format!("{to} has no place for {subjects}; `lossy=True` goes on without");
            return Err(RefusedError::new_err(message));
        };
        Ok(Migration {
            model: Self::wrap(&this.get_type(), model, None)?,
            entries: rows::entries(report.entries),
            new_errors: rows::findings(report.new_errors),
        })
    }

    /// Saves it. What was not edited keeps its bytes, and a failure leaves the old file whole.
    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.read_long(py, |it| it.save(path)).map_err(raised)
    }

    fn __len__(&self, py: Python) -> usize {
        self.read(py, UntypedModel::len)
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        let all = this.get().read(this.py(), |it| it.instances().collect());
        entities(this, all).into_pyobject(this.py())?.try_iter()
    }

    fn __repr__(&self, py: Python) -> String {
        format!(
            "<Model of {}, with {} instances>",
            self.schema(py),
            self.__len__(py)
        )
    }
}
