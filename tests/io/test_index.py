"""Material data in YAML and CSV, against the formulas written out, and their fits."""

import itertools
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from harness import InScratch, run

ARGUMENT, LIMIT, UNSUPPORTED, FORMAT = 1, 3, 5, 8
FIT_ERROR, FIT_LOSS, LOSS_UNKNOWN = 17, 18, 19
# P. B. Johnson and R. W. Christy, Phys. Rev. B 9, 5056 (1974): wavelength, n and k of Ti and of Cr.
JOHNSON = np.array([
    (0.397, 2.08, 2.95, 2.00, 2.83), (0.431, 2.21, 3.01, 2.19, 3.04),
    (0.471, 2.32, 3.10, 2.51, 3.24), (0.521, 2.44, 3.30, 2.94, 3.33),
    (0.582, 2.60, 3.58, 3.22, 3.30), (0.659, 2.76, 3.84, 3.09, 3.34),
    (0.756, 3.00, 4.01, 3.08, 3.42), (0.892, 3.29, 3.96, 3.30, 3.52),
    (1.088, 3.50, 4.02, 3.58, 3.58), (1.393, 3.67, 4.37, 3.69, 3.84),
    (1.610, 3.69, 4.70, 3.66, 4.31)])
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

    def fit(self, text: str, shortest: float, longest: float) -> tuple[Any, list[int]]:
        """The rows that the driver prints, and the codes of its warnings."""
        Path("data").write_text(text)
        result = run("fit", "data", 1e-6, shortest, longest, 0)
        self.assertEqual(result.returncode, 0, result.stderr)
        fit = np.array([line.split() for line in result.stdout.splitlines()], float)
        self.assertTrue((fit >= 0).all() and fit[0, 3] >= 1)  # passive
        return fit, [int(line.split()[1][:-1]) for line in result.stderr.splitlines()]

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

    def test_formulas_give_published_indices(self) -> None:
        """N-BK7, rutile, air, silicon and silver bromide, with the database's coefficients."""
        for number, coefficients, wavelength, wanted, limit in (
            (2, "0 1.03961212 0.00600069867 0.231792344 0.0200179144 1.01046945 103.560653",
             0.58756, 1.5168, 1e-5),
            (4, "5.913 0.2441 0 0.0803 1 0 0 0 1", 0.5893, 2.613, 1e-3),
            (6, "0 0.05792105 238.0185 0.00167917 57.362", 0.633, 1.0002765, 1e-7),
            (7, "3.41983 0.159906 -0.123109 1.26878E-6 -1.95104E-9", 10, 3.4215, 1e-4),
            (8, "0.452505 0.09939 0.070537 -0.000150", 0.5893, 2.257, 1e-3),
        ):
            text = "DATA:\n" + formula(number, coefficients).replace("0.5 2", "0.5 25")
            self.assertAlmostEqual(self.read(text, 1e-6, wavelength)[0, 0], wanted, delta=limit)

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

    def test_a_short_table_of_k_leaves_n_and_a_warning(self) -> None:
        for n in formula(1, FORMULAS[1][0]), table("n", [(w, 1.6) for w in np.arange(5, 21) / 10]):
            text = "DATA:\n" + n + table("k", [(1.5, 1e-6), (2, 1e-6)])
            wanted = FORMULAS[1][1][2] if "formula" in n else 1.6
            for longest, k in (1.1, 0), (1.7, 1e-6):
                fit, warnings = self.fit(text, 0.9, longest)
                self.assertEqual(warnings, [LOSS_UNKNOWN])
                self.assertAlmostEqual(index_of(fit, 1.0).real, wanted, delta=1e-4)
                np.testing.assert_allclose(index_of(fit, 1.6).imag, k, rtol=0.2)
            self.assertEqual(self.fit(text, 1.5, 2)[1], [])
            self.refuse(text, ARGUMENT, "k is given from 1.5 to 2")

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
            "# wl,n\n1,2\n2,3\n\n# wl,k\n0.5,0\n2.5,0.4\n",
            "# wl (nm) k\n500 0\n2500 0.4\n# wl n\n1000 2\n2000 3\n",
            "wl,n,wl,k\n1,2,0.5,0\n2,3,1,0.1\n,,2.5,0.4\n",
            "wl (nm)\tk\twl (um)\tn\n500\t0\t1\t2\n2500\t0.4\t1.5\t2.5\n\t\t2\t3\n",
            "% k n lambda\n% -----\n0.1 2 1\n% 0.2 9 1.5\n0.3 3 2\n",
            "# columns: wavelength [Å], n'', n'\n# 50 nm thick\n1e4 0.1 2\n2e4 0.3 3\n",
            "# wavelength in nm refractive index extinction coefficient\n1000 2 .1\n2000 3 .3\n",
            "wl,n (300 K),dn/dT,k (300 K),k error\n1,2,9,0.1,9\n2,3,9,0.3,9\n",
            "wl,n fitted,n,k\n1,9,2,0.1\n2,9,3,0.3\n",
            "wl,n\n1,2+0.1i\n2,3+0.3i\n",
            "# Johnson and Christy\n1 2 0.1\n# a second sample\n2 3 0.3\n",
            "# K. Luke et al.\n# Wavelengths are in nm\n1000 2 0.1\n2000 3 0.3\n",
            "Film\nnm\nNK\n1000\t2\t0.1\n2000\t3\t0.3\n",
        ):
            np.testing.assert_allclose(self.read(text, 1e-6, 1.25), [(2.25, 0.15)], err_msg=text)
        np.testing.assert_allclose(self.read("1000 2\n2000 3\n", 1e-9, 1250), [(2.25, 0)])

    def test_other_quantities_are_converted(self) -> None:
        spectral = {
            "wavelength": L, "λ/m": 1e-6 * L, "Photon energy (eV)": 1.239841984 / L,
            "f [THz]": 299.792458 / L, "wavenumber (cm^-1)": 1e4 / L, "ν (1/cm)": 1e4 / L,
            "omega (rad/s)": 2 * np.pi * 2.99792458e14 / L,
        }
        random = np.random.default_rng(3)
        n, k = random.uniform(0.1, 4, (2, len(L)))
        eps, alpha = (n + 1j * k) ** 2, 4 * np.pi * k / L
        pairs = [
            {"n": n, "k": k}, {"epsilon_real": eps.real, "epsilon_imag": eps.imag},
            {"ε′": eps.real, "ε″": eps.imag}, {"e1": eps.real, "e2": eps.imag}, {"eps": eps},
            {"Re(eps)": eps.real, "Im(eps)": eps.imag}, {"n": n, "alpha(1/cm)": 1e4 * alpha},
            {"n": n, "loss (dB/m)": 1e7 * alpha / np.log(10)},
        ]
        for (name, axis), pair in itertools.product(spectral.items(), pairs):
            columns: list[Any] = [(name, axis), *pair.items()]
            separator = str(random.choice([",", ";", "\t", " "]))
            if separator != " ":
                columns = [columns[i] for i in random.permutation(len(columns))]
            rows = zip(*([heading, *values] for heading, values in columns))
            text = str(random.choice(["", "# "])) + "".join(
                separator.join(map(str, row)) + "\n" for row in rows)
            np.testing.assert_allclose(self.read(text, 1e-6, *L), np.c_[n, k], 1e-8, err_msg=text)
        for kind, row in ("NK", "2 0.5"), ("E1E2", "3.75 2"):
            got = self.read(f"Si3N4\neV\n{kind}\n1 {row}\n2 {row}\n", 1e-6, 0.7)
            np.testing.assert_allclose(got, [(2, 0.5)])

    def test_a_missing_unit_is_hinted_at(self) -> None:
        self.refuse("wl,n\n900,2\n1600,2\n", ARGUMENT, "head them such as 'wavelength (nm)")

    def test_what_could_be_misread_is_refused(self) -> None:
        for text, words in (
            *((f"{heading}\n1 2 0\n2 3 0\n", "none is guessed") for heading in (
                "wl,no,ne", "# wl no ne", "# x y z", "E n k", "x,n,k", "wl real imag", "wl,n",
                "# wavelength, no and ne", "# eV", "# eps of gold",
                "Länge;Brechzahl;Extinktion", "a,b,c\n# saved on Monday", "omega (THz),n,k",
                "# 1: wavelength\n# 2: extinction\n# 3: index")),
            ("# wavelength ordinary index extraordinary index\n1 2 2\n2 3 3\n", "in 2 columns"),
            ("energy,n,k\n1,2,0\n2,3,0\n", "without its unit"),
            ("wl,n_o,n_e\n1,2,2\n2,3,3\n", "in 2 columns"),
            ("wl,n,k (x1e-3)\n1,2,2\n2,3,3\n", "none is headed k"),
            ("wl,n,k (1/cm)\n1,2,2\n2,3,3\n", "none is headed k"),
            ("wl,n,eps2\n1,2,2\n2,3,3\n", "none is headed k"),
            ("wl,n^2,k\n1,2,2\n2,3,3\n", "no n"),
            ("1,2\n2,3\n# k\n0.5,0\n3,0\n", "line 3"),
            ("1,2\n2,3\nsecond\n0.5,0\n3,0\n", "line 3"),
            ("1,2\n2,3\n\n1,0\n2,0\n", "more than once"),
            ("".join(f"{w},2\n" for w in (1, 2, 3, 4, 1.1, 2.1, 3.1, 4.1)), "start again"),
            ("wl n wl k\n1 2 1 0\n2 0\n", "line 3"),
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


def csv(wavelengths: Any, index: Any) -> str:
    return "".join(f"{w},{value.real},{value.imag}\n" for w, value in zip(wavelengths, index))


class Fits(Reading):
    def test_a_loss_is_the_datas_or_is_warned_of(self) -> None:
        rows, warned = np.linspace(0.8, 1.4, 61), []
        for seed, decades in enumerate([0.5, 1, 1.5, 2, 9]):
            random = np.random.default_rng(seed)
            k = 10 ** (random.uniform(-5, -4) - decades * (rows - 0.8) / 0.6)
            n = np.sqrt(1 + 10 / (1 - (random.uniform(0.2, 0.3) / rows) ** 2)).round(3)
            fit, warnings = self.fit(csv(rows, n + 1j * k), 0.8, 1.4)
            got = index_of(fit, rows)
            self.assertLess(abs(got.real - n).max(), 2e-3)
            close = abs(np.log((got.imag + 1e-9) / (k + 1e-9))).max() < np.log(1.5)
            self.assertEqual(warnings, [] if close else [FIT_LOSS])
            warned.append(not close)
        self.assertEqual(warned[:4], [False] * 4)

    def test_a_band_edge_is_warned_of(self) -> None:
        rows = np.linspace(0.4, 1.4, 51)
        strong = index_of(np.array([(0, 0, 0, 1), (0, 10.6, 3.1, 0.1)]), rows)
        index = strong.real + 1j * np.where(rows < 1.1, strong.imag, 3e-10)
        fit, warnings = self.fit(csv(rows, index), 0.4, 1.4)
        self.assertEqual(warnings, [FIT_LOSS])
        self.assertLess(abs(index_of(fit, rows) / index - 1).max(), 0.005)

    def test_titanium_and_chromium(self) -> None:
        """Non-negative least squares over 850 terms misses the full tables by 2.2 and 2.6 %."""
        for column in 1, 3:
            index = JOHNSON[:, column] + 1j * JOHNSON[:, column + 1]
            fit, warnings = self.fit(csv(JOHNSON[:, 0], index), 0.4, 1.6)
            miss = np.linalg.norm(index_of(fit, JOHNSON[:, 0]) - index) / np.linalg.norm(index)
            self.assertLess(miss, 0.04)
            self.assertEqual(warnings, [FIT_ERROR])


if __name__ == "__main__":
    unittest.main()
