//! The exceptions.

use expressgen_runtime::Error as Cause;
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyOSError, PyUserWarning};
use pyo3::prelude::*;

use crate::add_class;

create_exception!(
    native,
    Error,
    PyException,
    "The base of the package's exceptions."
);
create_exception!(
    native,
    ReadError,
    Error,
    "A file is not of the kind that was asked for."
);
create_exception!(
    native,
    NoInstanceError,
    Error,
    "The model has no such instance, or no longer has it."
);
create_exception!(
    native,
    IllFormedError,
    Error,
    "A record cannot be read as its entity."
);
create_exception!(
    native,
    RefusedError,
    Error,
    "A call makes no sense, or would lose data. Nothing was changed."
);
create_exception!(
    native,
    DamagedFileWarning,
    PyUserWarning,
    "A file was opened, but not all of it could be read."
);

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    add_class::<Error>(module)?;
    add_class::<ReadError>(module)?;
    add_class::<NoInstanceError>(module)?;
    add_class::<IllFormedError>(module)?;
    add_class::<RefusedError>(module)?;
    add_class::<DamagedFileWarning>(module)
}

/// The exception for an error of the runtime.
pub fn raised(cause: Cause) -> PyErr {
    let message = cause.to_string();
    match cause {
        // With its number, Python picks the subclass, such as `FileNotFoundError`.
        Cause::Io { path, source, .. } => match source.raw_os_error() {
            Some(number) if cfg!(unix) => {
                let file = path.map(|it| it.into_os_string());
                PyOSError::new_err((number, source.kind().to_string(), file))
            }
            _ => std::io::Error::new(source.kind(), message).into(),
        },
        Cause::Unreadable(_) | Cause::WrongSchema { .. } => ReadError::new_err(message),
        Cause::NoInstance(_) => NoInstanceError::new_err(message),
        Cause::IllFormed { .. } => IllFormedError::new_err(message),
        _ => RefusedError::new_err(message.replace("`Data::typed`", "`Typed`")),
    }
}
