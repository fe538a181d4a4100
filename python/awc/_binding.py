"""What every module needs to call C: the library, its handles, enums, arrays and callbacks."""

import sys
import threading
import warnings
import weakref
from pathlib import Path
from types import FrameType
from typing import Any, Callable, NoReturn, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from awc import errors
from awc._declarations import ffi as _ffi

FOLDER = Path(__file__).parent
ffi: Any = _ffi


class _ArgumentTypeError(errors.ArgumentError, TypeError):
    """A value is not of the kind that is needed."""


def real(value: Any, name: str) -> float:
    """A number as a float. NumPy and cffi would drop an imaginary part."""
    if isinstance(value, float):
        return float(value)
    if np.iscomplexobj(value):
        if np.any(np.imag(value)):
            raise _ArgumentTypeError(f"{name} is {value!r}; it must be real")
        value = np.real(value)
    try:
        return float(value)
    except (TypeError, ValueError):
        raise _ArgumentTypeError(f"{name} is {value!r}; it must be one number") from None


def whole(value: Any, name: str) -> int:
    """A number as an int, which may be written as 4e9."""
    if isinstance(value, (int, np.integer)):
        return int(value)
    if not real(value, name).is_integer():
        raise _ArgumentTypeError(f"{name} is {value!r}; it must be a whole number")
    return int(real(value, name))


def require(value: Any, kind: type, name: str) -> None:
    """Refuses an object of another class, before C is given its pointer."""
    if not isinstance(value, kind):
        raise _ArgumentTypeError(f"{name} is of the type {type(value).__name__}; it must be an "
                                 f"awc.{kind.__name__}")


def shape_of(values: Any) -> tuple[int, ...]:
    """The numbers of points (nx, nz)."""
    return tuple(whole(n, "an entry of shape") for n in numbers(values, 2, "shape"))


def _taking_numbers(function: Any, name: str) -> Callable[..., Any]:
    """A function of C that takes any kind of number, and says what is wrong with other things."""
    setting = name.partition("_set_")[2]
    kinds = ffi.typeof(function).args
    label = (setting if setting and len(kinds) == 2
             else "an argument of " + name.split("_", 2)[-1].replace("_", " "))
    converters = [(place, real if kind.cname in ("double", "float") else whole)
                  for place, kind in enumerate(kinds) if kind.kind == "primitive"]

    def call(*arguments: Any) -> Any:
        given = list(arguments)
        for place, convert in converters:
            given[place] = convert(given[place], label)
        try:
            return function(*given)
        except OverflowError as error:
            raise errors.ArgumentError(f"{label} is out of range: {error}") from None

    return call


class _Library:
    """The constants and functions of C."""

    def __init__(self, path: Path) -> None:
        self._native = ffi.dlopen(str(path))

    def __dir__(self) -> list[str]:
        return dir(self._native)

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._native, name)
        setattr(self, name, _taking_numbers(found, name) if callable(found) else found)
        return self.__dict__[name]


lib: Any = _Library(FOLDER / "libawc-bundled.so")

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Pair = Sequence[float]
Box = Sequence[float]

_EXCEPTIONS = {
    lib.AWC_ERROR_ARGUMENT: errors.ArgumentError,
    lib.AWC_ERROR_MEMORY: errors.OutOfMemoryError,
    lib.AWC_ERROR_LIMIT: errors.LimitError,
    lib.AWC_ERROR_STATE: errors.StateError,
    lib.AWC_ERROR_UNSUPPORTED: errors.UnsupportedError,
    lib.AWC_ERROR_NUMERIC: errors.NumericError,
    lib.AWC_ERROR_IO: errors.FileError,
    lib.AWC_ERROR_FORMAT: errors.FormatError,
    lib.AWC_CANCELLED: errors.Cancelled,
}
# An exception cannot cross C, so that of a callback waits here until the call returns.
_raised = threading.local()


def text(string: Any) -> str:
    """Copies a C string."""
    return str(ffi.string(string).decode(errors="replace"))


def check(status: int) -> None:
    """Raises what a callback raised during the call, or else the status's exception."""
    if callback_failed():
        raise _raised.__dict__.pop("error")
    if status != lib.AWC_OK:
        raise _EXCEPTIONS.get(status, errors.Error)(text(lib.awc_error_message()))


def callback_failed() -> bool:
    """Whether an exception waits for this thread's call to return."""
    return hasattr(_raised, "error")


def callback(kind: str, function: Callable[..., Any], failure: float | None) -> Any:
    """Wraps a function for C, which gets `failure` if it raises. Keep the result alive."""
    def keep(_kind: Any, error: BaseException, traceback: Any) -> None:
        _raised.__dict__.setdefault("error", error.with_traceback(traceback))

    return ffi.callback(kind, function, error=failure, onerror=keep)


def members(kind: str, prefix: str) -> dict[str, int]:
    """An enum's values by their lower-case names, less the prefix."""
    return {name.removeprefix(prefix).lower(): value
            for name, value in ffi.typeof(kind).relements.items()}


def choose(kind: str, prefix: str, name: str) -> int:
    """The value of an enum that has this name, in either case."""
    values = members(kind, prefix)
    if str(name).lower() not in values:
        raise errors.ArgumentError(f"{kind.split('awc_')[1]} is {name!r}; it must be one of "
                                   + ", ".join(values))
    return values[str(name).lower()]


def component_of(name: str) -> int:
    """The component of a name such as "Ey"."""
    return choose("awc_component", "AWC_", name)


def polarization_of(name: str) -> int:
    """The polarization "TM" or "TE"."""
    return choose("awc_polarization", "AWC_", name)


def sides_of(names: str | Sequence[str]) -> int:
    """The sides of names such as "x", "all" or ["x_low", "z"]."""
    bits = 0
    for name in [names] if isinstance(names, str) or not np.iterable(names) else names:
        known = {key.split("_", 1)[1]: bit for key, bit in members("enum awc_side", "AWC_").items()}
        if name not in known:
            raise errors.ArgumentError(f"a side is {name!r}; it must be one of {', '.join(known)}")
        bits |= known[name]
    return bits


def numbers(values: Sequence[float], count: int, name: str) -> tuple[float, ...]:
    """A point, a box or a line as floats."""
    if np.shape(np.asarray(values, object)) != (count,):
        raise errors.ArgumentError(f"{name} is {values!r}; it must be {count} numbers")
    return tuple(real(value, "an entry of " + name) for value in values)


def reals(values: ArrayLike, name: str, shape: Sequence[int | None] | None = None) -> Reals:
    """An array of doubles, copied only if its type differs. None in `shape` allows any length."""
    if values is None or (isinstance(values, np.ma.MaskedArray) and values.mask.any()):
        raise _ArgumentTypeError(f"{name} is None or has masked entries; it must be all numbers")
    try:
        array = np.asarray(values)
        converted = None if np.iscomplexobj(array) else np.require(array, np.float64, ["A", "E"])
    except (TypeError, ValueError) as error:
        raise _ArgumentTypeError(f"{name} is not an array of numbers: {error}") from None
    if converted is None:
        raise errors.ArgumentError(f"{name} must be real, not complex")
    return shaped(converted, name, shape)


def shaped(array: NDArray[Any], name: str, shape: Sequence[int | None] | None) -> NDArray[Any]:
    """The array, once it is known to have the shape that C will read."""
    if shape is not None and (array.ndim != len(shape) or any(
            wanted not in (None, actual) for wanted, actual in zip(shape, array.shape))):
        wanted = str(tuple(shape)).replace("None", "n")
        raise errors.ArgumentError(f"{name} has the shape {array.shape}; it must have {wanted}")
    return array


def vector(values: ArrayLike, name: str) -> Reals:
    """A number or a list of them as a contiguous array."""
    return shaped(np.ascontiguousarray(reals(values, name)), name, [None])


def address(array: NDArray[Any], kind: str = "double") -> Any:
    """Points to an array's first entry. The caller keeps the array alive."""
    return ffi.cast(kind + " *", array.__array_interface__["data"][0])


def packed(array: NDArray[Any], kind: str = "double") -> Any:
    """The entries in C order for C to read, copied only if need be. It keeps them alive."""
    return ffi.from_buffer(kind + "[]", np.ascontiguousarray(array))


def strides(array: NDArray[Any]) -> list[int]:
    """Strides in entries, as C counts them."""
    return [stride // array.itemsize for stride in array.strides]


def borrowed(pointer: Any, count: int) -> Reals:
    """A view of doubles that C owns."""
    return np.frombuffer(ffi.buffer(pointer, 8 * count)) if count else np.empty(0)


def warn(message: str, code: str) -> None:
    """Issues a warning at the first line outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == "awc":
        level, frame = level + 1, frame.f_back
    warnings.warn(errors.AccuracyWarning(message, code), stacklevel=level)


class Handle:
    """Owns a C object. Calls release the GIL, so a lock keeps other threads out meanwhile."""

    def __init__(self, noun: str, create: Any, *arguments: Any, collective: bool = False) -> None:
        result = ffi.new(f"awc_{noun} **")
        check(create(*arguments, result))
        self._noun, self._pointer, self._lock = noun, result[0], threading.RLock()
        self._warned: set[str] = set()
        # Ranks must free theirs before MPI ends. Any other may be in use by a daemon thread then.
        weakref.finalize(self, getattr(lib, f"awc_{noun}_destroy"), result[0]).atexit = collective

    def __reduce__(self) -> str | tuple[Any, ...]:
        self._refuse_copy()

    def _refuse_copy(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied; "
                        "create it in the process that uses it")

    def _invoke(self, function: Any, *arguments: Any) -> None:
        with self._lock:
            check(function(*arguments))

    def _call(self, verb: str, *arguments: Any) -> None:
        self._invoke(getattr(lib, f"awc_{self._noun}_{verb}"), self._pointer, *arguments)

    def _get(self, kind: str, verb: str, *arguments: Any) -> Any:
        result = ffi.new(kind + " *")
        self._call(verb, *arguments, result)
        return result[0]

    def _set(self, **settings: Any) -> None:
        for name, value in settings.items():
            if name == "memory_limit" and value is not None:  # such as 0.8 of the memory, or inf
                value = np.trunc(min(real(value, name), 2.0**62))
            if value is not None:
                self._call("set_" + name, value)

    def _read_warnings(self) -> dict[str, str]:
        code, message = ffi.new("awc_warning *"), ffi.new("const char **")
        found = {}
        with self._lock:
            for index in range(self._get("int64_t", "count_warnings")):
                self._call("get_warning", index, code, message)
                name = ffi.typeof("awc_warning").elements[code[0]]
                found[name.removeprefix("AWC_WARNING_").lower()] = text(message[0])
        return found

    def _issue_warnings(self) -> None:
        for code, message in self._read_warnings().items():
            if code not in self._warned:
                self._warned.add(code)
                warn(message, code)
