#!/usr/bin/env python3
"""Runs clang-tidy on the C and C++ files of the checkout, with the flags of a Meson build."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def one_command_for_each_file(build: Path) -> list[dict[str, str]]:
    """A kernel is compiled for every instruction set; checking the last of them is enough."""
    commands = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    for command in commands:  # Clang lacks this flag of GCC's
        command["command"] = command["command"].replace(" -fno-unswitch-loops", "")
    return list({command["file"]: command for command in commands}.values())


def project_files() -> list[Path]:
    """Tracked files and new ones. For any that the build lacks, clang-tidy infers the flags."""
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.c", "*.cpp"]
    return [ROOT / name for name in subprocess.check_output(listing, cwd=ROOT, text=True).split()]


def is_clean(file: Path, database: str) -> bool:
    """Checks one file, and prints what is found."""
    command = ["clang-tidy", "--quiet", "-p", database, str(file)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    """Fails if any file has a finding."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a configured build directory")
    parser.add_argument("files", type=Path, nargs="*", help="by default, all")
    arguments = parser.parse_args()
    files = arguments.files or project_files()
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        commands = json.dumps(one_command_for_each_file(arguments.build))
        (Path(database) / "compile_commands.json").write_text(commands, encoding="utf-8")
        results = list(pool.map(lambda file: is_clean(file, database), files))
    print(f"{sum(results)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
