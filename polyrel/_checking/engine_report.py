"""What a check of an engine found."""

from collections import Counter
from dataclasses import dataclass

from polyrel._checking.accuracy import Accuracy
from polyrel._checking.case import Case
from polyrel._checking.judge import Outcome
from polyrel._errors import counted, printable


@dataclass(frozen=True, repr=False)
class EngineReport:
    """The report of `check_engine`. It prints in full, and is true if it is `ok`.

    Attributes
    ----------
    outcomes
        For each case that was tried: its `case`, `verdict`, `detail` and `accuracy`.
    smallest
        The outcome of the smallest failure, after shrinking; None if there is none.
    left_out
        How many larger cases were skipped, because the engine had become slow.
    """

    outcomes: tuple[Outcome, ...]
    smallest: Outcome | None
    left_out: int = 0

    @property
    def findings(self) -> tuple[Outcome, ...]:
        """The outcomes that are not right."""
        return tuple(outcome for outcome in self.outcomes if outcome.verdict != "right")

    @property
    def ok(self) -> bool:
        """Whether any case was tried, and every answer was right."""
        return bool(self.outcomes) and not self.findings

    @property
    def counterexample(self) -> Case | None:
        """The smallest network found on which the engine fails."""
        return self.smallest.case if self.smallest else None

    @property
    def worst(self) -> Accuracy | None:
        """The largest error of each kind, over all the answers that were one number."""
        measured = [outcome.accuracy for outcome in self.outcomes if outcome.accuracy]
        return Accuracy(*map(max, zip(*measured, strict=True))) if measured else None

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdicts = Counter(outcome.verdict for outcome in self.outcomes)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        edges = max((len(outcome.case.links) for outcome in self.outcomes), default=0)
        verdict = "ok" if self.ok else "NOT OK"
        if undecided := [each for each in self.outcomes if each.verdict == "undecided"]:
            verdict = verdict if self.smallest else "UNDECIDED"
        cases = counted(len(self.outcomes), "case")
        lines = [f"{verdict}: {cases} of up to {edges} edges: {tally}"]
        if self.left_out:
            lines.append(f"{self.left_out} more were not put, since the engine had become slow")
        if enclosed := sum(not outcome.case._exact for outcome in self.outcomes):
            lines.append(f"{enclosed} had no exact value in reach, and were held to proved bounds")
        lines += [f"undecided, from {each.case.name}: {each.detail}" for each in undecided]
        if worst := self.worst:
            lines += [
                f"at worst, absolute error {worst.absolute_error:.2g}, {worst.ulps:.3g} ulps",
                f"  reliability: relative error {worst.relative_error:.2g}, "
                f"{worst.digits:.1f} digits",
                f"  unreliability: relative error {worst.unreliability_relative_error:.2g}, "
                f"{worst.unreliability_digits:.1f} digits",
            ]
        if self.smallest:
            case, fault, detail, _ = self.smallest
            lines += [f"The smallest failure, from {case.name}:", f"{fault}: {detail}"]
            if case._printable:
                lines += [f"    {line}" for line in repr(case).split("\n")]
        return "\n".join(map(printable, lines))
