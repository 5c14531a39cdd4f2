"""Print the lowest release of each dependency that pyproject.toml allows, as requirements for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["pandas"] + extras["cluster"]:
    if not (bound := re.match(r"([^<>=!~;]+)>=([\d.]+)", requirement)):
        sys.exit(f"pyproject.toml: {requirement} has no lower bound. Give it one that works.")
    print(f"{bound[1]}=={bound[2]}")
