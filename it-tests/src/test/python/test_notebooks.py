"""Runs the notebooks, and the Zeppelin note's SQL, on the PySpark that is installed."""

import json
import re
import sys
import unittest
from pathlib import Path

import nbclient
import nbformat
from pyspark.sql import SparkSession

NOTEBOOKS = Path(__file__).resolve().parents[4] / "notebooks"
sys.path.insert(0, str(NOTEBOOKS))

import tour  # noqa: E402


class NotebooksTest(unittest.TestCase):
    def test_each_notebook_runs_and_draws(self):
        """The notebooks assert their own answers and plans."""
        files = sorted(NOTEBOOKS.glob("*.ipynb"))
        self.assertTrue(files)
        for file in files:
            with self.subTest(file.name):
                notebook = nbclient.execute(nbformat.read(file, as_version=4), cwd=str(NOTEBOOKS), timeout=900)
                outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
                self.assertTrue(any("image/png" in output.get("data", {}) for output in outputs))

    def test_the_zeppelin_notes_sql_runs_with_its_settings(self):
        note = json.loads((NOTEBOOKS / "tour.zpln").read_text())
        paragraphs = [paragraph["text"].split("\n", 1) for paragraph in note["paragraphs"]]
        self.assertEqual(paragraphs[0][0], "%spark.conf")
        settings = dict(line.split(" ", 1) for line in paragraphs[0][1].splitlines())
        settings["spark.jars"] = tour.bundle()
        settings["spark.sql.catalog.molap.warehouse"] = str(tour.scratch_folder())
        settings["spark.ui.showConsoleProgress"] = "false"
        data = str(tour.export(tour.scratch_folder()))
        script = ";\n".join(text for interpreter, text in paragraphs if interpreter == "%spark.sql")

        with SparkSession.builder.config(map=settings).getOrCreate() as spark:
            for statement in re.sub(r"\$\{data=[^}]*}", data, script).split(";\n"):
                rows = spark.sql(statement).collect()
                if statement.startswith(("SELECT", "CALL")):
                    self.assertTrue(rows, statement)


if __name__ == "__main__":
    unittest.main()
