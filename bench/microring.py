"""The add-drop filter: its balance of power, and its resonances against Meep's."""

from pathlib import Path

from common import duration, fastest, figures_of, main, output_of, table
from ring import MEEP, modes_of

# The exact resonances without the bus guides, in µm, by which each side's are told apart.
BARE = [1.467415, 1.512188, 1.559799, 1.610532]
COARSE, FINE = 30, 60
# Our resonances are within the tolerance from here on. The spectra take the default.
RESOLUTION = 20
TOLERANCE_NM, IMBALANCE = 0.5, 0.01


def wavelengths_of(lines: list[str]) -> list[float]:
    """The four resonances, in nm."""
    found = [mode["wavelength"] for mode in modes_of(lines) if abs(mode["Q"]) > 500]
    return [1e3 * min(found, key=lambda length: abs(length - bare)) for bare in BARE]


def distance(these: list[float], those: list[float]) -> float:
    """The largest difference."""
    return max(abs(this - that) for this, that in zip(these, those))


def run(build: Path) -> list[str]:
    """Measures both sides, and returns a Markdown table with a line on the spectra."""
    meep = [output_of([*MEEP, "microring", resolution]) for resolution in (COARSE, FINE)]
    coarse, fine = map(wavelengths_of, meep)
    # Meep's error goes as the square of its spacing.
    limit = [f + (f - c) / ((FINE / COARSE) ** 2 - 1) for c, f in zip(coarse, fine)]
    meep_seconds = [figures_of(lines[-1])["seconds"] for lines in meep]

    program = build / "examples" / "microring"
    command = [program, "--time", 300, "--resolution", RESOLUTION]
    ours = wavelengths_of(output_of(command))
    seconds = fastest(command, 3)["seconds"]
    spectra = output_of([program])
    whole = figures_of(spectra[-2]) | figures_of(spectra[-1])
    if not (distance(ours, limit) <= TOLERANCE_NM and whole["imbalance"] <= IMBALANCE):
        raise RuntimeError(f"resonances {ours} against {limit}; imbalance {whole['imbalance']}")

    rows = [
        [name, ", ".join(f"{nm:.2f}" for nm in found), f"{distance(found, limit):.2f}", duration(t)]
        for name, found, t in (
            (f"Meep, {COARSE} points per µm", coarse, meep_seconds[0]),
            (f"Meep, {FINE} points per µm", fine, meep_seconds[1]),
            ("Meep, extrapolated from both", limit, sum(meep_seconds)),
            (f"libawc, {RESOLUTION} points per µm", ours, seconds),
        )
    ]
    head = ["Microring, to ct = 300", "Resonances (nm)", "From the extrapolation (nm)", "Time"]
    return table(head, rows) + [
        "",
        f"libawc is {sum(meep_seconds) / seconds:.0f}× faster than Meep's two runs; the resonances "
        f"must agree within {TOLERANCE_NM} nm. The spectra, at 2001 wavelengths, are completed "
        f"at ct = {whole['time']:.0f}, and take {duration(whole['seconds'])}. Through, drop "
        f"and radiated power sum to 1 within {100 * whole['imbalance']:.2f} % (target 1 %).",
    ]


if __name__ == "__main__":
    main(run)
