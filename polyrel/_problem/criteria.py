"""From the keywords about when a network works to a criterion."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from inspect import Parameter, signature
from pkgutil import resolve_name
from typing import Any, TypeVar, get_args

from polyrel._criteria.catalogue import KEYWORDS, FedBy
from polyrel._criteria.connectivity import Connectivity
from polyrel._criteria.criterion import Criterion
from polyrel._errors import InputError, quoted
from polyrel._problem.values import whole_number

_Function = TypeVar("_Function", bound=Callable[..., Any])


def read_criterion(keywords: Mapping[str, Any]) -> tuple[FedBy, Criterion]:
    """How the sources feed the terminals, and the criterion."""
    if unknown := sorted(keywords.keys() - {"fed_by", *KEYWORDS}):
        raise TypeError(f"got an unexpected keyword argument {quoted(unknown[0])}")
    if (fed_by := keywords.get("fed_by", "one")) not in get_args(FedBy):
        raise InputError(f"fed_by must be 'one' or 'any', not {quoted(fed_by)}")
    given = {name: value for name in KEYWORDS if (value := _value(name, keywords.get(name)))}
    if not given:
        return fed_by, Connectivity()
    first = next(iter(given))
    kind = resolve_name(KEYWORDS[first].criterion)
    if others := sorted(given.keys() - {field.name for field in fields(kind)}):
        raise InputError(f"{first} cannot go with {others[0]}")
    criterion = kind(**given)
    return "any" if criterion.pools_sources else fed_by, criterion


def _value(name: str, given: object) -> int | None:
    if given is None:
        return None
    if KEYWORDS[name].metavar:
        return whole_number(given, name)
    if given not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(given)}")
    return bool(given)


def naming_criteria(function: _Function) -> _Function:
    """Spell out ``**criterion`` in a function's signature, for `help` and for editors."""
    own = signature(function)
    *named, _ = own.parameters.values()
    named.append(Parameter("fed_by", Parameter.KEYWORD_ONLY, default="one", annotation=FedBy))
    named += [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=int | None)
        if keyword.metavar
        else Parameter(name, Parameter.KEYWORD_ONLY, default=False, annotation=bool)
        for name, keyword in KEYWORDS.items()
    ]
    vars(function)["__signature__"] = own.replace(parameters=named)
    return function
