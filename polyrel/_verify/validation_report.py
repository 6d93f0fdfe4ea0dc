"""What cross-validation found."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from polyrel._html_tables import html_table
from polyrel._polynomial.polynomial import ReliabilityPolynomial

Verdict = Literal["reference", "agrees", "disagrees", "not run", "does not apply"]


class MethodResult(NamedTuple):
    """One line of the table. `size` is None where no diagram was built."""

    method: str
    size: int | None
    seconds: float
    verdict: Verdict
    detail: str


@dataclass(frozen=True, repr=False)
class CrossValidation:
    """The report of `cross_validate`. It prints as a table, and is true if it is `ok`.

    `polynomial` is the reference method's, or None if no method finished, or if nodes or groups
    have probabilities of their own.
    """

    results: tuple[MethodResult, ...]
    polynomial: ReliabilityPolynomial | None

    @property
    def confirmed_by(self) -> tuple[str, ...]:
        """The methods that agree with the reference."""
        return tuple(result.method for result in self.results if result.verdict == "agrees")

    @property
    def contradicted_by(self) -> tuple[str, ...]:
        """The methods that disagree with the reference."""
        return tuple(result.method for result in self.results if result.verdict == "disagrees")

    @property
    def ok(self) -> bool:
        """Whether a second method confirmed the result, and none contradicted it."""
        return bool(self.confirmed_by) and not self.contradicted_by

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        lines = [f"{'method':<14} {'size':>9} {'seconds':>8}  verdict"]
        for method, size, seconds, verdict, detail in self.results:
            outcome = f"{verdict}: {detail}" if detail else verdict
            lines.append(f"{method:<14} {size or '-':>9} {seconds:>8.2f}  {outcome}")
        return "\n".join([*lines, self._conclusion()])

    def _repr_html_(self) -> str:
        rows = [[*result[:2], f"{result.seconds:.2f}", *result[3:]] for result in self.results]
        return html_table(MethodResult._fields, rows, len(rows), self._conclusion())

    def _conclusion(self) -> str:
        if self.contradicted_by:
            return f"NOT OK: contradicted by {', '.join(self.contradicted_by)}"
        if self.confirmed_by:
            return f"ok: confirmed by {', '.join(self.confirmed_by)}"
        return "NOT OK: no second method confirmed a result"
