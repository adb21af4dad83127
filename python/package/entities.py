"""A class for each entity, for annotations, `isinstance` and `by_type`.

Each is made when it is first named, which keeps importing quick. Its attributes are in the stub.
"""

from functools import cache

from ._native import Entity, entity_names


class _ByName(type):
    """The schema says what an instance is, since it may be of several entities at once."""

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, Entity) and instance.is_a(cls.__name__)


@cache
def _names() -> frozenset[str]:
    return frozenset(entity_names())


def __getattr__(name: str) -> type:
    if name.startswith("_") or name not in _names():
        raise AttributeError(f"no schema of this package has an entity {name!r}")
    made = _ByName(name, (Entity,), {"__module__": __name__})
    kept: type = globals().setdefault(name, made)
    return kept


def __dir__() -> list[str]:
    return sorted(_names())
