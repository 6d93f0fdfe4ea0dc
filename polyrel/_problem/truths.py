"""The words for true and false, as files and spreadsheets in several languages write them."""

from numbers import Number

from polyrel._errors import InputError, quoted

_TRUE = "true yes y t x 1 1.0 1,0 wahr ja vrai oui verdadero vero sí sì si sim waar ✓ ✔"
_FALSE = "false no n f - 0 0.0 0,0 falsch nein faux non falso não onwaar nee"
_TRUTHS = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(["", *_FALSE.split()], False)


def stated_truth(value: object) -> bool | None:
    """None if it is neither true nor false."""
    if isinstance(value, Number):
        return {0: False, 1: True}.get(value)  # type: ignore[call-overload, no-any-return]
    return _TRUTHS.get(str(value).strip().casefold())


def truth(value: object) -> bool:
    if (found := stated_truth(value)) is None:
        raise InputError(f"{quoted(value)} is not true or false")
    return found
