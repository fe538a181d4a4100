#!/usr/bin/env python3
"""Compiles and runs the C and C++ samples of Markdown pages against the installed libawc.

A block with an #include starts a program, and later blocks continue it until its main() is
complete. Any other block is a fragment, and becomes the body of a main() of its own. The samples
of a page run in order in one empty directory, so one may read what another wrote.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(r"^ *```(c|cpp) *\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
COMPILERS = {"c": ["cc", "-std=c11"], "cpp": ["c++", "-std=c++17"]}
HEADERS = {
    "c": ["awc/awc.h", "awc/io.h", "math.h", "stdio.h", "stdlib.h"],
    "cpp": ["awc/awc.hpp", "awc/io.h", "cmath", "cstdio", "vector"],
}
WARNINGS = ["-Wall", "-Wextra", "-Werror"]
TIME_LIMIT = 120


@dataclass
class Sample:
    """A program, and where its first block stands."""

    place: str
    language: str
    code: str

    def is_complete(self) -> bool:
        """Whether it has a main() and has closed all its braces."""
        return "int main(" in self.code and self.code.count("{") == self.code.count("}")


def find_samples(page: Path) -> list[Sample]:
    """The page's programs, with #line directives so that messages point into the page."""
    text = page.read_text(encoding="utf-8")
    samples: list[Sample] = []
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(2)) + 1
        language, code = block[1], f'#line {line} "{page}"\n{block[2]}'
        if samples and samples[-1].language == language and not samples[-1].is_complete():
            samples[-1].code += code
            continue
        if "#include" not in code:
            includes = "".join(f"#include <{header}>\n" for header in HEADERS[language])
            code = f"{includes}int main(void) {{\n{code}}}\n"
        samples.append(Sample(f"{page}:{line}", language, code))
    return samples


def run_sample(sample: Sample, folder: Path, flags: list[str]) -> bool:
    """Builds and runs a sample, and reports how that went."""
    source, program = folder / f"sample.{sample.language}", str(folder / "sample")
    source.write_text(sample.code, encoding="utf-8")
    build = [*COMPILERS[sample.language], "-O1", *WARNINGS, str(source), "-o", program, *flags]
    try:
        for command in (build, [program]):
            subprocess.check_output(
                command, cwd=folder, stderr=subprocess.STDOUT, timeout=TIME_LIMIT
            )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        print(f"FAILED {sample.place}: {error}\n{(error.output or b'').decode(errors='replace')}")
        return False
    print(f"ok {sample.place}")
    return True


def run_page(page: Path, flags: list[str]) -> list[bool]:
    """Whether each of the page's samples passes."""
    with tempfile.TemporaryDirectory() as folder:
        return [run_sample(sample, Path(folder), flags) for sample in find_samples(page)]


def main() -> int:
    """Fails if any sample does, or if there is none."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    pages = parser.parse_args().pages
    query = ["pkg-config", "--cflags", "--libs", "awc-io", "awc"]
    flags = [*subprocess.check_output(query, text=True).split(), "-lm"]
    with ThreadPoolExecutor(2) as pool:
        results = [ok for page in pool.map(lambda p: run_page(p, flags), pages) for ok in page]
    print(f"{sum(results)} of {len(results)} samples ran")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
