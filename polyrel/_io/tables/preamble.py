"""What the comments above an edge list say about it, as in SNAP's and KONECT's collections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from polyrel._io.read_options import Options
from polyrel._io.records import Records

_COMMENTS = re.compile(r"(?:\s*+(?:[#%]|//).*+)*+")
_KONECT = re.compile(r"\s*+%[ \t]*+(sym|asym|bip)[ \t]+\w*(?:weighted|signed|positive|dynamic)\b")
_DIRECTED = re.compile(
    r"^[#%/ \t]*+directed(?:[ \t]+(?:weighted )?(?:(?:multi)?graph|network|edge ?list|edges)\b"
    r"|[ \t]*+(?:[:=][ \t]*+(?:true|yes|1)|[,.]?[ \t]*+$))",
    re.IGNORECASE | re.MULTILINE,
)
_MENTIONS_DIRECTION = re.compile(r"(?<![\w-])directed (?:graph|network|edge)|\bdigraph\b", re.I)
_EDGE_COUNT = re.compile(r"\bNodes: *\d+\s+Edges: *(\d{1,18})\b")
_WEIGHTS = re.compile(r"\b(weight(?:s|ed)?|lengths?|costs?|capacit(?:y|ies)|distances?)\b", re.I)
_PROBABILITIES = re.compile(r"prob|reliab|availab|\bp\b", re.IGNORECASE)


class Preamble(NamedTuple):
    comments: str
    konect: str  # "sym", "asym" or "bip", where the third column is a weight; else empty

    @classmethod
    def of(cls, text: str) -> "Preamble":
        comments, konect = _COMMENTS.match(text), _KONECT.match(text)
        return cls(comments[0] if comments else "", konect[1] if konect else "")

    @property
    def edge_count(self) -> int:
        """That which a comment gives, or else 0."""
        return int(stated[1]) if (stated := _EDGE_COUNT.search(self.comments)) else 0

    def apply(self, records: Records, options: Options) -> None:
        if self.konect == "asym" or _DIRECTED.search(self.comments):
            records.directed = True
            records.notes.append("a comment says that it is directed")
        if self.konect == "bip":  # each side counts its nodes from 1
            edges = [
                e._replace(source=f"L{e.source}", target=f"R{e.target}") for e in records.edges
            ]
            records.nodes, records.edges = Records.of_edges(edges).nodes, edges
            records.notes.append("the nodes of its two sides are L1, L2, ... and R1, R2, ...")
        records.remarks += self.comments
        records.warnings += self._doubts(records, options)

    def _doubts(self, records: Records, options: Options) -> Iterator[str]:
        found = len(records.edges)
        if self.edge_count not in (0, found, 2 * found, found / 2):
            yield f"a comment gives {self.edge_count} as the number of edges, not {found}"
        settled = records.directed or options.directed or options.undirected
        if not settled and _MENTIONS_DIRECTION.search(self.comments):
            yield "a comment speaks of a directed graph; if this is one, give --directed"
        weights = _WEIGHTS.search(self.comments)
        if weights and records.p_origin and not _PROBABILITIES.search(self.comments):
            yield (
                f"a comment says {weights[1]!r}, and the third column is read as "
                "probabilities; if it has none, give -p"
            )
