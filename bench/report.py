"""Runs benchmarks, prints their tables, and can write them into docs/performance.md."""

import argparse
import importlib
import re
from pathlib import Path

NAMES = ["devices", "transform", "pulse", "points", "wide_pulse", "ring", "long_guide", "microring"]
NAMES += ["mesh", "sparams", "gradient"]
PAGE = Path(__file__).parent.parent / "docs" / "performance.md"


def update_page(name: str, tables: str) -> None:
    """Replaces what stands between a benchmark's two markers."""
    between = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    text, found = between.subn(lambda _: f"\n{tables}\n\n", PAGE.read_text("utf-8"), count=1)
    if not found:
        raise RuntimeError(f"{PAGE} has no place for {name}")
    PAGE.write_text(text, encoding="utf-8")


def main() -> None:
    """Reads the command line, and runs what it names."""
    parser = argparse.ArgumentParser(prog="tools/run-benchmarks", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--update", action="store_true", help="rewrite the page's tables")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark '{name}'; there are {', '.join(NAMES)}")
    for name in arguments.names or NAMES:
        print(f"\n## {name}\n", flush=True)
        tables = "\n".join(importlib.import_module(name).run(arguments.build))
        print(tables, flush=True)
        if arguments.update:
            update_page(name, tables)


if __name__ == "__main__":
    main()
