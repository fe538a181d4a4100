"""What a tolerance promises, over many cases. The environment's CASES sets their number."""

import os

TOLERANCES = (1e-2, 1e-3)


def seeds(usual):
    return range(int(os.environ.get("CASES", usual)))


def judge(name, tolerance, outcomes):
    """An outcome is a case's error, and its warnings."""
    silent = {seed: error / tolerance for seed, (error, warned) in enumerate(outcomes)
              if not warned}
    warning = {seed: list(warned) for seed, (_, warned) in enumerate(outcomes) if warned}
    print(f"{name} at {tolerance:g}: {len(warning)} of {len(outcomes)} warn, and the others are "
          f"within {max(silent.values()):.2f} tolerances")
    assert not {seed: error for seed, error in silent.items() if not error <= 3}
    # In a small sample, one warning is no evidence of more than one in ten.
    assert len(warning) <= max(1, len(outcomes) // 10), warning
