"""XML, read with expat: no entity is expanded, and each element knows its line."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from polyrel._errors import InputError, quoted
from polyrel._io.limits import DEEPEST
from polyrel._io.records import line_error, lossless_real
from polyrel._problem.truths import truth

_LINE = " line"  # no XML attribute can have this name
_CONVERTERS: dict[str, Callable[[str], object]] = {
    "boolean": truth,
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), lossless_real),
}
_START = re.compile(r"\s*+(?:<[?!]|<\w[^,;\n]*[>\s])")
_TAG_OR_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)|<(?:\w+:)?(\w+)", re.DOTALL)


def root_tag(text: str) -> str | None:
    """Found without parsing the document; None if this is no XML."""
    if not _START.match(text):
        return None
    return next((match[1] for match in _TAG_OR_COMMENT.finditer(text) if match[1]), "")


def parse_xml(text: str) -> Element:
    """The tree without namespace prefixes, each element knowing its line."""
    builder, parser = TreeBuilder(), expat.ParserCreate()

    depth = 0
    body = text.lstrip()  # expat allows nothing before the declaration
    lines_before = text.count("\n", 0, len(text) - len(body))

    def line() -> int:
        return parser.CurrentLineNumber + lines_before

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise line_error(line(), f"elements are nested more than {DEEPEST} deep")
        builder.start(tag.rpartition(":")[2], {**attributes, _LINE: str(line())})

    def refuse_entity(*_: object) -> None:
        raise line_error(line(), "XML entity declarations are not accepted")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise line_error(line(), f"bad XML: {expat.ErrorString(error.code)}") from None
    return builder.close()


def required(element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise element_error(element, f"the {element.tag} has no {attribute}")
    return element.attrib[attribute].strip()


def typed_value(text: str, kind: str, holder: Element) -> object:
    try:
        return _CONVERTERS.get(kind, str)(text)
    except ValueError:
        raise element_error(holder, f"{quoted(text)} is not of the declared type {kind}") from None


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


def element_error(element: Element, message: str) -> InputError:
    return line_error(line_of(element), message)
