"""Read, edit, take off and check IFC models. Start from `open`."""

from . import entities
from ._native import (
    SCHEMAS,
    DamagedFileWarning,
    Entity,
    Error,
    IllFormedError,
    NoInstanceError,
    ReadError,
    RefusedError,
    Typed,
)
from ._reports import Check, Takeoff, check, takeoff
from ._tools import Model, Property, UnitError, new_global_id

__all__ = [
    "SCHEMAS",
    "Check",
    "DamagedFileWarning",
    "Entity",
    "Error",
    "IllFormedError",
    "Model",
    "NoInstanceError",
    "Property",
    "ReadError",
    "RefusedError",
    "Takeoff",
    "Typed",
    "UnitError",
    "check",
    "entities",
    "new_global_id",
    "open",
    "takeoff",
]

open = Model.open
