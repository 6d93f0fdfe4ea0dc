"""What a check of an engine found."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from polyrel._checking.accuracy import Accuracy
from polyrel._checking.case import Case
from polyrel._checking.judge import Outcome
from polyrel._checking.merit import Merit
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
    blind
        The right outcomes for which "it never fails" would have been right too, though it does.
    advice
        Arguments of `check_engine` with which those would be told apart.
    joint_faults
        For estimates: what is wrong with them together, such as a bias.
    silent_ranges
        For estimates: the ranges of 1 - R in which none was precise enough to be tested.
    spread
        For estimates: how far they stray, over how far their errors say. It should be near 1.
    merit
        For estimates: a `Merit` for each network that was put at several values of q.
    """

    outcomes: tuple[Outcome, ...]
    smallest: Outcome | None
    left_out: int = 0
    blind: tuple[Outcome, ...] = ()
    advice: Mapping[str, object] | None = None
    joint_faults: tuple[str, ...] = ()
    silent_ranges: tuple[str, ...] = ()
    spread: float | None = None
    merit: Mapping[str, Merit] | None = None

    @property
    def findings(self) -> tuple[Outcome, ...]:
        """The outcomes that are not right, but for estimates too rough to be tested."""
        return tuple(
            each for each in self.outcomes if each.verdict not in ("right", "uninformative")
        )

    @property
    def ok(self) -> bool:
        """Whether any case was tried, and every answer was right.

        Estimates must pass together too, and some must be precise enough in every range of 1 - R.
        """
        is_tried = any(outcome.verdict == "right" for outcome in self.outcomes)
        return is_tried and not (self.findings or self.joint_faults or self.silent_ranges)

    @property
    def counterexample(self) -> Case | None:
        """The smallest network found on which the engine fails."""
        return self.smallest.case if self.smallest else None

    @property
    def worst(self) -> Accuracy | None:
        """The largest error of each kind, over all the answers that were one number."""
        return Accuracy.worst(outcome.accuracy for outcome in self.outcomes)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdicts = Counter(outcome.verdict for outcome in self.outcomes)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        edges = max((len(outcome.case.links) for outcome in self.outcomes), default=0)
        verdict = "ok" if self.ok else "NOT OK"
        undecided = [each for each in self.outcomes if each.verdict == "undecided"]
        if self.outcomes and not (self.ok or self.smallest or self.joint_faults):
            verdict = "UNDECIDED"
        cases = counted(len(self.outcomes), "case")
        lines = [f"{verdict}: {cases} of up to {edges} edges: {tally}"]
        if self.left_out:
            lines.append(f"{self.left_out} more were not put, since the engine had become slow")
        if enclosed := sum(not outcome.case._exact for outcome in self.outcomes):
            lines.append(f"{enclosed} had no exact value in reach, and were held to proved bounds")
        lines += [f"undecided, from {each.case.name}: {each.detail}" for each in undecided]
        lines += self._worth()
        if worst := self.worst:
            lines += [
                f"at worst, absolute error {worst.absolute_error:.2g}, {worst.ulps:.3g} ulps",
                f"  reliability: relative error {worst.relative_error:.2g}, "
                f"{worst.digits:.1f} digits",
                f"  unreliability: relative error {worst.unreliability_relative_error:.2g}, "
                f"{worst.unreliability_digits:.1f} digits",
            ]
            if self.outcomes[0].case.question == "birnbaum":
                lines[-2:] = [lines[-2].replace("reliability", "measures")]
        if self.smallest:
            case, fault, detail, _ = self.smallest
            lines += [f"The smallest failure, from {case.name}:", f"{fault}: {detail}"]
            if case._printable:
                lines += [f"    {line}" for line in repr(case).split("\n")]
            else:
                lines.append(
                    f"    It has {counted(case.nodes, 'node')} and {len(case.links)} edges."
                )
        return "\n".join(map(printable, lines))

    def _worth(self) -> Iterator[str]:
        """What the verdicts do not show."""
        if self.blind:
            given = " and ".join(f"{name}={value!r}" for name, value in (self.advice or {}).items())
            yield (
                f"in {counted(len(self.blind), 'case')} this test could not have told the answer "
                f'from "never fails"; {given} would'
            )
        yield from self.joint_faults
        for each in self.silent_ranges:
            yield f"it tells nothing where 1 - R is {each}: no relative error there is below 0.25"
        if self.spread is not None and not self.joint_faults:
            yield f"the estimates stray {self.spread:.2g} times as far as their errors say"
        if self.merit:
            yield "the relative error as q falls:"
            yield from (f"  {name}: {merit}" for name, merit in self.merit.items())
