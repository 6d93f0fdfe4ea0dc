"""Grade two samplers of 1 - R: plain Monte Carlo, and a permutation sampler for rare events.

    python examples/grade_samplers.py [--picture merit.png]

Each returns its estimate and its standard error. Plain sampling is sound too, but it sees no
failure once they are rare, and the report says where.
"""

import argparse
import math

import numpy as np

import polyrel

TRIALS = 4000


def bottlenecks(graph, terminals, edges, times):
    """For each row of times at which the edges come up: when the terminals are first connected."""
    reached = np.full((len(graph), len(times)), np.inf)
    reached[terminals[0]], before, columns = 0, None, np.ascontiguousarray(times.T)
    while before is None or (reached < before).any():
        before = reached.copy()
        for (u, v, *_), up_at in zip(edges, columns, strict=True):
            np.minimum(reached[v], np.maximum(reached[u], up_at), out=reached[v])
            np.minimum(reached[u], np.maximum(reached[v], up_at), out=reached[u])
    return reached[terminals].max(axis=0)


def mean_and_error(samples):
    return samples.mean(), samples.std(ddof=1) / math.sqrt(len(samples))


def plain_sampler(rng, trials=TRIALS):
    def engine(graph, terminals, p):
        is_down = rng.random((trials, len(p))) >= list(p.values())
        return mean_and_error(bottlenecks(graph, terminals, list(p), is_down.astype(float)) > 0)

    return engine


def permutation_sampler(rng, trials=TRIALS):
    """After Elperin, Gertsbakh and Lomonosov, for one p on every link.

    A trial brings the links up in a random order, until the terminals are connected. Given how many
    that takes, the network is down just if fewer are up, which has a binomial probability.
    """

    def engine(graph, terminals, p):
        (works,), links = set(p.values()), len(p)
        places = rng.permuted(np.tile(np.arange(1.0, links + 1), (trials, 1)), axis=1)
        needed = np.minimum(bottlenecks(graph, terminals, list(p), places), links + 1).astype(int)
        exactly = [
            math.comb(links, up) * works**up * (1 - works) ** (links - up)
            for up in range(links + 1)
        ]
        return mean_and_error(np.cumsum([0, *exactly])[needed])

    return engine


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", help="a file for the permutation sampler's figures of merit")
    picture, rng = parser.parse_args().picture, np.random.default_rng(0)

    print("Plain Monte Carlo")
    print(polyrel.check_engine(plain_sampler(rng), answers="estimate"))
    print("\nThe permutation sampler")
    equal_p = polyrel.Supports(distinct_p=False)
    print(report := polyrel.check_engine(permutation_sampler(rng), equal_p, answers="estimate"))
    if picture:
        polyrel.plot_merit(report).figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main()
