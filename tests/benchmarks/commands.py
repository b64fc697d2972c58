"""The commands that people wait for, in units of a new process that only imports SymPy."""

import csv
import tempfile
from functools import cache

import mpmath as mp
from measuring import agree, command, memory, one_import, within

import reference


@cache
def reproduce():
    with tempfile.TemporaryDirectory() as folder:
        return command("reproduce", "--out", folder, repeat=2)


def _rows(output):
    return list(csv.DictReader(output.decode().splitlines()))


def against_an_import():
    seconds, peak, _ = command("tables")
    within("shs tables / import", seconds, one_import(), 3)
    memory("shs tables", peak, 300)
    seconds, peak, _ = reproduce()
    within("shs reproduce, with the PDF / import", seconds, one_import(), 20)
    memory("shs reproduce", peak, 500)

    state = "state --eta 0.6 --alpha 1000 --route mu-A"
    seconds, _, output = command(*state.split(), "--format", "csv")
    within(f"shs {state} / import", seconds, one_import(), 4)
    found = {row["quantity"]: mp.mpf(row["mu-A"]) for row in _rows(output)}
    with mp.workdps(30):
        expected = reference.coupling_potential(mp.mpf("0.6"), 1000, reference.PROTOCOLS["mu-A"])
    agree("beta mu_ex at alpha = 1000", abs(found["mu_ex"] / expected - 1) < 1e-9)

    seconds, _, output = command("coexistence", "--tau", "0.01", "--format", "csv")
    within("shs coexistence --tau 0.01 / import", seconds, one_import(), 4)
    with mp.workdps(50):
        gas, liquid = (
            mp.log(eta) + reference.coupling_potential(eta, mp.mpf(25) / 3, reference.PROTOCOLS["mu-A"])
            for eta in (mp.mpf(_rows(output)[0][name]) for name in ("eta_gas", "eta_liquid"))
        )
    agree("the chemical potentials at tau = 0.01", abs(gas - liquid) < 1e-6)
