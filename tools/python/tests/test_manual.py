"""The examples of the manual run, in order."""

import re
import shutil

import pytest


@pytest.mark.parametrize(("page", "result"), [("README.md", "Brick"), ("docs/python.md", "South wall")])
def test_examples_run(root, tmp_path, monkeypatch, capsys, page, result):
    for name in ["cottage.ifc", "walls.ids"]:
        shutil.copy(root / "examples" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    text = (root / page).read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert result in capsys.readouterr().out
