"""What the routes bid, with every constant behind that and the reason for it.

A bid is a *priority*: the route with the lowest goes next. It starts from an estimate in *seconds*,
which is made from counts and never from a clock. A *handicap* then moves it, where experience shows
that a route deserves more or less of a chance than its seconds say. Handicaps were tuned on the
benchmarks, and `tests/benchmarks/chooser.py` measures what they cost. None can change an answer.
"""

import math

# Seconds, as measured.
_PLANNING_SECONDS_PER_LINK = 2e-4
_SECONDS_PER_NODE, _SECONDS_PER_LONG_NODE = 1e-8, 5e-7  # of a diagram: in doubles, and in balls
_SECONDS_PER_LEVEL, _SECONDS_PER_STATE = 6e-5, 6e-8  # of one walk over a pruned sweep
_TILE_SECONDS_PER_EDGE, _TILE_SECONDS_PER_SURROUNDING_EDGE = 7e-4, 3e-5
_COST_OF_UNPAIRED_ARCS = 4  # in a tile, over that of so many links
DIRECTED_EXCESS = 8  # how far the estimate for a directed diagram overstates its seconds

# Handicaps.
_SHARE_FOR_OTHERS = 0.25  # of a route that gives nothing until it ends: time for others' bounds
_STREAMING_MARGIN = 0.01  # streaming does about the work of a diagram, so width breaks the tie
_HEAD_START = 25  # for pruning, in its own seconds, which are several times what it takes
_MOST_PRUNED_LINKS, _MOST_PRUNED_FAILURES = 6000, 6  # within both, pruning nearly always won
_MINORS_WAIT = 0.25  # a network that is planned sooner than this may well prove narrow
_MINORS_PENALTY, _MINORS_POWER = 5, 4  # small minors go first, and those of 2/3 the nodes at par
_MOST_PRUNED_RINGS, _LEAST_DISCOUNT = 2000, 1 / 12  # past so many rings, one sweep seldom ends
FOR_SIZES = 0.0  # where the route by sizes bids at all, it was the quickest


def planning_seconds(links: int) -> float:
    return _PLANNING_SECONDS_PER_LINK * links


def evaluation_seconds(nodes: float, in_doubles: bool) -> float:
    """The seconds to build a diagram of so many nodes, and to enclose its value."""
    return nodes * (_SECONDS_PER_NODE if in_doubles else _SECONDS_PER_LONG_NODE)


def sweep_seconds(levels: int, states: float = 0) -> float:
    """The seconds of one walk over so many levels, which keep so many states in all."""
    return _SECONDS_PER_LEVEL * levels + _SECONDS_PER_STATE * states


def tiles_seconds(edges: int, surrounding_edges: float, unpaired_arcs: bool) -> float:
    """The seconds of a first round over all the tiles, in one process."""
    seconds = edges * _TILE_SECONDS_PER_EDGE
    seconds += surrounding_edges * _TILE_SECONDS_PER_SURROUNDING_EDGE
    return seconds * (_COST_OF_UNPAIRED_ARCS if unpaired_arcs else 1)


def for_one_shot(planning: float, seconds: float, early_bounds: bool) -> float:
    """For work that is known to be the quickest, but leaves no bounds if it is cut short.

    It comes straight after the plan, unless others should have a try at `early_bounds`.
    """
    return planning + (_SHARE_FOR_OTHERS * seconds if early_bounds else 0)


def for_a_first_look(planning: float) -> float:
    """A first look goes before every route that needs the plan."""
    return planning / 2


def for_streaming(diagram_seconds: float, is_wide: bool) -> float:
    return diagram_seconds * (1 + (-_STREAMING_MARGIN if is_wide else _STREAMING_MARGIN))


def head_start(links: int, failures_at_once: float) -> float:
    """What minors and tiles add to their bids, where pruning alone is known to do well."""
    return _HEAD_START * (links <= _MOST_PRUNED_LINKS and failures_at_once <= _MOST_PRUNED_FAILURES)


def for_minors(seconds: float, share_of_nodes: float) -> float:
    """What is slow on a small part of the network would be far slower on all of it."""
    return _MINORS_WAIT + seconds * _MINORS_PENALTY * math.pow(share_of_nodes, _MINORS_POWER)


def for_tiles(seconds: float, rings: int) -> float:
    """A network of many independent rings is wide, so one sweep of it gets less of a chance."""
    discount = (_MOST_PRUNED_RINGS / max(_MOST_PRUNED_RINGS, rings)) ** 2
    return seconds * max(_LEAST_DISCOUNT, discount)
