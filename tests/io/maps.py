"""What the tests of maps share."""

from pathlib import Path
from typing import Any

import numpy as np
from harness import InScratch

OK, ARGUMENT, LIMIT, UNSUPPORTED, FORMAT = 0, 1, 3, 5, 8
MAP = np.arange(1.0, 16).reshape(3, 5)


class Maps(InScratch):
    """Reads files through the driver, which writes each map back as a .npy file."""

    def read(self, *names: str, dataset: str = "", axes: str = "zx") -> list[tuple[int, str]]:
        """The status and message for each file."""
        lines = self.succeed("rasters", axes, dataset, *names).splitlines()
        self.assertEqual(len(lines), len(names))
        return [(int(line[0]), line) for line in lines]

    def expect(self, arrays: dict[str, Any], dataset: str = "", axes: str = "zx") -> None:
        """Each file gives its array."""
        answers = self.read(*arrays, dataset=dataset, axes=axes)
        for (name, array), (status, message) in zip(arrays.items(), answers):
            self.assertEqual(status, OK, message)
            found = np.load(f"{name}.npy")
            self.assertEqual(found.dtype, np.dtype("<f8"))
            np.testing.assert_array_equal(found, array.real.astype(float), name)
            self.assertEqual(Path(f"{name}.imag.npy").exists(), array.imag.any(), name)
            if array.imag.any():
                np.testing.assert_array_equal(np.load(f"{name}.imag.npy"), array.imag, name)

    def refuse(self, reasons: dict[str, tuple[int, str]], dataset: str = "") -> None:
        """Each file gives its status, and a message with its name and these words."""
        for name, (status, message) in zip(reasons, self.read(*reasons, dataset=dataset)):
            self.assertEqual(status, reasons[name][0], message)
            self.assertRegex(message, f"'{name}'.*{reasons[name][1]}")

    def need(self, name: str, option: str) -> None:
        """Skips the test if the build lacks the option that this file needs."""
        status, message = self.read(name)[0]
        if status == UNSUPPORTED:
            self.assertIn(f"-D{option}=enabled", message)
            self.skipTest(f"this build has no {option}")
