"""Cases and answers as other programs read and write them."""

import csv
import io
import json
import os
from collections.abc import Sequence
from typing import Any

from polyrel._api.arguments import Arguments
from polyrel._checking.case import Case, Group
from polyrel._checking.truth import proved
from polyrel._criteria.catalogue import KEYWORDS
from polyrel._enclosures.enclosure import Certified
from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._io.json_text import parse_json
from polyrel._io.records import line_error
from polyrel._io.text import naming_errors, read_text, write_atomically
from polyrel._polynomial.display import write_number
from polyrel._runtime.progress import report, unreported
from polyrel._solving.methods import QUESTIONS

_FORMAT_VERSION = 1
_BOUNDS_VERSION = 2  # of a suite in which some case has bounds instead of an exact value
_KEYWORDS_VERSION = 3  # and of one with groups, a criterion or another question
_WRITTEN_DIGITS = 9
_MOST_NODES = 100_000


def question(case: Case) -> dict[str, object]:
    """Python writes a double with just enough digits to be read back as the same one."""
    return {
        "name": case.name,
        "nodes": case.nodes,
        "directed": case.directed,
        "edges": [[u, v] for u, v, _ in case.links],
        "p": [p for _, _, p in case.links],
        "terminals": case.terminals,
        "sources": case.sources,
        "node_p": case.node_p,
    } | _unusual(case)


def _unusual(case: Case) -> dict[str, object]:
    """The fields that only an engine which takes them is given."""
    fields = case._criterion()
    if case.groups is not None:
        fields["groups"] = [group._asdict() for group in case.groups]
    return fields if case.question == "reliability" else fields | {"question": case.question}


def question_text(case: Case) -> str:
    return json.dumps({"format_version": _FORMAT_VERSION} | question(case)) + "\n"


def write_suite(path: str, cases: Sequence[Case], time_limit: float) -> None:
    lines = []
    for number, case in enumerate(cases, start=1):
        with unreported():
            lines.append(json.dumps({"id": number} | question(case) | _answers(case, time_limit)))
        report("Solving", number, len(cases))
    version = _FORMAT_VERSION if all(case._exact for case in cases) else _BOUNDS_VERSION
    version = _KEYWORDS_VERSION if any(map(_unusual, cases)) else version
    body = ",\n".join(lines)
    write_atomically(path, f'{{"format_version": {version}, "cases": [\n{body}\n]}}\n'.encode())


def read_suite(path: str | os.PathLike[str]) -> dict[str, Case]:
    """The questions, by id. Their answers are worked out again, not taken on trust."""
    with naming_errors(path):
        document = parse_json(read_text(path))
        if not (isinstance(document, dict) and isinstance(document.get("cases"), list)):
            raise InputError("this is not a suite from polyrel check --write-suite")
        if document.get("format_version") not in (
            _FORMAT_VERSION,
            _BOUNDS_VERSION,
            _KEYWORDS_VERSION,
        ):
            raise InputError("the suite is of a later format; upgrade polyrel")
        cases = {}
        for number, fields in enumerate(document["cases"], start=1):
            try:
                cases[str(fields["id"])] = _case(fields)
            except (LookupError, TypeError, ValueError, OverflowError):
                raise InputError(f"case {number} is damaged") from None
        return cases


def read_results(path: str | os.PathLike[str], cases: dict[str, Case]) -> dict[str, object]:
    """Each id's answer, from JSON, or from CSV whose rows are an id and one number or more."""
    with naming_errors(path):
        text = read_text(path)
        pairs = _json_results(text) if text.lstrip()[:1] in ("[", "{") else _csv_results(text)
        results: dict[str, object] = {}
        for name, answer in pairs:
            if name not in cases or name in results:
                fault = "has two answers" if name in results else "is not in the suite"
                raise InputError(f"the id {quoted(name)} {fault}")
            results[name] = answer
        return results


def answer_in(document: object) -> object:
    """A program may give its answer bare, or in an object."""
    return document.get("answer", document) if isinstance(document, dict) else document


def _answers(case: Case, time_limit: float) -> dict[str, object]:
    if case._exact and case.question != "reliability":
        values = case._values()
        found: dict[str, object] = {case.question: list(map(write_number, values))}
        return found | {f"{case.question}_double": list(map(float, values))}
    if case._exact:
        return {
            "reliability": write_number(case.reliability),
            "reliability_double": float(case.reliability),
            "unreliability_double": float(1 - case.reliability),
            "counts": list(map(write_number, case.polynomial.counts)),
        }
    if not (bounds := proved(case.question, case._question(), _WRITTEN_DIGITS, time_limit)):
        raise TooLargeError(f"{case.name}: no bounds were proved. Try a longer time limit.")
    if case.question == "reliability" and isinstance(both := bounds.enclosures[0], Certified):
        return {f"{name}_bounds": each._as_json() for name, each in both._asdict().items()}
    own = (each.reliability if isinstance(each, Certified) else each for each in bounds.enclosures)
    return {f"{case.question}_bounds": [each._as_json() for each in own]}


def _case(fields: Any) -> Case:
    pairs = zip(fields["edges"], fields["p"], strict=True)
    links = tuple((int(u), int(v), float(p)) for (u, v), p in pairs)
    terminals, sources, node_p = (fields[key] for key in ("terminals", "sources", "node_p"))
    groups = fields.get("groups")
    case = Case(
        f"case {fields['id']} ({fields['name']})",
        int(fields["nodes"]),
        links,
        tuple(map(int, terminals)),
        sources and tuple(map(int, sources)),
        node_p and tuple(map(float, node_p)),
        bool(fields["directed"]),
        multigraph=True,
        groups=None if groups is None else tuple(map(_group, groups)),
        **{name: fields[name] for name in ("question", "fed_by", *KEYWORDS) if name in fields},
    )
    if case.question not in QUESTIONS or (case.question == "supply" and not case.sources):
        raise ValueError
    if case.nodes > max(_MOST_NODES, 2 * len(links)):
        raise ValueError
    Arguments.given(**case._question()).probabilities.require_rationals()
    return case


def _group(fields: Any) -> Group:
    edges, nodes = (tuple(map(int, fields[key])) for key in ("edges", "nodes"))
    if min(edges, default=0) < 0:
        raise ValueError
    return Group(edges, nodes, float(fields["p"]))


def _json_results(text: str) -> list[tuple[str, object]]:
    document = parse_json(text, real=str)
    if isinstance(document, dict):
        return [(name, answer_in(answer)) for name, answer in document.items()]
    if not all(isinstance(entry, dict) and "id" in entry for entry in document):
        raise InputError('expected {"1": answer, ...}, or a list of {"id": 1, "answer": ...}')
    return [(str(entry["id"]), entry.get("answer")) for entry in document]


def _csv_results(text: str) -> list[tuple[str, object]]:
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [[cell.strip().replace(",", ".") for cell in row] for row in reader if any(row)]
    except csv.Error as error:
        raise line_error(reader.line_num, f"bad CSV: {error}") from None
    if rows and not rows[0][0].isdecimal():
        del rows[0]  # the header
    answers = ((name, [cell for cell in cells if cell]) for name, *cells in rows)
    return [(name, cells[0] if len(cells) == 1 else cells) for name, cells in answers if cells]
