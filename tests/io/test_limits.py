"""Hostile and huge files are refused, in a process that has only 2 GB."""

import bz2
import gzip
import io
import json
import lzma
import sys
import zipfile

import pytest

from tests.support import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")

LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", content)
    return archive.getvalue()


FILES = {
    "bomb.gz": (lambda: gzip.compress(b" " * 10**7) * 1000, 3, "100,000,000 bytes"),
    "bomb.bz2": (lambda: bz2.compress(b" " * 10**6) * 10**4, 3, "100,000,000 bytes"),
    "bomb.xz": (lambda: lzma.compress(b" " * 10**6) * 10**4, 3, "100,000,000 bytes"),
    "nodes.col": (lambda: "p edge 99999999999 0", 3, "1,000,000 nodes"),
    "nodes.net": (lambda: "*Vertices 99999999999\n", 3, "1,000,000 nodes"),
    "nodes.stp": (lambda: "SECTION Graph\nNodes 99999999999\nEND", 3, "1,000,000 nodes"),
    "dense.mtx": (lambda: "%%MatrixMarket matrix array real general\n99999 99999\n1", 2, "short"),
    "laughs.gexf": (lambda: f"<!DOCTYPE a [{LAUGHS}]><gexf>&e9;</gexf>", 2, "entity"),
    "bomb.xlsx": (lambda: zipped(b" " * (10**8 + 1)), 3, "once it is decompressed"),
    "laughs.xlsx": (lambda: zipped(f"<!DOCTYPE a [{LAUGHS}]><a>&e9;</a>"), 2, "entity"),
    "laughs.xml": (lambda: f"<!DOCTYPE a [{LAUGHS}]><graphml>&e9;</graphml>", 2, "entity"),
    "outside.xml": (lambda: '<!DOCTYPE a SYSTEM "a.dtd"><graphml>&e;</graphml>', 2, "entity"),
    "deep.xml": (lambda: "<graphml>" + "<a>" * 10**6, 2, "nested more than 50"),
    "deep.json": (lambda: '{"links": ' + "[" * 10**6, 2, "nested more than 50"),
    "deep.gml": (lambda: "graph [ " + "a [ " * 10**6, 2, "nested more than 50"),
    "deep.dot": (lambda: "graph " + "{" * 10**6, 2, "nested more than 50"),
    "product.dot": (
        lambda: "graph { {%s} -- {%s} }" % ((" ".join(map(str, range(1500))),) * 2),
        3,
        "edges",
    ),
    "nodes.s6": (lambda: ":~~~~~~~~", 3, "1,000,000 nodes"),
    "edges.csv": (lambda: "a,b\n" * 4_100_000, 3, "edges.csv"),
    "tiny.txt": (lambda: "a b 1e-999999999", 2, "exponent"),
    "tiny.json": (
        lambda: '{"links": [{"source": 1, "target": 2, "p": 1e-999999999}]}',
        2,
        "exponent",
    ),
    "tiny.gml": (
        lambda: "graph [ node [ id 1 ] edge [ source 1 target 1 p 1e-9999999999999999999 ] ]",
        2,
        "exponent",
    ),
    "long.txt": (lambda: "a b 0." + "9" * 10**6, 2, "longer than a number may be"),
    "spaces.txt": (lambda: " " * 10**6 + "\n" * 10**6, 2, "no nodes or edges"),
    "quotes.json": (lambda: '{"' + '\\"' * 10**6, 2, "bad JSON"),
}
SCRIPT = """
import json, resource
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
from tests.support import run
results = [run("eval", file) for file in {files!r}]
print(json.dumps([[result.exit_code, result.stderr] for result in results]))
"""


@pytest.mark.slow
def test_refusals(tmp_path):
    for name, (make, _, _) in FILES.items():
        content = make()
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    files = [str(tmp_path / name) for name in FILES]
    results = json.loads(run_python(SCRIPT.format(files=files)))
    for (name, (_, status, message)), (found, said) in zip(FILES.items(), results, strict=True):
        assert (found, message in said, len(said) < 1000) == (status, True, True), (name, said)
