#!/usr/bin/env python3
"""Prints how many test cases passed and failed, given Meson's testlog.json."""

import json
import re
import sys
from pathlib import Path

CHECK_SUMMARY = re.compile(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)")


def count(result: str, output: str) -> tuple[int, int]:
    """A Check program counts its own cases, and any other program is one."""
    if result == "SKIP":
        return 0, 0
    summary = CHECK_SUMMARY.search(output)
    cases, failures, errors = map(int, summary.groups()) if summary else (1, 0, 0)
    failed = max(failures + errors, int(result != "OK"))
    return cases - failed, failed


def main() -> None:
    """Sums over the programs, which the log gives one on each line."""
    programs = map(json.loads, Path(sys.argv[1]).read_text(encoding="utf-8").splitlines())
    counts = [count(program["result"], program.get("stdout", "")) for program in programs]
    print(sum(passed for passed, _ in counts), sum(failed for _, failed in counts))


if __name__ == "__main__":
    main()
