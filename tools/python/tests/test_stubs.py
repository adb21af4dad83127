"""What mypy makes of a user's program."""

from mypy import api

PROGRAM = """
import ifc_materials

model = ifc_materials.open("model.ifc")
for wall in model.by_type("IfcWall"):
    name: str | None = wall.Name
    metres: float = sum(layer.thickness_in_metres() for layer in wall.layers())
    wall.Name = 3  # wrong
    print(wall.Nmae)  # wrong
"""


def test_attributes_are_checked(tmp_path):
    report, _, _ = api.run(["--strict", "--cache-dir", str(tmp_path), "-c", PROGRAM])
    reported = [int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line]
    assert reported == [number for number, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")]
