"""Threads and MPI ranks."""

from typing import Any

from awc import errors
from awc._binding import FOLDER, Handle, ffi, lib


class Context(Handle):
    """At most `threads` threads, or OpenMP's default, on each rank of an mpi4py communicator."""

    def __init__(self, threads: int | None = None, comm: Any = None) -> None:
        if comm is None:
            super().__init__("context", lib.awc_context_create)
        else:
            super().__init__("context", _load_mpi().awc_mpi_context_create, _handle_of(comm),
                             collective=True)
        self._set(threads=threads)


_mpi_library: list[Any] = []


def _load_mpi() -> Any:
    path = FOLDER / "libawc-bundled-mpi.so"
    if not path.exists():
        raise errors.UnsupportedError("awc was built without MPI; install MPI, and then awc again")
    if not _mpi_library:
        _mpi_library.append(ffi.dlopen(str(path)))
    return _mpi_library[0]


def _handle_of(comm: Any) -> int:
    from mpi4py import MPI

    if not isinstance(comm, MPI.Comm):
        raise TypeError(f"comm is {comm!r}; it must be an mpi4py communicator")
    return int(getattr(MPI, "_handleof")(comm))
