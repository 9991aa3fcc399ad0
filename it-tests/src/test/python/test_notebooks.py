"""Runs the notebooks. They are kept in it-tests/target/notebooks, with their output and pictures."""

from pathlib import Path

import nbclient
import nbformat
import pytest

import tour

NOTEBOOKS = Path(tour.__file__).parent
EXECUTED = NOTEBOOKS.parent / "it-tests" / "target" / "notebooks"


@pytest.mark.parametrize("file", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_runs_and_draws(file: Path) -> None:
    """The notebooks assert their own answers and plans."""
    notebook = nbformat.read(file, as_version=4)
    try:
        nbclient.execute(notebook, cwd=str(NOTEBOOKS), timeout=600)
    finally:
        EXECUTED.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, EXECUTED / file.name)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
