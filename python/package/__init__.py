"""Read, validate, edit and migrate models of this package's `SCHEMAS`. Start from `open`."""

from . import entities
from ._native import (
    SCHEMAS,
    DamagedFileWarning,
    Entity,
    Error,
    IllFormedError,
    Model,
    NoInstanceError,
    ReadError,
    RefusedError,
    Typed,
)

__all__ = [
    "SCHEMAS",
    "DamagedFileWarning",
    "Entity",
    "Error",
    "IllFormedError",
    "Model",
    "NoInstanceError",
    "ReadError",
    "RefusedError",
    "Typed",
    "entities",
    "open",
]

open = Model.open
