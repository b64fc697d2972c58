"""Computer algebra for the sticky-hard-sphere fluid, after Rohrmann and Santos (arXiv:1401.3549).

The names in ``__all__`` are the public interface. The modules behind them are private, and load on first use.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": ["ShsError", "InputError", "NoSolutionError", "PrecisionError", "ShsWarning"],
    "theory.symbols": ["eta", "alpha", "tau", "xi"],
    "theory.catalogue": ["formula", "formulas"],
    "theory.routes": ["route", "Route"],
    "series.virial": ["virial_coefficient", "virial_coefficients"],
    "series.stickiness": ["stickiness_coefficient", "stickiness_coefficients"],
    "numeric.states": [
        "compressibility_factor",
        "reduced_pressure",
        "excess_chemical_potential",
        "excess_free_energy",
        "excess_internal_energy",
        "susceptibility",
        "inverse_susceptibility",
    ],
    "numeric.critical": ["critical_point", "CriticalPoint"],
    "numeric.phases": ["coexistence", "spinodal", "Phases"],
    "numeric.structure_factor": ["structure_factor"],
    "numeric.radial": ["radial_distribution", "contact_delta", "ContactDelta"],
    "numeric.conventions": ["convert_stickiness", "packing_fraction", "from_sasmodels"],
    "proof.prover": ["prove", "Verdict"],
    "export.latex": ["latex"],
    "export.code": ["source_code"],
    "export.plots": [
        "plot_protocols",
        "plot_virial_coefficient",
        "plot_stickiness_coefficient",
        "plot_isotherms",
        "plot_phase_diagram",
        "plot_structure_factor",
        "plot_radial_distribution",
    ],
    "paper.optimal": ["optimal_exponent", "optimal_exponent_threshold"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = list(_HOME_OF)
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
