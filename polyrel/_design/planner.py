"""What all the searches over one set of choices share: the models, the symmetry and the losses."""

from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from typing import Any

from polyrel._design import engine
from polyrel._design.choices import Choice, Choices
from polyrel._design.cut_model import CutModel
from polyrel._design.diagram_model import DiagramModel
from polyrel._design.floors import Model
from polyrel._design.losses import Losses
from polyrel._design.symmetry import Symmetry
from polyrel._errors import TooLargeError
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._solving.clock import Clock
from polyrel._solving.settings import Settings

_FEW_NODES, _MOST_NODES = 3e5, 4e6  # of a diagram of the candidates
_LEAST_SECONDS = 2.0  # for one loss, however short the time limit
_FEW_CYCLES = 150
_BYTES_PER_NODE = 150  # for its pairs


class Planner:
    """It makes each part when that is first needed, so a second budget costs less."""

    def __init__(
        self, choices: Choices, settings: Settings, digits: int | None, time_limit: float | None
    ) -> None:
        self.choices, self._settings, self.time_limit = choices, settings, time_limit
        seconds = None if time_limit is None else max(time_limit / 3, _LEAST_SECONDS)
        self.losses = Losses(choices.network, settings, digits, seconds)
        self._had_model = False

    def __getstate__(self) -> dict[str, Any]:
        return _without_work(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_without_work(state))

    @cached_property
    def model(self) -> Model:
        """The one to begin with. A large diagram is sharper than the cuts, but far slower."""
        problem = self.choices.whole.problem
        if len(set(map(frozenset, problem.ends))) - len(problem.nodes) > _FEW_CYCLES:
            return CutModel(self.choices)  # even to find that it is too large would take seconds
        return self.diagram_model(range(len(self.choices)), _FEW_NODES) or CutModel(self.choices)

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.choices)

    def diagram_model(
        self, candidates: Collection[int], most_nodes: float = _MOST_NODES
    ) -> DiagramModel | None:
        """For the choices among some of the candidates, if it is not too large."""
        varied = {component for each in self.choices.changes for component in each}
        with suppress(TooLargeError):
            diagram = engine.loss_diagram(
                self.choices.among(candidates), self._settings, most_nodes, varied
            )
            limit = engine.limited(self._settings, int(most_nodes * _BYTES_PER_NODE)).memory_limit
            return DiagramModel(self.choices, diagram, Budget(limit))
        return None

    def building_order(self, choice: Choice, clock: Clock) -> list[int]:
        """The chosen, each next gaining most by the model; as listed if it or time is lacking."""
        if not (self._had_model or "model" in vars(self)):
            return list(choice)
        order, left = list[int](), list(choice)
        with clock.stopping():
            while left:
                report("Ordering the links")
                order.append(
                    max(left, key=self.model.single_gains(tuple(sorted(order))).__getitem__)
                )
                left.remove(order[-1])
        return order + left


def _without_work(state: dict[str, Any]) -> dict[str, Any]:
    """The model and the symmetry can be made again, and their classes may change."""
    kept = {name: value for name, value in state.items() if name not in ("model", "symmetry")}
    return kept | {"_had_model": "model" in state or state.get("_had_model", False)}
