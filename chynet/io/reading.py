"""Read a file."""

import gzip
import json
import os
import sys
from itertools import islice
from pathlib import Path
from typing import Any

from chynet.io.cleaning import cleaned
from chynet.io.options import Options
from chynet.structure.chygraph import Chygraph


def _text(path: Path) -> str:
    data = sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    return (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")


def read(source: str | os.PathLike[str], **reading: Any) -> Chygraph:
    """Read HIF, one hyperedge a line, or a folder of nverts and simplices."""
    path, options = Path(source), Options.from_keywords(reading)
    if path.is_dir():
        sizes, members = (
            _text(next(path.glob(f"*-{x}*"))).split() for x in ("nverts", "simplices")
        )
        stream = iter(members)
        found = Chygraph([list(islice(stream, int(size))) for size in sizes])
    elif (text := _text(path)).startswith("{"):
        document = json.loads(text)
        edges: dict[Any, list[Any]] = {edge["edge"]: [] for edge in document.get("edges", [])}
        for incidence in document["incidences"]:
            edges.setdefault(incidence["edge"], []).append(incidence["node"])
        found = Chygraph(edges, nodes=[n["node"] for n in document.get("nodes", [])], nested=False)
    else:
        found = Chygraph([line.replace(",", " ").split() for line in text.splitlines() if line])
    return Chygraph._from_parts(cleaned(found._parts, options))
