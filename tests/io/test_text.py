"""Maps in CSV and plain text, as programs and spreadsheets save them."""

import itertools
import unittest
from pathlib import Path

import numpy as np
from maps import FORMAT, LIMIT, MAP, Maps

CSV = "1.5,2.25,-3\n4,1234.5,0.125\n"
VALUES = np.array([[1.5, 2.25, -3], [4, 1234.5, 0.125]])
GERMAN = CSV.replace(",", ";").replace(".", ",")


def write(texts: list[str]) -> list[str]:
    """Saves each text, and returns the names."""
    for number, text in enumerate(texts):
        Path(str(number)).write_bytes(text.encode())
    return [str(number) for number in range(len(texts))]


class Text(Maps):
    """Each form gives the same map, or a message that names the cause."""

    def test_encodings_line_ends_and_separators(self) -> None:
        encodings = "utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"
        separators = ",", ", ", " , ", ",\t", ";", "; ", "\t", " ", "   ", " \t"
        forms = itertools.product(encodings, ("", "\ufeff"), ("\n", "\r\n", "\r"), separators)
        arrays = {"legacy": VALUES}
        for number, (encoding, mark, end, separator) in enumerate(forms):
            text = mark + "# ε 𝜀\n" + CSV.replace(",", separator)
            Path(str(number)).write_bytes(text.replace("\n", end).encode(encoding))
            arrays[str(number)] = VALUES
        Path("legacy").write_bytes(("Größe in µm\n" + CSV).encode("cp1252"))
        self.expect(arrays)
        self.expect({"0": VALUES.T}, axes="xz")

    def test_what_surrounds_the_numbers(self) -> None:
        self.expect(dict.fromkeys(write([
            CSV.strip(), CSV.replace("\n", "\n \n"), CSV.replace("\n", ",\n") + ",,,\n",
            "A title,,\n,,\na,b,c\n" + CSV, "Run,7\n" + CSV, "sep=|\n" + CSV.replace(",", "|"),
            "% made by\n```csv\n" + CSV + "```\n", CSV.replace("\n", " # a row\n"), CSV + "\x1a",
            ",,,\n,1.5,2.25,-3\n,4,1234.5,0.125\n", "1.5 2.25 -3;\n4 1234.5 0.125;\n",
            '"1.5","2.25","-3"\n"4","1234.5","0.125"\n', "１．５,2.25,−3\n+4.,\u00a01.2345D3,.125",
            GERMAN, GERMAN.replace(";", "\t"), GERMAN.replace(";", " "),
            '"1,5","2,25",-3\n4,"1234,5","0,125"\n',
        ]), VALUES))

    def test_the_labels_of_pandas_and_r(self) -> None:
        self.expect(dict.fromkeys(write([
            "0,1,2\n" + CSV, ",0,1,2\n0,1.5,2.25,-3\n1,4,1234.5,0.125\n",
            '"","V1","V2","V3"\n"1",1.5,2.25,-3\n"2",4,1234.5,0.125\n',
        ]), VALUES))
        names = write(["0,1,2\n3,4,5\n", '"V1" "V2"\n"1" 0 1\n"2" 2 3\n"3" 4 5\n'])
        self.expect({names[0]: np.arange(6).reshape(2, 3), names[1]: np.arange(6).reshape(3, 2)})

    def test_numbers_read_back_exactly(self) -> None:
        random = np.random.default_rng(2)
        real = np.ldexp(random.uniform(-1, 1, (40, 30)), random.integers(-1070, 1023, (40, 30)))
        real[0, :3] = np.nan, np.inf, -np.inf
        arrays = {"real": real, "complex": MAP / 7 - 1j / MAP, "row": MAP[:1], "column": MAP[:, :1]}
        for name, array in arrays.items():
            np.savetxt(name, array, header="made by savetxt")
        names = write(["1+2i,3\n0.5i,4 - 1e-1im\n", "True,False\nFALSE,TRUE\n"])
        self.expect({**arrays, names[0]: np.array([[1 + 2j, 3], [0.5j, 4 - 0.1j]])})
        self.expect({names[1]: np.eye(2)})

    def test_a_list_of_points_becomes_its_map(self) -> None:
        points = [(f"{x / 3:.4f}", f"{z * 2e-7:g}", str(MAP[z, x]))
                  for z, x in np.ndindex(MAP.shape)]
        shuffled = np.random.default_rng(1).permutation(points)
        names = write([
            "% Model: a.mph\n% x      y      ewfd.epsilonrxx (1) @ freq=2E14\n"
            + "".join("   ".join(point) + "\n" for point in points),
            "x (um),z (um),eps\n" + "".join(",".join(point) + "\n" for point in shuffled),
            "# z eps x\n" + "".join(f"{z} {value} {x}\n" for x, z, value in points),
        ])
        self.expect(dict.fromkeys(names, MAP))
        self.expect({names[0]: MAP}, axes="xz")

    def test_nothing_is_guessed(self) -> None:
        points = "".join(f"{x} {z} 2.25\n" for z in range(3) for x in range(4))
        reasons = {
            CSV.replace("1.5", cell): f"line 1, column 1 is '?{words}"
            for cell, words in {
                "": "empty", "n/a": "n/a", "#N/A": "#N/A", "#DIV/0!": "#DIV", "about 1.5": "about",
                "(1.5)": r"\(1", "1.5-": "1.5-", "1.5um": "1.5um", "0x10": "0x", "1e": "1e",
            }.items()
        }
        reasons.update({
            CSV.replace("1234", "1,234"): "line 1 has 3 columns and line 2 has 4",
            CSV[:-7]: "line 2 has 2", CSV + "The end\n": "line 3 has 1", "3,2\n" + CSV: "has 2",
            GERMAN.replace("1234", "1.234"): "line 2, column 2 is '1.234,5'",
            GERMAN.replace("1234", "1\u00a0234"): "thousands", "1,5;2.5\n": "decimal comma",
            "1,234\t5\n6\t7\n": "decimals or thousands", "1\t\t3\n4\t5\t6\n": "column 2 is empty",
            ",0.1,0.2\n0.1,1,2\n0.2,3,4\n": "empty", points: "lists points",
            "x (um),y (um),eps\n0,0,1\n": "lists points", "1 2\n# name: b\n3 4\n": "Octave",
            "% x y eps\n0 0 1\n1 0 1\n0 1 1\n": "even grid", "% x y z eps\n0 0 0 1\n": "three",
            "% x y eps\n0 0 1\n1 0 1\n0 1 1\n0 0 1\n": "even grid",
            "% Grid\n0 1\n0 1\n% Data\n1 2\n3 4\n": "COMSOL",
            "#REF!,#REF!\n1,2\n": "line 1",
            "": "empty", "a,b\n": "no line", "1,2\n\0\0\0\0": "not text",
        })
        names = write(list(reasons))
        self.refuse({name: (FORMAT, words) for name, words in zip(names, reasons.values())})

    def test_the_size_limit(self) -> None:
        with open("huge", "wb") as file:
            file.truncate((1 << 30) + 1)
        self.refuse({"huge": (LIMIT, r"2\^30")})


if __name__ == "__main__":
    unittest.main()
