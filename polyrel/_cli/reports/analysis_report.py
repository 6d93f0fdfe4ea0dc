"""What ``polyrel analyze`` finds, for a person and as JSON."""

import math
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from polyrel._cli.reports.output import UNDEFINED, Finding
from polyrel._polynomial.display import (
    TEXT,
    Term,
    write_decimal,
    write_number,
    write_terminating,
    write_terms,
    write_value,
)
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.roots import Comparison, Interval
from polyrel._problem.values import approximation

_LEADING_TERMS = 3
_MOST_LISTED_BRIEFLY = 16


def vectors(polynomial: ReliabilityPolynomial, brief: bool) -> Iterator[Finding]:
    yield _near_one(polynomial, brief)
    yield _vector("cut_counts", "cuts by size", polynomial.cut_counts, brief)
    yield _vector("f_vector", "F-vector", polynomial.f_vector, brief)
    yield _vector("h_vector", "H-vector", polynomial.h_vector, brief)
    if not polynomial.monotone:
        yield Finding("signature", None, "signature", [UNDEFINED])
    elif polynomial.degree:
        yield _vector("signature", "signature", polynomial.signature(), brief)
    else:
        never = "fails" if polynomial.counts[0] else "works"
        yield Finding("signature", None, "signature", [f"undefined: the network never {never}"])


def mean_life(polynomial: ReliabilityPolynomial, rate: str, shape: str, digits: int) -> Finding:
    if not polynomial.monotone:
        return Finding("mean_time_to_failure", None, "mean time to failure", [UNDEFINED])
    life = polynomial.mean_time_to_failure(rate, shape=shape)
    exact = "inf" if life == math.inf else write_value(life)
    is_number = life != math.inf and (isinstance(life, mpq) or life.is_number)
    text = write_decimal(approximation(life, digits), digits) if is_number else exact
    text += f" at rate {rate}" + f" and shape {shape}" * (shape != "1")
    return Finding("mean_time_to_failure", exact, "mean time to failure", [text])


def required_p(polynomial: ReliabilityPolynomial, target: str, digits: int) -> Finding:
    interval = polynomial.required_p(target, digits=digits)
    line = f"{write_terminating(interval.high)} reaches {target}"
    if not polynomial.monotone:
        line += ", as does every higher p"
    if interval.low < interval.high:
        line += f"; {write_terminating(interval.low)} does not"
    return Finding("required_p", _ends(interval), "required p", [line])


def comparison(found: Comparison, first: str, second: str) -> Finding:
    names = {"first": first, "second": second}
    if found.better == "equal":
        lines = ["the two are equally reliable at every p"]
    elif found.better != "neither":
        lines = [f"{names[found.better]} is at least as reliable at every p"]
    else:
        lines = [f"{names[found.near_zero]} is the more reliable near p = 0"]
        lines += [f"they cross {_place(interval)}" for interval in found.crossings]
        lines += [f"{names[found.near_one]} is the more reliable near p = 1"]
    lines += [f"they touch {_place(interval)}" for interval in found.contacts]
    exact = found._asdict() | {
        "crossings": list(map(_ends, found.crossings)),
        "contacts": list(map(_ends, found.contacts)),
    }
    return Finding("comparison", {"against": second, **exact}, "comparison", lines)


def roots(polynomial: ReliabilityPolynomial, digits: int) -> Finding:
    exact, lines = [], []
    for root in polynomial.roots(digits=digits):
        parts = {name: write_number(getattr(root, name)) for name in ("real", "imag", "radius")}
        exact.append({**parts, "multiplicity": root.multiplicity})
        line = write_decimal(root.real if abs(root.real) > root.radius else mpq(0), digits)
        if root.imag:
            line += f" {'+' if root.imag > 0 else '-'} {write_decimal(abs(root.imag), digits)}i"
        lines.append(line + (f" ({root.multiplicity} times)" if root.multiplicity > 1 else ""))
    return Finding("roots", exact, "roots", lines or ["none"])


def _near_one(polynomial: ReliabilityPolynomial, brief: bool) -> Finding:
    terms = polynomial.leading_terms(_LEADING_TERMS + 1)
    leading, beyond = terms[:_LEADING_TERMS], terms[_LEADING_TERMS:]
    text = write_terms([Term(c, [("q", power)]) for power, c in leading], TEXT, brief)
    text += "".join(f" + O(q^{power})" for power, _ in beyond)
    exact = [{"power": power, "coefficient": write_number(c)} for power, c in leading]
    return Finding("leading_terms", exact, "unreliability", [f"{text}, where q = 1 - p"])


def _vector(key: str, heading: str, numbers: Sequence["int | mpq"], brief: bool) -> Finding:
    shown = [write_number(number, brief=brief) for number in numbers]
    if brief and len(shown) > _MOST_LISTED_BRIEFLY:
        shown[_MOST_LISTED_BRIEFLY // 2 :] = ["..."]
    return Finding(key, list(map(write_number, numbers)), heading, [", ".join(shown) or "empty"])


def _ends(interval: Interval) -> dict[str, str]:
    return {"low": write_number(interval.low), "high": write_number(interval.high)}


def _place(interval: Interval) -> str:
    low, high = map(write_terminating, interval)
    return f"at p = {low}" if low == high else f"between p = {low} and {high}"
