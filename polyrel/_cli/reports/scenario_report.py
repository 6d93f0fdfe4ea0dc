"""What ``polyrel study`` prints of a table of scenarios."""

from collections.abc import Sequence

from polyrel._cli.question import Question
from polyrel._cli.reports import output
from polyrel._cli.reports.result_rows import Row, print_csv, ranked
from polyrel._cli.terminal import tell
from polyrel._scenarios.scenarios import Scenarios


def print_scenarios(
    question: Question,
    found: Scenarios,
    names: Sequence[str],
    rows: str,
    levels: Sequence[str],
    as_json: bool,
) -> None:
    """The `rows` are CSV, with the mean and the quantiles on stderr; or else all is one object."""
    quantiles, table = {level: found.quantile(level) for level in levels}, _rows(found, names, rows)
    if as_json:
        output.print_json(
            question,
            mean_bounds=found.mean._as_json(),
            quantile_bounds={level: each._as_json() for level, each in quantiles.items()},
            **{rows: [row.fields for row in table]},
        )
        return
    print_csv(table)
    tell(f"The mean loss is in {found.mean}")
    for level, each in quantiles.items():
        tell(f"Its quantile at {level} is in {each}")


def _rows(found: Scenarios, names: Sequence[str], rows: str) -> list[Row]:
    if rows == "nodes":
        return [
            Row({"node": str(n)}, {"unreliability": q}, 0) for n, q in found.unreliability.items()
        ]
    if rows == "components":
        problem, importance = found._problem, found.importance()
        return [
            Row(
                {"rank": rank, "component": output.label(problem, component)},
                {"importance": importance[component]},
                0,
                output.identity(problem, component),
            )
            for rank, component in ranked(importance)
        ]
    headings, own = found._table()
    return [
        Row(dict(zip(headings, (name, *row[1:]), strict=True)), {}, 0)
        for name, row in zip(names, own, strict=True)
    ]
