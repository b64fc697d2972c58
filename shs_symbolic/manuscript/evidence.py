"""Whether an equation that fails is surely a misprint. A false alarm costs more than a skipped equation."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from contextlib import suppress

import sympy as sp

from shs_symbolic.catalogue import claims
from shs_symbolic.catalogue.notation.readings import ROUTE
from shs_symbolic.errors import ShsError
from shs_symbolic.inputs.latex.symbols import Letter, lone_symbol
from shs_symbolic.inputs.latex.tokens import spelled
from shs_symbolic.manuscript.mending import Gauge, Mend
from shs_symbolic.manuscript.scope import Definition, is_marked, is_quantity
from shs_symbolic.manuscript.trials import Attempt, Trial
from shs_symbolic.proof import samples
from shs_symbolic.proof.prover import prove
from shs_symbolic.theory.symbols import alpha, eta

_SHORT, _LONG = 7, 18  # printed characters of an equation
_CUES = re.compile(
    r"condition|criteri|\bif\b|\bwhen|\bunless|\bsolv|\broots?\b|limit|approxim|\border\b|neglect|truncat|assum|suppos"
    r"|propos|ansatz|\bfit|empiric|\bmodif|instead|spinodal|percolat|critical|vanish|\bsett?ing|impos|requir|\balong"
    r"|closure|hypernetted|\bHNC|\bMSA|disks|two dimensions|\bwrong|incorrect|erroneous",
    re.IGNORECASE,
)
_ROUNDED = re.compile(r"\d\.\d|\.\d\d")
_HELPERS = (Letter("x"), Letter("W"))  # the catalogue's own abbreviations, which the paper does not use


def _length(trial: Trial) -> int:
    return sum(token.text not in "{}^_" for side in trial.equation.statement.sides for token in side)


def _is_rescaled(made: Attempt) -> bool:
    """Whether one side is a constant times the other."""
    ratios = []
    for state in (samples.GENERIC, samples.SAMPLES[0]):
        gauge = Gauge(made, state)
        left, right = (gauge.value(gauge.prepared(each)) for each in made.sides[0])
        ratios.append(left / right if right else 0)
    return abs(ratios[0] - ratios[1]) < 1e-9 * abs(ratios[0])


def _is_leading_terms(made: Attempt) -> bool:
    """Whether a side is the start of the other's series, with its O(...) left out."""
    left, right = made.claims[-1]
    for variable in (eta, alpha):
        if right.free_symbols <= {eta, alpha} and right.is_polynomial(variable) and not right.has(claims.BigO):
            with suppress(ShsError, sp.PolynomialError):
                order = claims.BigO(variable, sp.degree(right, variable) + 1)
                if right != 0 and order.parts[1] < 8 and prove(left, right + order, protocol=made.protocol):
                    return True
    return False


class Evidence:
    """Which symbols the proved equations show to be ours, and where."""

    def __init__(self) -> None:
        self._places: dict[Letter, list[int]] = defaultdict(list)
        self._families: set[str] = set()
        self.formulas: set[Letter] = set()  # the symbols that have a proved formula
        self.definitions: set[Definition] = set()  # those that a proof rests on

    def add(self, trial: Trial) -> None:
        if trial.proved and not (made := trial.proved[0][0]).is_trivial:
            self.definitions |= set(made.reading.substituted)
            for letter in made.reading.ours if made.quantities else ():
                insort(self._places[letter], trial.equation.order)
                self._families |= {letter.base} if letter.below.isdigit() else set()
            if head := lone_symbol(trial.equation.statement.sides[0]):
                self.formulas.add(head[0])
            for definition in made.reading.substituted:
                insort(self._places[definition.letter], trial.equation.order)

    def _is_sure(self, letter: Letter, trial: Trial, made: Attempt) -> bool:
        places, order = self._places.get(letter, []), trial.equation.order
        if letter in trial.unread:  # it has another meaning somewhere, so the nearer use decides
            index = bisect_left(places, order)
            nearest = min((abs(place - order) for place in places[max(0, index - 1) : index + 1]), default=None)
            others = made.reading.scope.near(letter, trial.equation)
            rivals = [abs(each.equation.order - order) for each in others if each not in self.definitions]
            return nearest is not None and all(nearest < rival for rival in rivals)
        if not is_quantity(letter) or is_marked(letter):
            return True
        return letter not in _HELPERS and (
            bool(places) or (letter.below[:1].isdigit() and letter.base in self._families)
        )

    def unsure(self, trial: Trial, made: Attempt) -> list[Letter]:
        letters = dict.fromkeys([*made.reading.ours, *trial.unread])
        return [letter for letter in letters if not self._is_sure(letter, trial, made)]

    def restriction(self, trial: Trial) -> str:
        """Why not even a proved edit would show a misprint."""
        made = trial.failed[0][0]
        if condition := trial.equation.statement.condition:
            return f"it fails in general, but may be restricted by '{condition}'"
        if _length(trial) < _SHORT and not any(map(is_marked, made.reading.ours)):
            return "it is a value or a condition, not an identity"
        if not made.quantities and _length(trial) < _LONG:
            return "it holds none of the theory's quantities, and may be a condition"
        if ROUTE in made.reading.offered and not made.shows_stickiness and not any(map(is_marked, made.reading.ours)):
            return "it holds in no route, but names none, and may be another equation of state"
        return ""

    def accepts(self, trial: Trial, found: Mend) -> bool:
        """Whether an edit that makes an equation true is too good to be chance, and no change of convention."""
        made = found.attempt
        if _ROUNDED.search(found.old) or (made.is_trivial and made.reading.substituted):
            return False
        unsure = [letter for letter in self.unsure(trial, made) if is_quantity(letter)]
        if not unsure:
            return True
        if len(made.quantities) > 1 or made.reading.given:
            return not {*unsure} <= {*_HELPERS} or len(made.quantities) > len(unsure)
        if {*unsure} & {*_HELPERS} or not (made.shows_stickiness or _length(trial) >= _LONG):
            return False
        before = next(each for each, _ in trial.failed if each.reading.chosen.items() <= made.reading.chosen.items())
        is_overall = found.site.kind in ("lost factor", "extra factor") and found.site.start == 0
        return not (is_overall or _is_rescaled(before))

    def doubt(self, trial: Trial) -> str:
        """Why an equation that fails, and that no small edit mends, may be right all the same."""
        statement, made = trial.equation.statement, trial.failed[0][0]
        head = lone_symbol(statement.sides[0])
        is_marked_somewhere = any(map(is_marked, made.reading.ours))
        if statement.doubt or not trial.is_complete:
            return statement.doubt or "it has too many readings to try them all"
        if any(_ROUNDED.search(spelled(side)) for side in statement.sides):
            return "it is not exact, but its decimals may be rounded"
        if unsure := self.unsure(trial, made):
            return f"it fails with the paper's {unsure[0]}, but nothing shows that this is meant (--let can say so)"
        if not made.quantities:
            return "it holds none of the theory's quantities, and may be a condition"
        if ROUTE in made.reading.offered and not is_marked_somewhere:
            return "it holds in no route, but names none, and may be another equation of state"
        if head and head[0] in self.formulas and not is_marked(head[0]) and not head[0].below:
            return f"{head[0]} has another formula too, and may have two meanings"
        if any(claims.variables(left) != claims.variables(right) for left, right in made.sides):
            return "its sides do not depend on the same variables, so it may be a condition or a special case"
        if _length(trial) < _LONG and not is_marked_somewhere:
            return "it is no identity, but may be a condition"
        if cue := _CUES.search(trial.equation.lead):
            return f"it is no identity, but its sentence ('{cue[0]}') may make it a condition or an approximation"
        if _is_leading_terms(made):
            return "it gives the leading terms of a series, and has no O(...)"
        return ""
