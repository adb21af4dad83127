"""Setting attributes, the common edits, validating and migrating."""

import ifc_materials
import pytest
from ifc_materials import RefusedError, Typed


def saved(model, folder):
    model.write(folder / "saved.ifc")
    return (folder / "saved.ifc").read_bytes()


def errors(model):
    return [row for row in model.validate() if row["severity"] == "error"]


def test_attributes_are_set_by_name(house, tmp_path):
    wall = house.by_id(31)
    wall.Name = "Fassade, Süd"
    wall.PredefinedType = "SHEAR"
    house.by_id(20).LayerThickness = 115
    house.by_id(20).Name = None
    house.by_id(70).NominalValue = Typed("IfcMassDensityMeasure", 1900.0)
    house.write(tmp_path / "edited.ifc")

    read = ifc_materials.open(tmp_path / "edited.ifc")
    assert (read.by_id(31).Name, read.by_id(31).PredefinedType) == ("Fassade, Süd", "SHEAR")
    assert (read.by_id(20).LayerThickness, read.by_id(20).Name) == (115.0, None)
    assert read.by_id(10).density() == 1900.0
    assert errors(read) == []


@pytest.mark.parametrize(
    ("number", "name", "value"),
    [
        (31, "Name", 3),
        (31, "GlobalId", None),
        (31, "PredefinedType", "SHEER"),
        (20, "LayerThickness", float("nan")),
        (25, "MaterialLayers", []),
        (70, "NominalValue", 1900.0),
    ],
)
def test_a_value_that_does_not_fit_changes_nothing(house, tmp_path, number, name, value):
    before = saved(house, tmp_path)
    with pytest.raises(RefusedError):
        setattr(house.by_id(number), name, value)
    assert saved(house, tmp_path) == before


@pytest.mark.parametrize("name", ["Nmae", "HasAssociations", "layers"])
def test_only_explicit_attributes_can_be_set(house, name):
    with pytest.raises(AttributeError):
        setattr(house.by_id(31), name, [])


def test_a_new_global_id_is_found(house):
    wall = house.by_guid("0HouseSample0000000031")
    wall.GlobalId = ifc_materials.new_global_id()
    assert house.by_guid(wall.GlobalId) == wall
    with pytest.raises(ifc_materials.NoInstanceError):
        house.by_guid("0HouseSample0000000031")


@pytest.mark.parametrize("schema", ifc_materials.SCHEMAS)
def test_a_building_is_made_from_nothing(schema):
    model = ifc_materials.Model(schema)
    model.add_project("Shed", "MILLI")
    storey = model.add_storey(model.add_building(model.add_site("Garden"), "Shed"), "Ground", 0.0)
    wall = model.add_object("IfcWall", "Back wall")
    model.put_in(storey, [wall])
    model.place_layers(model.add_layer_set("Boards", [(model.add_material("Larch"), 0.02)]), [wall])
    model.set_property(wall, "Pset_WallCommon", "IsExternal", True)
    model.classify(wall, "Uniclass", "EF_25_10")

    assert wall.storey() == storey
    assert [layer.LayerThickness for layer in wall.layers()] == [20.0]
    assert wall.property("IsExternal", set="Pset_WallCommon").value is True
    assert [it.code() for it in wall.classifications()] == ["EF_25_10"]
    assert errors(model) == []


def test_a_material_is_imported_with_its_properties(house):
    model = ifc_materials.Model("IFC4")
    model.add_project("Shed")
    assert model.import_entity(house.by_id(10)).density() == 1800.0


def test_an_instance_that_is_in_use_is_not_removed(house):
    with pytest.raises(RefusedError):
        house.remove(house.by_id(10))
    assert house.by_id(10).Name == "Brick"


def test_a_broken_rule_is_found(house):
    house.by_id(20).Priority = 160
    assert [(row["instance"], row["rule"]) for row in errors(house)] == [(20, "IfcMaterialLayer.NormalizedPriority")]


def test_migrating_gives_another_model(house):
    moved = house.migrate("IFC4X3_ADD2")
    assert (moved["model"].schema, house.schema) == ("IFC4X3_ADD2", "IFC4")
    assert isinstance(moved["model"], ifc_materials.Model)
    assert moved["new_errors"] == []


def test_migrating_loses_data_only_when_told_to(house):
    with pytest.raises(RefusedError, match="lossy"):
        house.migrate("IFC2X3")
    assert any(entry["action"] == "lost" for entry in house.migrate("IFC2X3", lossy=True)["entries"])
