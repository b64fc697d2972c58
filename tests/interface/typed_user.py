"""A user's script, which CI type-checks against the installed wheel. An ignore comment that is not needed fails."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import shs_symbolic as shs

Z = shs.compressibility_factor("0.3", tau=0.15, route=shs.route("mu", protocol="B"), digits=30)
assert_type(Z.digits, int | None)
assert_type(shs.compressibility_factor([0.1, 0.2], tau=0.15), NDArray[np.float64])
assert_type(shs.excess_free_energy(0.1, alpha=np.array([0.0, 0.5])), NDArray[np.float64])
assert_type(shs.structure_factor(np.linspace(0, 9, 10), 0.2, tau=0.2), NDArray[np.float64])
assert_type(shs.critical_point("v"), shs.CriticalPoint)
assert_type(shs.coexistence(tau=[0.11]).eta_gas, NDArray[np.float64])
assert_type(shs.prove("y_reg = L0^2").method, str)
assert_type(shs.source_code("L2", "c"), str)
assert_type(shs.formulas(), list[str])


def mistakes() -> None:
    shs.critcal_point("v")  # type: ignore[attr-defined]
    shs.compressibility_factor(0.3, tua=0.2)  # type: ignore[call-overload]
    shs.compressibility_factor(0.3, 0.2)  # type: ignore[call-overload]
    shs.critical_point("v", digits="many")  # type: ignore[arg-type]
    print(shs.prove("1 = 1").is_true)  # type: ignore[attr-defined]
