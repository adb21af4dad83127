"""The take-off and the IDS check, as rows that go straight into a data frame."""

import json
from os import PathLike
from typing import Any

from ._tools import Checked, Measured, Model

Row = dict[str, Any]
FilePath = str | PathLike[str]


class Takeoff:
    """How much of each material some models have, in metres and kilograms. Unknown is `None`."""

    rows: list[Row]
    """One for each part of each element. `volume` is the part's, and `element_volume` the whole's."""
    counted_elsewhere: list[Row]
    """The elements whose volume is in that of their whole, or of their parts."""
    missing: dict[str, int]
    """How many elements lack a volume, a material or a density."""
    warnings: list[str]
    """Damaged models, and factors that fit no material."""

    def __init__(self, measured: Measured) -> None:
        report = json.loads(measured.json([]))
        self._measured = measured
        self.rows = [row for element in report["elements"] for row in _parts_of(element)]
        self.counted_elsewhere = report["counted_elsewhere"]
        self.missing = report["missing"]
        self.warnings = report["warnings"]

    def totals(self, *by: str) -> list[Row]:
        """Adds up by material, or by any of material, storey, entity, type, classification and model."""
        totals: list[Row] = json.loads(self._measured.json(by or ["material"]))["totals"]
        return totals

    def save(self, path: FilePath, *by: str) -> None:
        """Writes the report that the file's ending names: `.html`, `.xlsx`, `.csv` or `.json`."""
        self._measured.save(path, by or ["material"])


class Check:
    """Whether some models meet the requirements of an IDS file."""

    passes: bool
    """Whether the IDS has no error, and every model meets all of it."""
    specifications: list[Row]
    """One for each, with its `status`."""
    failures: list[Row]
    """One for each requirement that an element fails, with what was `wanted` and `found`."""
    remarks: list[Row]
    """Those on the IDS file as a whole."""

    def __init__(self, checked: Checked) -> None:
        report = json.loads(checked.json())
        self._checked = checked
        self.passes = report["passes"]
        self.remarks = report["remarks"]
        self.specifications = [_without(it, "failures") for it in report["specifications"]]
        self.failures = [row for it in report["specifications"] for row in _failures_of(it)]

    def __bool__(self) -> bool:
        return self.passes

    def save(self, path: FilePath) -> None:
        """Writes the report that the file's ending names: `.html`, `.bcf`, `.xml` for JUnit, or `.json`."""
        self._checked.save(path)


def takeoff(model: Model | FilePath, *others: Model | FilePath, factors: FilePath | None = None) -> Takeoff:
    """Measures models, and adds them up. `factors` is your table of densities and carbon factors."""
    return Takeoff(Measured([_opened(it) for it in (model, *others)], factors))


def check(*models: Model | FilePath, ids: FilePath) -> Check:
    """Checks each model against an IDS file. With no model, it audits the IDS alone."""
    return Check(Checked([_opened(it) for it in models], ids))


def _opened(model: Model | FilePath) -> Model:
    return model if isinstance(model, Model) else Model.open(model)


def _without(row: Row, *keys: str) -> Row:
    return {key: value for key, value in row.items() if key not in keys}


def _parts_of(element: Row) -> list[Row]:
    common = _without(element, "parts", "volume") | {"element_volume": element["volume"]}
    return [common | part for part in element["parts"]]


def _failures_of(specification: Row) -> list[Row]:
    return [
        {"specification": specification["name"]} | _without(failure, "reasons") | reason
        for failure in specification["failures"]
        for reason in failure["reasons"]
    ]
