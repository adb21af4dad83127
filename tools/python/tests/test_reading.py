"""Finding instances, and reading their attributes, inverses and methods."""

import zipfile

import ifc_materials
import pytest
from ifc_materials import Typed, entities


def test_instances_are_found_by_entity_number_and_global_id(house):
    walls = house.by_type("IfcWall")
    assert [wall.id() for wall in walls] == [31, 32, 45]
    assert house.by_type(entities.IfcWall) == house.by_type("IFCWALL") == walls
    assert len(house.by_type("IfcElement")) == 5
    assert house.by_type("IfcElement", include_subtypes=False) == []
    assert house.by_id(32) == house.by_guid("0HouseSample0000000032") == walls[1]
    assert len({*walls, house.by_id(31)}) == 3
    assert len(house) == len(list(house))


def test_an_instance_knows_its_entity(house):
    wall = house.by_id(31)
    assert wall.is_a() == "IfcWall"
    assert wall.is_a("IfcProduct") and not wall.is_a("IfcSlab")
    assert isinstance(wall, entities.IfcElement) and not isinstance(wall, entities.IfcSlab)
    assert wall.get_info()["Name"] == "North wall"
    assert {"Name", "HasAssociations", "layers", "storey"} <= set(dir(wall))


def test_values_are_plain_python(house):
    layer = house.by_id(20)
    assert (layer.LayerThickness, layer.IsVentilated, layer.Priority, layer.Description) == (102.5, False, 60, None)
    assert layer.Material.Name == "Brick"
    assert house.by_id(26).LayerSetDirection == "AXIS2"
    assert house.by_id(43).MaterialLayers == tuple(house.by_id(number) for number in (40, 41, 42))
    assert house.by_id(70).NominalValue == Typed("IfcMassDensityMeasure", 1800.0)
    assert house.by_id(70).NominalValue.wrappedValue == 1800.0


def test_inverses_and_derived_attributes_are_attributes(house):
    assert [it.id() for it in house.by_id(31).HasAssociations] == [35]
    assert house.by_id(43).TotalThickness == 125.0
    assert [it.id() for it in house.get_inverse(house.by_id(25))] == [26, 34]


def test_materials_have_their_methods(house):
    layers = house.by_id(45).layers()
    assert [layer.thickness_in_metres() for layer in layers] == pytest.approx([0.0125, 0.1, 0.0125])
    brick = house.by_id(10)
    assert (brick.density(), brick.conductivity(), brick.heat_capacity()) == (1800.0, 0.8, None)
    assert brick.property("MassDensity").si == 1800.0
    assert house.by_id(21).is_cavity()
    assert house.by_id(60).area() == pytest.approx(0.015)
    assert not hasattr(brick, "layers")


def test_what_is_missing_raises(house):
    with pytest.raises(AttributeError, match="Nmae"):
        _ = house.by_id(31).Nmae
    with pytest.raises(ifc_materials.RefusedError, match="IfcWal"):
        house.by_type("IfcWal")
    with pytest.raises(ifc_materials.NoInstanceError):
        house.by_id(9999)
    with pytest.raises(ifc_materials.NoInstanceError):
        house.by_guid("nothing")


def test_files_that_cannot_be_read_raise(tmp_path):
    with pytest.raises(FileNotFoundError):
        ifc_materials.open(tmp_path / "absent.ifc")
    (tmp_path / "letter.ifc").write_text("Dear client")
    with pytest.raises(ifc_materials.ReadError, match="letter.ifc"):
        ifc_materials.open(tmp_path / "letter.ifc")


def test_an_archive_opens(root, house, tmp_path):
    with zipfile.ZipFile(tmp_path / "house.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(root / "examples/house.ifc", "house.ifc")
    assert len(ifc_materials.open(str(tmp_path / "house.ifczip"))) == len(house)


def test_damage_is_warned_of_and_listed(root):
    text = (root / "examples/house.ifc").read_text().replace("(#10,102.5", "(#999,102.5")
    with pytest.warns(ifc_materials.DamagedFileWarning):
        model = ifc_materials.Model.from_string(text)
    assert [row["instance"] for row in model.problems()] == [20]


def test_a_damaged_unit_is_never_taken_for_metres(root):
    text = (root / "examples/house.ifc").read_text().replace(".MILLI.", ".MILI.")
    layer = ifc_materials.Model.from_string(text).by_id(20)
    with pytest.raises(ifc_materials.UnitError):
        layer.thickness_in_metres()
