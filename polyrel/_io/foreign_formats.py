"""Formats that polyrel does not read, each refused by its name and with what to do."""

import io
import re
import zipfile
from contextlib import suppress

from polyrel._errors import InputError

_AS_CSV = "export its table of links as CSV"
_AS_XLSX = "save it as xlsx or CSV"
_UNPACK = "unpack it, and give the network's own file"
_PICKLE = (
    "a Python pickle",
    "opening one can run code, so load it yourself if you trust it, and pass the graph to polyrel",
)
_SHAPEFILE = (
    "part of a shapefile",
    "export the layer as GeoJSON or CSV, with each line's two ends",
)
_PSSE = ("a case of PSS/E", "convert it with MATPOWER's psse2mpc")
_POWSYBL = ("a network of PowSyBl", "export it as a MATPOWER case, or its lines as CSV")
_JSON_GRAPH = ("in the JSON Graph Format", 'give just the object with its "nodes" and "edges"')
_SWMM = ("SWMM's input", "save its conduits as CSV")
_MOST_CHARACTERS_JUDGED = 200_000

_BY_SIGNATURE = {
    rb"\xd0\xcf\x11\xe0": ("an old Excel workbook (.xls), or one with a password", _AS_XLSX),
    rb"\x80[\x02-\x05]|c(?:copy_reg|networkx[\w.]*)\n": _PICKLE,
    rb"\0\0\x27\x0a": _SHAPEFILE,
    rb"MATLAB \d\.\d MAT-file": ("a MAT-file of MATLAB", "write a case as .m, with savecase"),
    rb"SQLite format 3\0": ("an SQLite database or a GeoPackage", _AS_CSV),
    rb"PAR1\x15": ("a Parquet file", _AS_CSV),
    rb"\x89HDF|CDF[\1\2\5]": ("an HDF5 or NetCDF file", _AS_CSV),
    rb"\x93NUMPY": ("an array of NumPy", "write it with numpy.savetxt"),
    rb"RD[XA][23]\n|X\n\0\0\0": ("an R data file", "write its links with write.csv"),
    rb"%PDF-\d": ("a PDF document", "copy its links into a CSV file"),
    rb"\x89PNG|\xff\xd8\xff": ("a picture", "list its links in a CSV file"),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "decompress it"),
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]": ("an archive", _UNPACK),
}
_BY_PART_OF_A_ZIP = {
    "xl/workbook.bin": ("a binary Excel workbook (.xlsb)", _AS_XLSX),
    "META-INF/manifest.xml": ("an OpenDocument file (.ods)", _AS_XLSX),
    ".shp": _SHAPEFILE,
}
_BY_TEXT = {
    r"(?i:dl)[\s,]+(?i:n)\s*=": ("in UCINET's DL format", "export it for Pajek"),
    r"nodedef>": ("in GUESS's GDF format", "export it as GEXF or GraphML"),
    r"LEDA\.GRAPH": ("in LEDA's format", "convert it to GraphML"),
    r"(?:@!.*\n)*+ *[01] *, *\d+\.\d* *, *"
    r"(?:[23]\d *,.*/|[23]\d(?: *, *[01]){2} *, *[56]0\b)": _PSSE,
}
# By a line anywhere near the top, after any comments or settings.
_BY_LINE = {
    r"(?i:new\s+(?:object\s*=\s*)?\"?(?:circuit|line|linecode|transformer|load)\.\S"
    r"|(?:redirect|compile)\s.*\.dss\b)": (
        "a script of OpenDSS",
        "list the two buses of each line and transformer in a CSV file, without their phases",
    ),
    r"(?i:0\s*/\s*end of (?:bus|system-wide) data)": _PSSE,
    r"(?i:\[(?:conduits|subcatchments|outfalls)\])": _SWMM,
    r"BUS DATA FOLLOWS": ("in the IEEE Common Data Format", "convert it with MATPOWER's cdf2mpc"),
    r"\$\$(?:General|ElmTerm);": ("an export of PowerFactory (DGS)", _AS_CSV),
    r"##C \d{4}\.\d\d\.\d\d": ("in UCTE's exchange format", "convert it with pandapower"),
    r"object\s+(?:node|overhead_line|underground_line)\b.*\{": ("a model of GridLAB-D", _AS_CSV),
}
# By the keys of the outermost object, and by those keys with their text.
_BY_KEYS = {
    ("baseMVA", "branch"): ("JSON of PowerModels or MATPOWER", "export it as a MATPOWER case (.m)"),
    ("_class=pandapipesNet",): ("a network of pandapipes", "save net.pipe with to_csv"),
    ("type=Topology",): ("TopoJSON", "convert it to GeoJSON, with each line's two ends"),
    ("geometryType", "features"): ("Esri's JSON", _SHAPEFILE[1]),
    ("elements",): ("Cytoscape's JSON", "export it as GraphML"),
    ("type=input", "data"): ("JSON of Power Grid Model", _AS_CSV),
    ("network", "general"): ("a case of PSS/E (rawx)", "save it as .raw, for MATPOWER's psse2mpc"),
    ("voltageLevels",): _POWSYBL,
    ("substations", "caseDate"): _POWSYBL,
    ("graphs",): _JSON_GRAPH,
}


def refuse_foreign_bytes(content: bytes, suffix: str) -> None:
    for signature, known in _BY_SIGNATURE.items():
        if re.match(signature, content):
            raise _refusal(*known)
    if suffix == ".dbf" and b"\0" in content[:32]:
        raise _refusal(*_SHAPEFILE)
    if content.startswith(b"PK") and (parts := _parts(content)):
        for ending, known in _BY_PART_OF_A_ZIP.items():
            if any(part.endswith(ending) for part in parts):
                raise _refusal(*known)
        if not any(part.startswith("xl/") or part == "[Content_Types].xml" for part in parts):
            raise _refusal("a zip archive", _UNPACK)


def refuse_foreign_text(text: str) -> None:
    for start, known in _BY_TEXT.items():
        if re.match(start, text.lstrip()[:1000]):
            raise _refusal(*known)
    for line, known in _BY_LINE.items():
        if re.search(rf"^[ \t]*+{line}", text[:_MOST_CHARACTERS_JUDGED], re.MULTILINE):
            raise _refusal(*known)


def refuse_foreign_json(document: dict[str, object]) -> None:
    marks = {*document, *(f"{key}={v}" for key, v in document.items() if isinstance(v, str))}
    if isinstance(inner := document.get("graph"), dict) and "edges" in inner:
        raise _refusal(*_JSON_GRAPH)
    for keys, known in _BY_KEYS.items():
        if marks.issuperset(keys):
            raise _refusal(*known)


def _parts(content: bytes) -> list[str]:
    damaged = suppress(zipfile.BadZipFile, ValueError, NotImplementedError)
    with damaged, zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.namelist()
    return []


def _refusal(what: str, remedy: str) -> InputError:
    return InputError(f"this is {what}, which polyrel does not read; {remedy}")
