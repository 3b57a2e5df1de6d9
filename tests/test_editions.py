import figures
import nbformat
import pytest
import stored
from PIL import Image

from pensionrisk._command import main


def test_the_student_edition_keeps_every_exercise_and_drops_every_solution(tmp_path):
    main(["copy", str(tmp_path / "course"), "--student"])
    for path in stored.NOTEBOOKS:
        copy = nbformat.read(tmp_path / "course" / path.relative_to(stored.ROOT), as_version=4)
        nbformat.validate(copy)
        expected, inside = [], False
        for cell in stored.read(path.stem).cells:  # by the markers, not by the tags
            inside |= cell.source == "#### Solution"
            if "{solution-start}" in cell.source:
                expected.append("# Your answer")
            elif not inside:
                expected.append(cell.source)
            inside &= "{solution-end}" not in cell.source
        assert [cell.source for cell in copy.cells] == expected


@pytest.mark.parametrize("target", [".", "notes.txt"])
def test_copy_never_touches_existing_work(tmp_path, target):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(SystemExit, match="not an empty folder"):
        main(["copy", str(tmp_path / target)])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_figures_are_exported_large_and_as_vectors(tmp_path):
    assert figures.export(stored.ROOT / "book/primer.ipynb", tmp_path) == 1
    with Image.open(tmp_path / "primer-01.png") as image:
        assert image.width > 1800
    assert "<svg" in (tmp_path / "primer-01.svg").read_text(encoding="utf-8")
    assert "Alt text" in (tmp_path / "primer-01.txt").read_text(encoding="utf-8")
