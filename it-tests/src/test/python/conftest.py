"""Spark for the tests: that of the PySpark which is installed."""

import sys
from collections.abc import Iterator
from pathlib import Path

import pyspark
import pytest
from pyspark.sql import SparkSession

import tour
import zeppelin_note


@pytest.fixture(scope="session", autouse=True)
def local_spark() -> Iterator[None]:
    """Also for the notebooks' kernels. The runs are short, so the quick compiler alone finishes them sooner."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_HOME", pyspark.__path__[0])
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_SUBMIT_OPTS", "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC")
        settings = ["ui.enabled=false", "ui.showConsoleProgress=false", "sql.shuffle.partitions=2"]
        options = " ".join(f"--conf spark.{setting}" for setting in settings)
        patch.setenv("PYSPARK_SUBMIT_ARGS", f"--master local[2] {options} pyspark-shell")
        yield


@pytest.fixture(scope="session")
def first_session(local_spark: None) -> Iterator[SparkSession]:
    """Started with the Zeppelin note's settings, which are those that the manual gives too."""
    builder = SparkSession.builder.config(map={**zeppelin_note.settings()}).config("spark.jars", tour.bundle())
    with builder.config("spark.sql.warehouse.dir", str(tour.scratch_folder())).getOrCreate() as session:
        yield session


@pytest.fixture
def spark(first_session: SparkSession, tmp_path: Path) -> SparkSession:
    """A new session whose warehouse is the test's own folder."""
    session = first_session.newSession()
    session.conf.set("spark.sql.catalog.molap.warehouse", str(tmp_path))
    return session
