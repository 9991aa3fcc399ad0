"""Runs the SQL and Python examples of the README and of docs/, each page in a warehouse of its own.

The tables that an example takes for granted are made by manual/<page>-<n>.sql, which runs before the page's nth
example. Two kinds of comment after a statement are checked: "-- no shuffle", and "-- ... text of the result ...".
"""

import re
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

import tour

ROOT = Path(tour.__file__).parent.parent
SET_UP = Path(__file__).with_name("manual")
EXAMPLE = re.compile(r"^```(sql|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
STATEMENT = re.compile(r"\s*(?P<sql>.+?)(?:;|\Z)(?P<comments>(?:\s*--[^\n]*)*)\s*", re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if EXAMPLE.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_run(page: Path, spark: SparkSession, tmp_path: Path) -> None:
    for number, (language, text) in enumerate(EXAMPLE.findall(page.read_text("utf-8")), start=1):
        set_up = SET_UP / f"{page.stem}-{number}.sql"
        if set_up.exists():
            run_sql(set_up.read_text("utf-8"), spark, tmp_path)
        (run_sql if language == "sql" else run_python)(text, spark, tmp_path)


def run_sql(script: str, spark: SparkSession, folder: Path) -> None:
    script = script.replace("/data/", f"{folder}/")
    script = re.sub(r"TIMESTAMP AS OF '[^']*'", "TIMESTAMP AS OF current_timestamp()", script)
    for statement in STATEMENT.finditer(script):
        frame = spark.sql(statement["sql"])
        rows = frame.collect()
        if statement["sql"].startswith("SELECT"):
            assert rows, statement["sql"]
        if "-- no shuffle" in statement["comments"]:
            assert tour.metric(frame, "containersRead") > 0
            assert "Exchange" not in [node.nodeName() for node in tour.plan_nodes(frame)]
        for text in re.findall(r"-- \.\.\. (.*) \.\.\.", statement["comments"]):
            assert text in str(rows)


def run_python(code: str, spark: SparkSession, folder: Path) -> None:
    """`df` is the view staging, `path` is the table molap.db.t, and `events` streams the files in /data/events."""
    df = spark.table("staging")
    path = str(folder / "db" / "t")
    names = {"spark": spark, "df": df, "path": path, "folder": str(folder / "checkpoint")}
    if "writeStream" in code:
        names["events"] = spark.readStream.schema(df.schema).parquet(str(folder / "events"))
    exec(code, names)  # noqa: S102 - The code is our own manual's.

    for stream in spark.streams.active:
        stream.processAllAvailable()
        stream.stop()
    written = spark.table("molap.db.events") if "events" in names else spark.read.format("molap").load(path)
    assert set(written.collect()) == set(df.collect())
