"""Material data in YAML and CSV, against the formulas written out, and their fits."""

import unittest
from pathlib import Path
from typing import Any

import numpy as np
from harness import InScratch, run

ARGUMENT, LIMIT, UNSUPPORTED, FORMAT = 1, 3, 5, 8
L = np.array([0.5, 0.77, 1, 2])
FORMULAS = {
    1: ("0.5 1.1 0.1 0.9 9", np.sqrt(1.5 + 1.1 / (1 - 0.01 / L**2) + 0.9 / (1 - 81 / L**2))),
    2: ("0 1.1 0.1 0.9 90", np.sqrt(1 + 1.1 / (1 - 0.1 / L**2) + 0.9 / (1 - 90 / L**2))),
    3: ("3 -0.01 2 2.5e-02 -2", np.sqrt(3 - 0.01 * L**2 + 0.025 / L**2)),
    4: (
        "5 0.3 1 0.2 2 0 0 0 0 -0.01 2",
        np.sqrt(5 + 0.3 * L / (L**2 - 0.04) - 0.01 * L**2),
    ),
    5: ("1.5 0.004 -2 1e-5 -4", 1.5 + 0.004 / L**2 + 1e-5 / L**4),
    6: ("1e-5 0.05 238 0.002 57", 1.00001 + 0.05 / (238 - L**-2) + 0.002 / (57 - L**-2)),
    7: (
        "3.4 0.1 0.01 -1e-3 1e-4 -1e-5",
        3.4 + np.polyval([0.01, 0.1, 0], 1 / (L**2 - 0.028))
        + np.polyval([-1e-5, 1e-4, -1e-3, 0], L**2),
    ),
    8: ("0.4 0.1 0.07 -1e-4", np.sqrt(3 / (0.6 - 0.1 / (1 - 0.07 / L**2) + 1e-4 * L**2) - 2)),
    9: (
        "2.5 0.02 0.03 0.01 1.5 0.8",
        np.sqrt(2.5 + 0.02 / (L**2 - 0.03) + 0.01 * (L - 1.5) / ((L - 1.5) ** 2 + 0.8)),
    ),
}


def formula(number: object, coefficients: str) -> str:
    head = f"  - type: formula {number}\n    wavelength_range: 0.5 2\n"
    return f"{head}    coefficients: {coefficients}\n"


def table(kind: str, rows: Any) -> str:
    lines = "".join(f"        {' '.join(map(str, row))}\n" for row in rows)
    return f"  - type: tabulated {kind}\n    data: |\n{lines}"


def index_of(fit: Any, wavelengths: Any) -> Any:
    f = 1 / wavelengths
    eps = fit[0, 3] + 0j * f
    for drude, strength, frequency, damping in fit[1:]:
        eps += strength * frequency**2 / ((1 - drude) * frequency**2 - f * f - 1j * f * damping)
    return np.sqrt(eps)


class Reading(InScratch):
    def read(self, text: str, *arguments: object, job: str = "index", code: str = "utf-8") -> Any:
        Path("data").write_text(text, code)
        lines = self.succeed(job, "data", *arguments).splitlines()
        return np.array([line.split() for line in lines], float)

    def refuse(self, text: str, status: int, words: str, wavelength: float = 1) -> None:
        Path("data").write_text(text, "utf-8")
        result = run("index", "data", 1e-6, wavelength)
        self.assertEqual(result.returncode, status, text + result.stderr)
        self.assertIn(words, result.stderr)


class Yaml(Reading):
    def setUp(self) -> None:
        super().setUp()
        Path("data").write_text("DATA:\n" + formula(5, "1"))
        if run("index", "data", 1e-6, 1).returncode == UNSUPPORTED:
            self.skipTest("there is no libyaml")

    def test_every_formula_in_any_unit(self) -> None:
        for number, (coefficients, wanted) in FORMULAS.items():
            text = "COMMENTS: |\n    20 °C\nDATA:\n" + formula(number, coefficients)
            got = self.read(text, 1e-9, *(1000 * L), code=["cp1252", "utf-16"][number % 2])
            np.testing.assert_allclose(got, np.c_[wanted, 0 * L], rtol=1e-11, err_msg=text)

    def test_tables_together_and_apart(self) -> None:
        for entries in (
            table("nk", [(1, 2, 0.1), (2, 2.9, 0.3), (2, 3.1, 0.3), (3, 3, 0)]),
            table("k", [(0.5, 0), (2.5, 0.4)]) + table("n", [(2, 3), (1, 2)]),
            formula(5, "1 1 1").replace("wavelength_", "") + table("k", [(1, 0.1), (2, 0.3)]),
        ):
            got = self.read("DATA:\n" + entries, 1e-6, 1, 1.25)
            np.testing.assert_allclose(got, [(2, 0.1), (2.25, 0.15)])

    def test_a_glass_keeps_its_faint_loss(self) -> None:
        text = "DATA:\n" + formula(1, FORMULAS[1][0]) + table("k", [(0.5, 2e-7), (2, 2e-7)])
        got = index_of(self.read(text, 1e-6, 0.7, 1.1, 0, job="fit"), L[1:3])
        np.testing.assert_allclose(got.real, FORMULAS[1][1][1:3], atol=2e-5)
        np.testing.assert_allclose(got.imag, 2e-7, rtol=0.1)

    def test_refusals(self) -> None:
        for entries, status, words in (
            (formula(10, "1"), FORMAT, "formula 1 to 9"),
            (formula(8, "1 2 3 4 5"), FORMAT, "1 to 4 finite"),
            (formula(3, "-1"), FORMAT, "no real n"),
            (formula(1, "1") * 2, FORMAT, "twice"),
            (table("k", [(1, 0)]), FORMAT, "no n"),
            (table("nk", [(1, 2, 0), (2, 3)]), FORMAT, "'2 3'"),
            (table("n", [(2, 1), (3, 1)]), ARGUMENT, "from 2 to 3 um"),
            ("  - type: [\n", FORMAT, "not valid YAML"),
            ("  - type: " + "[" * 20000, LIMIT, "brackets"),
        ):
            self.refuse("DATA:\n" + entries, status, words)


class Tables(Reading):
    def test_as_people_save_them(self) -> None:
        for text in (
            "1,2,0.1\n2,3,0.3\n",
            "Gold film\nWavelength, µm;n;k\n2;3;0,3\n1;2;0,1\n",
            "wl,n\n1,2\n2,3\n\nwl,k\n0.5,0\n2.5,0.4\n",
            "k\tremark\tN\tλ (nm)\n0.1\tgood\t2\t1000\n0.3\t\t3\t2000\n",
            "Wavelength,Refractive index,Extinction coefficient\nnm,-,-\n1000,2,0.1\n2000,3,0.3\n",
            ",lambda_m,Re(n),Im(n)\n0,1e-6,2,0.1\n1,2e-6,3,0.3\n",
            "# wavelength/nm n k\n1000 2 0.1\n2000 3 0.3\n",
            "Wavelength (nm) n k\n1000 2 0.1\n2000 3 0.3\n",
        ):
            np.testing.assert_allclose(self.read(text, 1e-6, 1.25), [(2.25, 0.15)], err_msg=text)
        np.testing.assert_allclose(self.read("1000 2\n2000 3\n", 1e-9, 1250), [(2.25, 0)])

    def test_what_could_be_misread_is_refused(self) -> None:
        for text, words in (
            ("Energy (eV),n,k\n1,2,0\n2,3,0\n", "must be wavelength, n and k"),
            ("# E (eV) n k\n1 2 0\n2 3 0\n", "must be wavelength, n and k"),
            ("wl,eps1,eps2\n1,2,0\n2,3,0\n", "must be wavelength, n and k"),
            ("wl,n,loss\n1,2,0\n2,3,0\n", "none is headed k"),
            ("1,2,3,4\n2,3,4,5\n", "4 columns"),
            ("1,2,0\n2,3,\n3,4,0\n", "line 2, column 3"),
            ("1,2\n2,3,0.1\n", "line 2"),
            ("wl,n,k\nn/a,1,0\n2,3,0\n", "line 2, column 1"),
            ("1,nan,0\n2,3,0\n", "finite"),
            ("0,2\n2,3\n", "above 0"),
            ("", "neither"),
        ):
            self.refuse(text, FORMAT, words)

    def test_a_noisy_metal_fits_within_its_noise(self) -> None:
        metal = np.array([(0, 0, 0, 5), (1, 1, 7, 0.05), (0, 1.1, 2.6, 0.6)])
        rows = 1 / np.linspace(0.5, 3, 80)
        for seed in range(3):
            noise = np.random.default_rng(seed).normal(0, 0.005, (80, 2))
            index = index_of(metal, rows)
            data = np.c_[rows, np.c_[index.real, index.imag] + noise]
            text = "".join(f"{w},{n},{k}\n" for w, n, k in data)
            fit = self.read(text, 1e-6, 0.4, 1.6, 0, job="fit")
            between = np.linspace(0.4, 1.6, 500)
            self.assertLess(abs(index_of(fit, between) - index_of(metal, between)).max(), 0.015)
            np.testing.assert_allclose(fit[0, [0, 2]], 0.005 * 2**0.5, rtol=0.3)
            self.assertLessEqual(len(fit) - 1, 3)
            self.assertTrue((fit >= 0).all())


if __name__ == "__main__":
    unittest.main()
