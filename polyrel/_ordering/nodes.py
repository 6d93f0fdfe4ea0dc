"""Where the nodes that can fail stand among the edges."""

from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem


def component_order(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """Every component. A node stands before its first edge that matters, or else at the end."""
    relevant = {edge for part in plan.parts or () for edge in part.edges}
    waiting = dict(problem.node_components)
    order = []
    for edge in plan.order:
        if waiting and edge in relevant:
            order += [waiting.pop(node) for node in problem.ends[edge] if node in waiting]
        order.append(edge)
    return (*order, *waiting.values())
