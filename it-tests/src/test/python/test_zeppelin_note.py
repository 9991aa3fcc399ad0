"""Runs the Zeppelin note's SQL."""

import re
from pathlib import Path

from pyspark.sql import SparkSession

import tour
import zeppelin_note

# The notebooks run on all flights. The note gets one in so many.
NOTE_SAMPLE = 20


def test_the_zeppelin_notes_sql_runs_and_uses_each_feature(spark: SparkSession, tmp_path: Path) -> None:
    flights = tour.export(tmp_path) / "flights.csv"
    flights.write_bytes(b"".join(flights.read_bytes().splitlines(keepends=True)[::NOTE_SAMPLE]))

    nodes = set()
    for statement in zeppelin_note.statements():
        frame = spark.sql(re.sub(r"\$\{data=[^}]*}", tmp_path.as_posix(), statement))
        if statement.startswith(("SELECT", "CALL")):
            assert frame.collect(), statement
            nodes |= {node.nodeName() for node in tour.plan_nodes(frame)}

    for feature in ["MolapBucketScan", "Destage", "MolapCube", "MolapPathLookup"]:
        assert any(feature in node for node in nodes), feature
