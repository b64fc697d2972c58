"""S(q) as a plugin model for SasView: the C code of the formula, with the parameters of its ``stickyhardsphere``."""

import re

import sympy as sp

from shs_symbolic.export.code.routines import Program
from shs_symbolic.inputs.numbers import other_stickiness
from shs_symbolic.theory import solvent
from shs_symbolic.theory.symbols import L0, alpha, eta, q

_NO_SOLUTION = sp.Integer(-1)  # as in stickyhardsphere
_RADIUS, _FRACTION, _PERTURB, _TAU = sp.symbols("radius_effective volfraction perturb stickiness")

_MODEL = '''r"""
Structure factor of sticky hard spheres in the Percus-Yevick approximation.

The parameters are those of *stickyhardsphere*. With *perturb* = 0, the diameter is twice *radius_effective*, the
packing fraction is *volfraction*, and *stickiness* is Baxter's tau. Otherwise a sphere reaches to the edge of its well.

A power series takes over at small q, where the terms of the closed form cancel. S is -1 at a state with no solution.
"""

from numpy import inf

name = "shs_sticky"
title = "Sticky hard spheres, Percus-Yevick"
description = "S(q) of Baxter's sticky hard spheres, accurate down to q = 0"
category = "structure-factor"
structure_factor = True
single = False
opencl = False

# name, units, default, limits, type, description
parameters = [
    ["radius_effective", "Ang", 50.0, [0, inf], "volume", "radius of the hard core"],
    ["volfraction", "", 0.2, [0, 0.74], "", "volume fraction of the hard cores"],
    ["perturb", "", 0.05, [0, 0.1], "", "the well's share of the diameter"],
    ["stickiness", "", 0.2, [0, inf], "", "Baxter's tau: the smaller, the stickier"],
]

c_code = r"""
{functions}
"""

form_volume = "return 1.0;"
Iq = "return {call};"'''


def add_model(program: Program) -> None:
    """Add S(q) at the states that have one, and last the same in the plugin's parameters."""
    core = 1 - _PERTURB
    physical = program.add("physical", [(L0 > 0, program.named("S")), (sp.true, _NO_SOLUTION)])
    real = program.add("real", [((solvent.root().radicand >= 0) & (eta < 1), physical), (sp.true, _NO_SOLUTION)])
    meanings = {q: 2 * _RADIUS * q / core, eta: _FRACTION / core**3, alpha: other_stickiness(_TAU)}
    program.add("model", [(_TAU > 0, real.xreplace(meanings)), (sp.true, _NO_SOLUTION)])


def plugin(functions: dict[str, str], call: str) -> str:
    """The model's file, from each routine's C code. Their names get a prefix, since a form factor shares the kernel."""
    names = re.compile(rf"\b({'|'.join(functions)})(?=\()")
    code, call = (names.sub(r"shs_\1", text) for text in ("\n\n".join(functions.values()), call))
    return _MODEL.format(functions=code, call=call)
