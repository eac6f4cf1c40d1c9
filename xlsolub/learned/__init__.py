"""Constants learnt from many solutes, and what evaluates them. `python install/run.py learn` makes their files."""

import json
from importlib.resources import files
from typing import Any


def read_constants(path: str) -> Any:
    """The contents of a shipped file, such as 'co2/population.json'."""
    return json.loads(files(__package__).joinpath(*path.split("/")).read_text(encoding="utf-8"))
