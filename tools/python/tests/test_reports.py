"""The take-off, the IDS check and the command, which must agree."""

import json
import subprocess
import sysconfig
from pathlib import Path

import ifc_materials
import pandas
import pytest


def ifc_tools(*arguments):
    program = Path(sysconfig.get_path("scripts"), "ifc-tools")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_rows_add_up_to_the_totals_of_the_command(cottage):
    rows = pandas.DataFrame(ifc_materials.takeoff(cottage).rows)
    printed = json.loads(ifc_tools("takeoff", cottage.path, "--format", "json").stdout)
    bricks = [part for element in printed["elements"] for part in element["parts"] if part["material"] == "Brick"]
    assert bricks
    assert rows.groupby("material").volume.sum()["Brick"] == pytest.approx(sum(part["volume"] for part in bricks))
    assert ifc_materials.takeoff(cottage.path).totals() == printed["totals"]


def test_an_element_with_nothing_known_keeps_its_row(house):
    bare = house.add_object("IfcColumn", "Bare")
    rows = [row for row in ifc_materials.takeoff(house).rows if row["instance"] == bare.id()]
    assert [(row["material"], row["volume"], row["mass"]) for row in rows] == [(None, None, None)]


def test_factors_give_carbon(cottage, tmp_path):
    (tmp_path / "factors.csv").write_text("material,density,kg CO2e per kg\nBrick,2000,0.25\nGold,19300,1\n")
    measured = ifc_materials.takeoff(cottage, factors=tmp_path / "factors.csv")
    brick = next(row for row in measured.rows if row["material"] == "Brick")
    assert brick["carbon"] == pytest.approx(brick["mass"] * 0.25)
    assert any("Gold" in warning for warning in measured.warnings)


def test_a_report_takes_the_format_of_its_ending(cottage, tmp_path):
    measured = ifc_materials.takeoff(cottage)
    measured.save(tmp_path / "report.html", "storey")
    assert "Brick" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(ifc_materials.RefusedError, match="must end in"):
        measured.save(tmp_path / "report.ifc")


def test_failures_make_a_data_frame(root, house):
    checked = ifc_materials.check(house, ids=root / "examples/walls.ids")
    assert not checked
    assert list(pandas.DataFrame(checked.failures).name) == ["North wall", "East wall", "Kitchen wall"]

    house.assign_material(house.by_id(12), house.by_type("IfcWall"))
    assert ifc_materials.check(house, ids=root / "examples/walls.ids").passes


def test_findings_make_a_data_frame(house):
    house.by_id(20).Priority = 160
    findings = pandas.DataFrame(house.validate())
    assert list(findings[findings.severity == "error"].instance) == [20]


def test_the_command_has_the_exit_codes_of_the_program(root):
    house, requirements = root / "examples/house.ifc", root / "examples/walls.ids"
    assert ifc_tools("validate", house).returncode == 0
    assert ifc_tools("check", house, "--ids", requirements).returncode == 1
    assert ifc_tools("takeoff", "absent.ifc").returncode == 2
    assert ifc_tools("--no-such-flag").returncode == 2
