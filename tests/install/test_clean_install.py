"""Installs the project into empty environments, by each route that the README gives."""

import os
import shutil
import subprocess
import sys

import pytest
import stored
from pdf import page_names

pytest.importorskip("uv", reason="these tests install with uv, which run.py provides")
UV = [sys.executable, "-m", "uv", "--quiet"]


def run(*command, cwd, env=None):
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, text=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def install(requirement, folder):
    """Returns a function that runs a program of the new environment."""
    run(*UV, "venv", "--python", sys.executable, "env", cwd=folder)
    pins = stored.ROOT / "requirements.txt"
    run(*UV, "pip", "install", "--python", "env", "--constraint", pins, requirement, cwd=folder)
    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    alone = os.environ | {"PATH": str(programs), "PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
    return lambda program, *arguments: run(programs / program, *arguments, cwd=folder, env=alone)


@pytest.fixture
def source(tmp_path):
    """The working files alone, so that uncommitted changes are tested too."""
    litter = shutil.ignore_patterns(".*", "_build", "__pycache__", "dist")
    return shutil.copytree(stored.ROOT, tmp_path / "source", ignore=litter)


def test_a_bare_wheel_has_the_library_its_data_and_the_book(source, tmp_path):
    run(*UV, "build", "--wheel", cwd=source)
    wheel = shutil.move(next(source.glob("dist/*.whl")), tmp_path)
    shutil.rmtree(source)
    program = install(wheel, tmp_path)
    code = """
from pensionrisk import census, datasets, display, filings, valuation
members = census.read(datasets.path("inputs/alcoa.csv"))
printed = display.Paper("fore").printed("Table 1")
print(len(valuation.value(members)), datasets.mortality().last_age, printed.shape)
"""
    assert program("python", "-c", code).strip() == "46 120 (4, 4)"
    program("pensionrisk", "copy", "mine")
    assert (tmp_path / "mine/book/primer.ipynb").read_bytes() == stored.NOTEBOOKS[0].read_bytes()


@pytest.mark.skipif(not shutil.which("git"), reason="this route needs git")
def test_a_git_install_builds_the_whole_student_site(source, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "All"]):
        run("git", *arguments, cwd=source)
    program = install(f"pensionrisk[book] @ git+{source.as_uri()}", tmp_path)
    program("pensionrisk", "copy", "course", "--student")
    program("jupyter-book", "build", "course", "-W")
    site = tmp_path / "course/_build/html"
    assert all((site / f"{name}.html").exists() for name in page_names())
    chapter = (site / "book/papers/kopcke.html").read_text(encoding="utf-8")
    assert "Your answer" in chapter
    assert "Solution to" not in chapter
