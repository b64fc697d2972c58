"""The physical domain of each variable, and the states at which a claim is tried."""

from zlib import crc32

from flint import fmpq

from shs_symbolic.proof.signs import Range
from shs_symbolic.proof.tower import Sample

RANGES: dict[str, Range] = {"eta": (0, 1), "xi": (fmpq(1, 2), 1)} | dict.fromkeys(
    ("alpha", "s", "q", "r", "d"), (0, None)
)

# All have a real solution: ordinary ones, one with L0 < 0, and others on each side of where closed forms change branch.
_STATES = [
    ((3, 10), (5, 9)),
    ((1, 5), (25, 27)),
    ((9, 20), (6, 5)),
    ((1, 100), (13, 10)),
    ((11, 100), (1, 17)),
    ((7, 10), (3, 25)),
    ((19, 20), (7, 2)),
    ((1, 1000), (2, 7)),
]
_COUPLINGS = [(7, 10), (11, 20), (19, 20)]
_LENGTHS = [(13, 10), (3, 7), (47, 5)]

SAMPLES: list[Sample] = [
    {"eta": fmpq(*density), "alpha": fmpq(*stickiness), "xi": fmpq(*_COUPLINGS[index % 3]), "d": fmpq(3 - index % 3)}
    | {name: fmpq(*_LENGTHS[(index + shift) % 3]) for shift, name in enumerate("sqr")}
    for index, (density, stickiness) in enumerate(_STATES)
]

# No simple relation holds here by accident, so it serves to guess the relations that hold everywhere.
GENERIC: Sample = {name: fmpq(60_013 + 3_001 * index**2, 100_003) for index, name in enumerate(RANGES)}


def coordinate(sample: Sample, name: str) -> fmpq:
    """The value of a variable. One that the theory does not know gets a fixed value of either sign."""
    return sample.get(name, fmpq(crc32(f"{name}{sample['eta']}".encode()) % 400 - 130, 101))
