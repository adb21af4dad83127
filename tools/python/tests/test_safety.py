"""No call crashes or blocks the interpreter."""

import gc
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import ifc_materials
import pytest
from ifc_materials import NoInstanceError, RefusedError


def test_an_instance_outlives_the_name_of_its_model(root):
    wall = ifc_materials.open(root / "examples/house.ifc").by_id(31)
    gc.collect()
    assert wall.layers()[0].Material.Name == "Brick"


@pytest.mark.parametrize(
    "touch",
    [
        lambda model, gone: gone.Name,
        lambda model, gone: gone.is_a(),
        lambda model, gone: gone.get_info(),
        lambda model, gone: gone.density(),
        lambda model, gone: setattr(gone, "Name", "Back"),
        lambda model, gone: model.get_inverse(gone),
        lambda model, gone: model.remove(gone),
        lambda model, gone: model.add_layer_set("Of nothing", [(gone, 0.1)]),
    ],
)
def test_a_removed_instance_raises(house, touch):
    material = house.add_material("Straw")
    house.remove(material)
    house.add_material("Clay")
    assert "not in the model" in repr(material)
    with pytest.raises(NoInstanceError):
        touch(house, material)


def test_a_method_may_outlive_its_instance(house):
    material = house.add_material("Straw")
    density = material.density
    house.remove(material)
    with pytest.raises(NoInstanceError):
        density()


def test_an_instance_of_another_model_is_refused(house, cottage):
    with pytest.raises(RefusedError, match="another model"):
        house.by_id(20).Material = cottage.by_id(19)


def test_a_list_that_holds_itself_is_refused(house):
    endless = []
    endless.append(endless)
    with pytest.raises(RefusedError, match="levels"):
        house.by_id(25).MaterialLayers = endless


def test_a_value_may_use_the_model_while_it_is_converted(house):
    class Meddling:
        def __float__(self):
            return float(len(house.add_material("Straw").Name))

    house.by_id(20).LayerThickness = Meddling()
    assert house.by_id(20).LayerThickness == 5.0


def test_threads_read_and_edit_one_model(house):
    def work(number):
        house.add_material(f"Material {number}")
        return house.validate(), house.by_guid("0HouseSample0000000031").Name

    with ThreadPoolExecutor(8) as pool:
        assert {name for _, name in pool.map(work, range(64))} == {"North wall"}
    assert len(house.by_type("IfcMaterial")) == 6 + 64


@pytest.mark.parametrize(
    "call",
    [
        lambda model: ifc_materials.open(model.path),
        lambda model: model.validate(),
        lambda model: model.migrate("IFC4X3_ADD2"),
        lambda model: ifc_materials.takeoff(model),
    ],
)
def test_long_calls_let_other_threads_run(cottage, call):
    may_run, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: may_run.wait() and has_run.set())
    usual_interval = sys.getswitchinterval()
    # With so long an interval, the other thread runs only if a call gives up the lock.
    sys.setswitchinterval(1000)
    try:
        other.start()
        may_run.set()
        for _ in range(200):
            if not has_run.is_set():
                call(cottage)
        assert has_run.is_set()
    finally:
        sys.setswitchinterval(usual_interval)
        other.join()


def test_exceptions_cross_between_processes():
    assert isinstance(pickle.loads(pickle.dumps(RefusedError("no"))), ifc_materials.Error)
