"""The supply map shows each device on its link, and can colour the segments."""

import networkx as nx
import pytest

import polyrel

Figure = pytest.importorskip("matplotlib.figure").Figure


def test_devices_and_segments():
    line = nx.path_graph(5)
    nx.set_node_attributes(line, {n: (4 * n, n % 2) for n in line}, "pos")
    devices = [((0, 1), 0, "fuse"), ((2, 1), 2, "valve")]
    found = polyrel.supply(line, [0], "0.9", devices=devices)
    ax = polyrel.plot_supply(line, found, Figure().subplots(), segments=True)
    marks = [each.get_offsets().tolist() for each in ax.collections if each.get_zorder() == 2.5]
    assert marks == [[[1, 0.25]], [[7, 0.25]]]
    key = [text.get_text() for text in ax.get_legend().get_texts()]
    assert key[-2:] == ["breaker or fuse", "switch or valve"]
    colours = {link._posA_posB[0][0]: link.get_edgecolor() for link in ax.patches}
    assert colours[0] == colours[4] != colours[8] == colours[12]

    with pytest.raises(polyrel.InputError, match="no segments"):
        polyrel.plot_supply(
            line, polyrel.supply(line, [0], "0.9"), Figure().subplots(), segments=True
        )
