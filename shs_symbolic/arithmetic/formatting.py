"""Python's float formats, applied to all the bits of a binary number."""

import re
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal

_EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_EVEN, Emax=MAX_EMAX, Emin=MIN_EMIN)
_SPECIFICATION = re.compile(
    r"(?P<align>.?[<>=^]|)(?P<sign>[-+ ]?)(?P<z>z?)(?P<point>#?)(?P<zero>0?)(?P<width>\d*)(?P<group>[,_]?)"
    r"(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgGn%]?)",
    re.DOTALL,
)


def as_decimal(mantissa: int, exponent: int) -> Decimal:
    """Exactly mantissa times 2^exponent."""
    if exponent >= 0:
        return Decimal(mantissa << exponent)
    return _EXACT.scaleb(Decimal(mantissa * 5**-exponent), exponent)


def _rounded(value: Decimal, last_place: int) -> Decimal:
    return _EXACT.quantize(value, Decimal((0, (1,), last_place)))


def _parts(value: Decimal, kind: str, precision: int, keeps_zeros: bool) -> tuple[Decimal, str]:
    """The rounded number in front, and the exponent or the per cent sign after it."""
    if kind in ("f", "%"):
        return _rounded(_EXACT.scaleb(value, 2 * (kind == "%")), -precision), kind.strip("f")
    digits = precision + 1 if kind == "e" else max(precision, 1)
    value = _rounded(value, value.adjusted() + 1 - digits)
    power = value.adjusted() if value else 0
    is_fixed = kind != "e" and -4 <= power < digits - (kind == "")
    front = _rounded(value, power + 1 - digits) if is_fixed else _rounded(_EXACT.scaleb(value, -power), 1 - digits)
    if not (kind == "e" or keeps_zeros):
        front = _EXACT.normalize(front)
    if is_fixed and kind == "" and front == _rounded(front, 0) and not keeps_zeros:
        front = _rounded(front, -1)
    return front, "" if is_fixed else f"e{power:+03}"


def formatted(value: Decimal, specification: str, digits: int) -> tuple[str, int]:
    """What ``format`` gives for a float, and how many digits that shows. Without a precision or a type, ``digits``.

    >>> formatted(as_decimal(1, -70), ">+28.20e", 15)
    (' +8.47032947254300339068e-22', 21)
    """
    format(0.0, specification)  # raises Python's own error for a bad specification
    field = _SPECIFICATION.fullmatch(specification)
    if field is None:
        raise ValueError(f"the format {specification!r} is not supported")
    kind = field["kind"]
    precision = int(field["precision"] or (6 if kind else digits))
    front, suffix = _parts(value, kind.lower(), precision, bool(field["point"]))
    whole, point, fraction = format(front.copy_abs() if field["z"] and not front else front, "f").partition(".")
    tail = (point or "." * len(field["point"])) + fraction + (suffix.upper() if kind.isupper() else suffix)
    side, width = field["align"][-1:] or ("=" if field["zero"] else ">"), int(field["width"] or 0)
    fill = field["align"][:-1] or field["zero"] or " "
    inner = max(1, width - len(tail)) if side == "=" else 1
    padding = f"{field['sign']}0{inner}" if fill == "0" else f"{fill}={field['sign']}{inner}"
    text = format(Decimal(whole), padding + "," * len(field["group"]) + "f").replace(",", field["group"] or ",") + tail
    return format(text, f"{fill}{side.replace('=', '>')}{width or ''}"), len(front.as_tuple().digits)
