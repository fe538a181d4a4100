"""Writes cffi's module of declarations from the public headers, so that the two cannot drift.

Usage: declare.py INCLUDE_DIR OUTPUT
"""

import re
import sys
from pathlib import Path

import cffi

COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
INCLUDE = re.compile(r'^#include "(.*)"', re.MULTILINE)
DECORATION = re.compile(r"^#.*|\bAWC_(API|BEGIN_DECLS|END_DECLS|PRINTF\(.*?\))", re.MULTILINE)
# A communicator is a pointer or an int, which travel in the same register as this.
COMMUNICATOR = "typedef uintptr_t MPI_Comm;"


def declarations(folder: Path, header: str, seen: set[str]) -> str:
    """The plain C of a header, after that of the headers which it is the first to include."""
    if header in seen:
        return ""
    seen.add(header)
    text = COMMENT.sub(" ", (folder / header).read_text(encoding="utf-8"))
    included = [declarations(folder, name, seen) for name in INCLUDE.findall(text)]
    return "".join(included) + DECORATION.sub("", text)


def main() -> None:
    """Declares all three libraries in one module."""
    folder, seen = Path(sys.argv[1]), set[str]()
    ffi = cffi.FFI()
    ffi.cdef(COMMUNICATOR)
    for header in ("awc/awc.h", "awc/io.h", "awc/mpi.h"):
        ffi.cdef(declarations(folder, header, seen))
    ffi.set_source("awc._declarations", None)
    ffi.emit_python_code(sys.argv[2])


if __name__ == "__main__":
    main()
