"""Reads the paragraphs of the Zeppelin note."""

import json
from pathlib import Path

import tour


def settings() -> dict[str, str]:
    interpreter, text = _paragraphs()[0]
    assert interpreter == "%spark.conf"
    return dict(line.split(" ", 1) for line in text.splitlines())


def statements() -> list[str]:
    return [sql for interpreter, text in _paragraphs() if interpreter == "%spark.sql" for sql in text.split(";\n")]


def _paragraphs() -> list[list[str]]:
    note = json.loads(Path(tour.__file__).with_name("tour.zpln").read_text(encoding="utf-8"))
    return [paragraph["text"].split("\n", 1) for paragraph in note["paragraphs"]]
