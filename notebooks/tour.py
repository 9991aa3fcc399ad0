"""What the notebooks share: where the jar is, the nycflights13 data, and a plan's metrics.

Run as a script, it writes the data's five CSV files to a folder, for Zeppelin or `molap load`.
"""

import atexit
import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

COLUMNS = {
    "flights": """id INT, year INT, month INT, day INT, dep_time INT, sched_dep_time INT, dep_delay INT, arr_time INT,
        sched_arr_time INT, arr_delay INT, carrier STRING, flight INT, tailnum STRING, origin STRING, dest STRING,
        air_time INT, distance INT, hour INT, minute INT, time_hour TIMESTAMP""",
    "planes": """tailnum STRING, year INT, type STRING, manufacturer STRING, model STRING, engines INT, seats INT,
        speed INT, engine STRING""",
    "airlines": "carrier STRING, name STRING",
    "airports": "faa STRING, name STRING, lat DOUBLE, lon DOUBLE, alt INT, tz INT, dst STRING, tzone STRING",
    "weather": """origin STRING, year INT, month INT, day INT, hour INT, temp DOUBLE, dewp DOUBLE, humid DOUBLE,
        wind_dir INT, wind_speed DOUBLE, wind_gust DOUBLE, precip DOUBLE, pressure DOUBLE, visib DOUBLE,
        time_hour TIMESTAMP""",
}


def scratch_folder() -> Path:
    """An empty folder that is removed when Python ends."""
    folder = Path(tempfile.mkdtemp(prefix="molap-tour-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def bundle() -> str:
    """The jar: the one that MOLAP_JAR names, or a release's, or the last that Maven built."""
    if "MOLAP_JAR" in os.environ:
        return os.environ["MOLAP_JAR"]
    root = Path(__file__).resolve().parent.parent
    jars = [*root.glob("*-bundle.jar"), *root.glob("spark-molap-source/target/*-bundle.jar")]
    if not jars:
        raise FileNotFoundError(f"Cannot find the bundle jar. Run 'mvn -DskipTests package' in {root}.")
    return str(max(jars, key=os.path.getmtime))


def export(folder: Path) -> Path:
    """Writes the five tables as CSV files. Flights get a number, since they have no key."""
    folder.mkdir(parents=True, exist_ok=True)
    # Importing the package would read every table into pandas.
    data = Path(str(distribution("nycflights13").locate_file("nycflights13/data")))
    for file in data.glob("*.csv"):
        shutil.copy(file, folder)
    with (
        zipfile.ZipFile(data / "flights.csv.zip") as archive,
        archive.open("flights.csv") as lines,
        open(folder / "flights.csv", "wb") as out,
    ):
        out.write(b"id," + next(lines))
        out.writelines(b"%d,%s" % numbered for numbered in enumerate(lines, start=1))
    return folder


def read_tables(spark: "SparkSession") -> "dict[str, DataFrame]":
    """The five tables as DataFrames, by name."""
    folder = export(scratch_folder())
    reader = spark.read.options(header=True, nullValue="NA", mode="FAILFAST")
    return {name: reader.csv(str(folder / f"{name}.csv"), schema=columns) for name, columns in COLUMNS.items()}


def plan_nodes(frame: "DataFrame") -> Iterator[Any]:
    """The JVM's nodes of the plan that ran, once the DataFrame has been collected."""
    pending = [frame._jdf.queryExecution().executedPlan()]
    while pending:
        node = pending.pop()
        yield node
        if node.nodeName() == "AdaptiveSparkPlan":
            pending.append(node.executedPlan())
        elif node.nodeName().endswith("QueryStage"):
            pending.append(node.plan())
        else:
            pending += [node.children().apply(i) for i in range(node.children().size())]


def metric(frame: "DataFrame", name: str) -> int:
    """Sums a metric over the plan of a DataFrame that has been collected. Spark's UI shows the same."""
    found = (node.metrics().get(name) for node in plan_nodes(frame))
    return sum(metric.get().value() for metric in found if metric.isDefined())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python tour.py FOLDER")
    export(Path(sys.argv[1]))
