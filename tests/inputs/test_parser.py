"""Expected values are Python's own arithmetic on Fractions, or the stated limits."""

from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import shs_symbolic as shs
from shs_symbolic.inputs.parser import Function, parse

NAMES = {"eta": shs.eta, "alpha": shs.alpha}
STATE = {"eta": Fraction(2, 7), "alpha": Fraction(5, 3)}


def _combined(parts):
    def binary(left, operator, right):
        (a, x), (b, y) = left, right
        value = {"+": x + y, "-": x - y, "*": x * y, "/": x / (y * y + 1)}[operator]
        return f"({a}) {operator} " + (f"(({b})^2 + 1)" if operator == "/" else f"({b})"), value

    powers = st.builds(
        lambda p, sign, n: (f"-({p[0]}){sign}{n}", -(p[1] ** n)), parts, st.sampled_from(["^", "**"]), st.integers(1, 2)
    )
    return st.builds(binary, parts, st.sampled_from("+-*/"), parts) | powers


LEAVES = st.sampled_from([*STATE.items(), ("η", STATE["eta"]), ("α", STATE["alpha"])]) | st.decimals(
    0, 99, places=3
).map(lambda number: (str(number), Fraction(number)))


@settings(max_examples=200)
@given(st.recursive(LEAVES, _combined, max_leaves=5))
def test_text_means_what_python_arithmetic_means(case):
    text, value = case
    assert parse(text, NAMES).subs(STATE) == value


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"+-*/^(),.0129e _'[]=;", "eta", "sqrt(", "log(", "exp(", "**", "η"]), max_size=14))
@pytest.mark.filterwarnings("ignore::shs_symbolic.ShsWarning")
def test_any_text_gives_a_finite_expression_or_one_line_of_error(pieces):
    try:
        value = parse("".join(pieces), NAMES)
    except shs.InputError as error:
        assert "\n" not in str(error) and "at character" in str(error)
    else:
        assert value.free_symbols <= {shs.eta} and not value.has(sp.nan, sp.zoo, sp.oo)


@pytest.mark.parametrize(
    "text, value", [("-2^2", -4), ("2^3^2", 512), ("2^-1", "1/2"), ("1-2-3", -4), ("12/2/3", 2), ("0.1+0.2", "3/10")]
)
def test_precedence_and_exact_decimals(text, value):
    assert parse(text, {}) == sp.Rational(value)


@pytest.mark.parametrize(
    "text",
    ["9**9**9**9", "(1+eta)^99999", "(" * 50 + "1" + ")" * 50, "1+" * 1500 + "1", "1e99999999", "exp(exp(exp(99)))",
     "((eta^150)^150)", "-" * 500 + "1"],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(shs.InputError, match="limit"):
        parse(text, NAMES)


def test_a_syntax_error_points_at_its_place():
    with pytest.raises(shs.InputError, match=r"character 7: 'eta \+  >>>\* 2'"):
        parse("eta + * 2", NAMES)


@pytest.mark.parametrize(
    "call",
    [
        lambda text: shs.prove(text, "1"),
        lambda text: shs.latex(text),
        lambda text: shs.formula(text),
        lambda text: shs.route("mu", protocol=text),
        lambda text: shs.route("e", reference=text),
        lambda text: shs.compressibility_factor(text, tau=1),
        lambda text: shs.compressibility_factor([text], tau=1),
        lambda text: shs.structure_factor(1, 0.1, tau=text),
        lambda text: shs.virial_coefficient(text, "v"),
        lambda text: shs.latex({2: text}),
    ],
)
def test_text_is_never_executed(call, tmp_path):
    marker = tmp_path / "executed"
    with pytest.raises(shs.InputError):
        call(f"open({str(marker)!r}, 'w')")
    assert not marker.exists()


PASTED = NAMES | {name: sp.Symbol(name) for name in ("L1", "L2", "L2_xi", "xi", "s", "G")}


@pytest.mark.parametrize(
    "pasted, typed",
    [
        ("(1+2η)/(1−η)² - 12η L2/(1-η)", "(1+2*eta)/(1-eta)^2 - 12*eta*L2/(1-eta)"),
        ("12ηα[1 – η(1−α)]⁻¹²", "12*eta*alpha*(1 - eta*(1-alpha))^(-12)"),
        ("L₁s+L2s²", "L1*s + L2*s^2"),
        ("2eta^2L2(1+η)ln(1-η)", "2*eta^2*L2*(1+eta)*log(1-eta)"),
        ("½𝜂 ⋅ √(1-η)", "eta/2*sqrt(1-eta)"),
        ("-2η²", "-2*eta^2"),
    ],
)
def test_products_need_no_star_and_powers_may_be_raised(pasted, typed):
    assert parse(pasted, PASTED) == parse(typed, PASTED)


@pytest.mark.parametrize(
    "pasted, typed, note",
    [
        ("1/2η", "1/(2*eta)", "the denominator was read as '2η'"),
        ("1/2 η", "eta/2", "the denominator was read as '2'"),
        ("α/(1-η)(1+η) L2", "alpha/(1-eta)/(1+eta)*L2", r"read as '\(1-η\)\(1\+η\)'"),
        ("√2η", "sqrt(2)*eta", "the radicand was read as '2'"),
        ("L2ξ", "L2*xi", "not as L2_xi"),
        ("G(s+1)", "G*(s+1)", "as a factor"),
    ],
)
def test_a_reading_that_is_in_doubt_is_named(pasted, typed, note):
    with pytest.warns(shs.ShsWarning, match=note):
        assert parse(pasted, PASTED) == parse(typed, PASTED)


@pytest.mark.parametrize(
    "text", ["1 2", "0,3", "(1-η)2", "η2", "1½", "0.25(3)", "G(s)", "G(2s)", "(1+η]", "sG", "η ¹ 2"]
)
def test_what_may_mean_something_else_is_no_product(text):
    with pytest.raises(shs.InputError, match="at character"):
        parse(text, PASTED)


@pytest.mark.parametrize("text", ["1 2", "1 1/2", "2 pi", "(1)(2)", "1/2 sqrt(2)"])
def test_a_number_has_no_silent_product(text):
    with pytest.raises(shs.InputError, match="expected an operator"):
        parse(text, {})


def test_the_last_arguments_may_stand_in_brackets():
    functions = {"f": Function(lambda a, b, c: a + 10 * b + 100 * c, (3,))}
    assert parse("f(1, (eta, 2))", NAMES, functions) == parse("f(1, (eta), 2)", NAMES, functions) == 201 + 10 * shs.eta
