"""The library stands alone: its wheel holds its data, and its imports run one way."""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import oddsratio_lib

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"numerics", "_extras", "_progress", "_package_data"},
    {"tables"},
    {"two_by_two", "r_by_c", "strata", "paired"},
    {"design", "modelling"},
    {
        "questions",
        "datasets",
        "plots",
        "published",
        "notebook",
        "explorers",
        "course",
        "_old_names",
        "__init__",
    },
]


def test_the_wheel_works_away_from_the_checkout_with_numpy_and_scipy_alone(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    program = f"""
import sys
sys.path.insert(0, {wheel!r})
sys.modules.update(dict.fromkeys(["sympy", "matplotlib", "pandas", "tqdm", "narwhals"]))
import oddsratio_lib as orl
assert ".whl" in orl.__file__
limit = orl.odds_ratio_interval(orl.datasets.load("estrogen"), method="cornfield-cc").upper
orl.published.check("abhyankar.ex2.3.3.cornfield.upper", limit)
print(len(orl.published.ledger()), len(orl.published.simulation_tables()))
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path).split() == [
        b"729",
        b"264",
    ]


def test_the_wheel_makes_a_course_when_told_where_the_assignments_are(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    program = f"import sys; sys.path.insert(0, {wheel!r}); from oddsratio_lib.course import cli; "
    init = [sys.executable, "-c", program + "sys.exit(cli.main())", "init", "course"]
    refused = subprocess.run(init, cwd=tmp_path, capture_output=True, text=True)
    assert refused.returncode and "--assignments" in refused.stderr
    subprocess.run([*init, "--assignments", ROOT / "book/assignments"], cwd=tmp_path, check=True)
    assert (tmp_path / "course/source/ps1/ps1.ipynb").exists()


def test_nothing_imports_from_a_layer_above():
    layer = {name: height for height, names in enumerate(LAYERS) for name in names}
    for path in (ROOT / "oddsratio_lib").rglob("*.py"):
        parts = path.relative_to(ROOT / "oddsratio_lib").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for name in [node.module] if node.module else [alias.name for alias in node.names]:
                    assert layer[name.split(".")[0]] <= layer[parts[0]], f"{path} imports {name}"


def run_without(packages, program):
    blocked = f"import sys; sys.modules.update(dict.fromkeys({packages!r}))\n"
    return subprocess.run(
        [sys.executable, "-c", blocked + program], cwd=ROOT, capture_output=True, text=True
    )


def test_every_released_name_is_still_at_its_path():
    released = json.loads((ROOT / "tests/released_names.json").read_text(encoding="utf-8"))
    lines = [f"import {module}; {module}.__name__" for module in released]
    lines += [f"from {module} import {x}" for module in released for x in released[module].split()]
    lines += ["assert oddsratio_lib.core.table.Table is oddsratio_lib.Table"]
    assert run_without([], "\n".join(lines)).stderr == ""


@pytest.mark.parametrize(
    ("use", "extra"),
    [
        ("orl.plots", "plots"),
        ("import oddsratio_lib.explorers", "plots"),
        ("import oddsratio_lib.notebook", "notebook"),
        ("orl.fisher_test([[1, 2], [3, 4]]).to_frame()", "notebook"),
    ],
)
def test_an_absent_package_names_its_extra(use, extra):
    run = run_without(["matplotlib", "pandas"], f"import oddsratio_lib as orl; {use}")
    assert f'pip install ".[{extra}]"' in run.stderr.splitlines()[-1]


def test_a_simulation_runs_without_its_progress_bar():
    program = "import oddsratio_lib as orl; print(orl.simulate_power(lambda t: 0.01, "
    run = run_without(["tqdm"], program + "n1=2, n2=2, psi=1, p1=0.5))")
    assert run.stdout == "1.0000 ± 0.0000\n"


def test_stray_files_in_the_data_folders_are_passed_over(tmp_path):
    copy = shutil.copytree(ROOT / "oddsratio_lib", tmp_path / "oddsratio_lib")
    for folder, suffix in (("ledger", "csv"), ("tables", "toml")):
        (copy / "data" / folder / ".ipynb_checkpoints").mkdir(exist_ok=True)
        for name in (".DS_Store", f"._beh.{suffix}", "Thumbs.db"):
            (copy / "data" / folder / name).write_bytes(b"\xff\x00")
    program = "import oddsratio_lib as o; o.datasets.names(); print(len(o.published.ledger()))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path).strip() == b"729"


def test_the_version_is_the_wheels():
    assert WheelBuilder(str(ROOT)).metadata.version == oddsratio_lib.__version__
