"""From a file's bytes to its records: which format it is in, and that format's parser."""

from importlib import import_module
from typing import Protocol, cast

from polyrel._errors import InputError
from polyrel._io.foreign_formats import refuse_foreign_bytes, refuse_foreign_text
from polyrel._io.format_list import FORMATS
from polyrel._io.read_options import Options
from polyrel._io.records import Records
from polyrel._io.tables import delimited
from polyrel._io.tables.sheets import read_sheets
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, parse_sheets
from polyrel._io.text import SAVED_SIGNATURE, decode, suffix_of
from polyrel._runtime.budget import Budget

_MEMORY_PER_BYTE = 100  # a line of twelve bytes becomes an edge of a networkx multigraph


class Parser(Protocol):
    """The module of a format."""

    def recognises(self, text: str) -> bool:
        """Whether the content shows that it is in this format."""

    def parse(self, text: str, options: Options) -> Records:
        """Its nodes and edges."""


def parse_file(content: bytes, name: str, options: Options) -> Records:
    if content.startswith(SAVED_SIGNATURE):
        raise InputError("this is a saved result, not a network; polyrel.load reads it")
    suffix = suffix_of(name)
    refuse_foreign_bytes(content, suffix)
    if content.startswith(ZIP_SIGNATURE) or options.format == "xlsx":
        return _parse_workbook(content, options)
    if options.sheet:
        raise InputError("this is not a workbook, so it has no sheets")
    Budget(subject=name).require(len(content) * _MEMORY_PER_BYTE, "reading it")
    noticed: list[str] = []
    text = decode(content, options.encoding, noticed)
    *skipped, rest = text.split("\n", options.skip_lines)
    text = "\n" * len(skipped) + rest * (len(skipped) == options.skip_lines)  # lines keep numbers
    records = _parse(text, suffix, options)
    records.warnings += noticed
    return records


def _parse_workbook(content: bytes, options: Options) -> Records:
    from polyrel._io.formats import pandapower, pandapower_tables

    sheets = read_sheets(content)
    as_a_table = options.given("format", "sheet", "source_column")
    if options.format == "pandapower" or (pandapower_tables.is_workbook(sheets) and not as_a_table):
        return pandapower.parse_workbook(sheets, options)
    return parse_sheets(sheets, options)


def _parse(text: str, suffix: str, options: Options) -> Records:
    name = options.format or _recognise(text, suffix, options)
    if name in FORMATS:
        return _parser(name).parse(text, options)
    try:
        return delimited.parse(text, name, options)
    except InputError:
        named = [each for each in FORMATS if suffix in FORMATS[each].shared_suffixes]
        if options.format or not named:
            raise
    return _parser(named[0]).parse(text, options)


def _parser(name: str) -> Parser:
    return cast(Parser, import_module(f"polyrel._io.formats.{FORMATS[name].module}"))


def _recognise(text: str, suffix: str, options: Options) -> str | None:
    """By content, and then by name. None stands for a table of some kind."""
    tabular = options.given("no_header", "source_column", "matrix_values")
    candidates = [name for name, each in FORMATS.items() if not (tabular and each.like_a_table)]
    by_name = [name for name in candidates if suffix in FORMATS[name].suffixes]
    for name in candidates:
        if not FORMATS[name].like_a_table and _parser(name).recognises(text):
            return name
    refuse_foreign_text(text)
    for name in () if by_name else candidates:
        if FORMATS[name].like_a_table and _parser(name).recognises(text):
            return name
    return by_name[0] if by_name else "csv" if suffix in (".csv", ".tsv") else None
