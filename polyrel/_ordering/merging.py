"""Merging the parts that a shared-risk group makes depend on each other."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem


def independent_parts(problem: Problem, parts: list[Part]) -> list[Part]:
    """Parts of which no two share a group, unless its loss alone is failure.

    Each part hangs from an earlier one. All those on the way between two that share a group are
    merged, so that what results is connected.
    """
    if not problem.groups or len(parts) == 1:
        return parts
    parents = _parents(problem, parts)
    joins_parent = [False] * len(parts)
    for sharing in _sharing_a_group(problem, parts):
        while len(sharing) > 1:
            sharing.remove(last := max(sharing))
            sharing.add(parents[last])
            joins_parent[last] = True
    children: dict[int, list[Part]] = defaultdict(list)
    merged: list[Part] = []
    for index in reversed(range(len(parts))):
        part = _merge(problem, parts[index], children.pop(index, []))
        (children[parents[index]] if joins_parent[index] else merged).append(part)
    return merged[::-1]


def _parents(problem: Problem, parts: list[Part]) -> list[int]:
    """The first part that touches each one's source, or else the first of all."""
    first_at: dict[int, int] = {}
    parents = []
    for index, part in enumerate(parts):
        parents.append(first_at.get(part.sources[0], 0))
        for edge in part.edges:
            for node in problem.ends[edge]:
                first_at.setdefault(node, index)
    return parents


def _sharing_a_group(problem: Problem, parts: list[Part]) -> Iterator[set[int]]:
    """For each cause that the network might survive, the parts in which it disables an edge."""
    needed = set(problem.terminals).union(*(part.needed for part in parts))
    fatal = {cause for node in needed for cause in problem.node_causes[node]}
    touched = defaultdict(set)
    for index, part in enumerate(parts):
        disabled = Counter(chain.from_iterable(problem.edge_causes[edge] for edge in part.edges))
        for cause, count in disabled.items():
            touched[cause].add(index)
            if count == len(part.edges):
                fatal.add(cause)
    return (indices for cause, indices in touched.items() if cause not in fatal)


def _merge(problem: Problem, part: Part, children: list[Part]) -> Part:
    """A child's edges go in where its source enters the frontier, so that groups close soon.

    A child larger than all else goes last instead, or a long chain would nest ever deeper.
    """
    if not children:
        return part
    waiting: dict[int | None, list[int]] = defaultdict(list)
    largest = max([part, *children], key=lambda each: len(each.edges))
    for child in children:
        waiting[None if child is largest else child.sources[0]] += child.edges
    edges = []
    for edge in part.edges:
        u, v = problem.ends[edge]
        edges += [edge, *waiting.pop(u, ()), *waiting.pop(v, ())]
    edges += chain.from_iterable(waiting.values())
    terminals = part.terminals.union(*(child.terminals for child in children))
    others = [s for child in children for s in child.sources if s in problem.pooled_sources]
    two_way = part.two_way.union(*(child.two_way for child in children))
    return Part(edges, terminals, tuple(dict.fromkeys([*part.sources, *others])), two_way)
