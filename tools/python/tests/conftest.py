from pathlib import Path

import ifc_materials
import pytest


@pytest.fixture
def root() -> Path:
    return Path(__file__).parents[3]


@pytest.fixture
def house(root: Path) -> ifc_materials.Model:
    """It has materials, and no geometry."""
    return ifc_materials.open(root / "examples/house.ifc")


@pytest.fixture
def cottage(root: Path) -> ifc_materials.Model:
    return ifc_materials.open(root / "examples/cottage.ifc")
