import pytest
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.catalogue import lookup
from shs_symbolic.paper.identities import identities

FACTOR = 1 + sp.Rational(1, 10**40)


def with_one_coefficient_changed(side):
    """Each way of changing the coefficient of one term of a side's outermost sum."""
    if side.is_Symbol and str(side) in shs.formulas():
        side = lookup.definition(str(side)).expression
    terms = sp.Add.make_args(side)
    return [sp.Add(*terms[:index], term * FACTOR, *terms[index + 1 :]) for index, term in enumerate(terms)]


@pytest.mark.parametrize("identity", identities(), ids=lambda identity: identity.claim)
def test_it_is_proved_and_fails_once_a_coefficient_changes(identity):
    left, right = identity.sides()
    assert shs.prove(left, right).status == "proved"
    if right == 0:  # which has no coefficient
        assert not shs.prove(left, FACTOR - 1)
    else:
        assert not any(shs.prove(left, changed) for changed in with_one_coefficient_changed(right)[:4])


def test_the_catalogue_holds_the_papers_claims():
    cited = {identity.equation for identity in identities()}
    assert cited >= {
        "2.23",
        "2.24",
        "3.5",
        "4.6",
        "4.7",
        "4.10",
        "4.11",
        "4.12",
        "4.13",
        "4.16",
        "D4",
        "D5",
        "D10",
        "D11",
    }
