"""Where the nodes and groups that can fail stand among the edges."""

from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem


def component_order(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """Every component. A cause stands before its first edge that matters, or else at the end.

    The perfect edges come last of all.
    """
    relevant = {edge for part in plan.parts or () for edge in part.edges}
    order: dict[int, None] = {}
    for edge in plan.order:
        if edge in relevant:
            order.update(dict.fromkeys(problem.edge_causes[edge]))
        order[edge] = None
    order |= dict.fromkeys(range(problem.component_count))
    return tuple(sorted(order, key=problem.perfect.__contains__))
