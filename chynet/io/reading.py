"""The front door: tell what a file is, and hand it to the reader of its format."""

import io
import os
import re
import zipfile
from collections.abc import Hashable
from pathlib import Path

import msgspec

from chynet.errors import InputError, warn
from chynet.io import hif, json_text, matrices
from chynet.io.cleaning import cleaned
from chynet.io.content import check_size, load, plain_name
from chynet.io.decoding import to_utf8
from chynet.io.delimited import plain_lines, read_delimited
from chynet.io.graphs import read_graph
from chynet.io.ignored import warn_of_ignored
from chynet.io.native import read_native
from chynet.io.options import MAX_DEPTH, Options, flag
from chynet.io.parquet import read_parquet
from chynet.io.simplices import is_half, read_simplices
from chynet.io.spelling import listed
from chynet.io.workbook import read_workbook
from chynet.structure.chygraph import Chygraph
from chynet.structure.parts import Parts

_JSON_READERS = {"hif": hif.read_hif, "edge-dict": hif.read_edge_dict, "chynet": read_native}
_JSON_EXTENSIONS = (".json", ".hif", ".chynet")
_JSON = re.compile(rb'\s*(\{\s*("[^"\n]*"\s*:|\}\s*\Z)|\[\s*[\[{])')
_GML = re.compile(rb"\s*+((Creator|Version|#).*+\s++)*+graph\s*\[")
_BINARY_EXTENSIONS = (".xlsx", ".parquet", ".npy", ".npz")
# What would otherwise be taken for a list of hyperedges, or get a vaguer message
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as plain .xlsx or as CSV",
    rb"\x80[\x02-\x05]": "a pickle, which could run code if it were read. Store it as HIF",
    rb"(?s).{257}ustar": "a tar archive. Unpack it, and name the file or folder inside",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Decompress it, or use gzip, bz2 or xz",
    rb"%PDF-": "a PDF document, not data",
    rb"(?i)\s*<(!doctype html|html)": "a web page, as a failed download leaves. Download it again",
    rb"version https://git-lfs": "a pointer to a file in Git LFS. Fetch the file itself",
    rb"(?i)\s*(\*vertices\s|\*network\s|<\?xml|(strict )?(di)?graph\b[^\n,;]*\{)": (
        "in a graph format that chynet does not read. Store it as GraphML, GEXF or GML"
    ),
}


def read(
    source: str | os.PathLike[str],
    *,
    input_format: str | None = None,
    node_column: Hashable | None = None,
    edge_column: Hashable | None = None,
    layer_column: Hashable | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    drop_repeats: bool = False,
    min_size: int | None = None,
    max_size: int | None = None,
    max_bytes: int | None = None,
    max_depth: int = MAX_DEPTH,
) -> Chygraph:
    """Read a chygraph from a file, a folder or standard input.

    The format, compression, encoding and separator are found from the file. Whatever is guessed
    or dropped is told in a `ChynetWarning`; an ambiguous or broken file raises `InputError`.

    Parameters
    ----------
    source
        A path, or ``"-"`` for standard input.
    input_format
        ``"hif"``, ``"edge-dict"``, ``"chynet"``, ``"hyperedges"`` (one a line), ``"simplices"``
        (with nverts), ``"table"`` (one inclusion a row), ``"matrix"``, ``"graphml"`` or ``"gml"``.
    node_column, edge_column, layer_column
        A table's columns, by name; or, in text and workbooks, by number from 1.
    separator
        What divides a line of text: a character, ``"tab"`` or ``"space"``.
    encoding
        The encoding of text that has no byte-order mark.
    sheet
        The name of a workbook's sheet.
    drop_repeats
        Keep only the first of the hyperedges of a layer that have the same members.
    min_size, max_size
        Keep only the hyperedges with so many members, both ends included. All nodes stay.
    max_bytes
        The limit on the decompressed size, in place of 8 GiB and of the limit on expansion.
    max_depth
        The limit on the nesting of JSON.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "teams.csv")
    ...     _ = path.write_text("node,edge\\nana,red\\nbo,red\\nbo,blue\\n")
    ...     read(path)
    <Chygraph: 2 nodes, 2 hyperedges; 3 inclusions>
    """
    options = Options.from_keywords({k: v for k, v in locals().items() if k != "source"})
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"read takes a path, not a {type(source).__name__}. For objects in memory there are "
            "Chygraph, from_pandas, from_xgi, from_networkx and from_matrix."
        )
    name = os.fspath(source)
    if not name or "\0" in name or re.match(r"\w+://", name):
        raise InputError(f"{name!r} is not a path. Download or save the data, and name the file.")
    path = None if source == "-" else Path(os.path.expanduser(name))  # noqa: PTH111
    try:
        chygraph = Chygraph._from_parts(_read(path, options))
    except (InputError, OSError, RecursionError, MemoryError) as error:
        raise InputError(f"{name if path else 'Standard input'}: {_cause(error)}") from None
    warn_of_ignored(chygraph._parts)
    return cleaned(chygraph, options)


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"The file cannot be read: {error.strerror or error}."
    if isinstance(error, RecursionError):
        return "The content is nested more deeply than Python can follow."
    return "The content does not fit in memory." if isinstance(error, MemoryError) else str(error)


def _read(path: Path | None, options: Options) -> Parts:
    if path is not None and path.is_dir() and options.input_format != "simplices":
        path = _list_in(path) or path
    if path is not None and (
        path.is_dir()
        or options.input_format == "simplices"
        or (not options.input_format and is_half(path))
    ):
        if options.input_format not in (None, "simplices"):
            raise InputError(f"This is a folder; name a file to read as {options.input_format}.")
        return read_simplices(path, options)
    if options.input_format == "simplices":
        raise InputError("The format simplices takes two files. Name their folder.")
    content = load(path, options)
    extension = Path(plain_name(path)).suffix if path else ""
    if content.startswith(b"PK\x03\x04"):
        return _read_archive(content, options)
    if content.startswith(b"PAR1\x15"):
        _expect(options, "table", "a Parquet table")
        return read_parquet(content, options)
    if content.startswith(b"\x93NUMPY"):
        _expect(options, "matrix", "a NumPy array")
        return matrices.read_numpy(content, options)
    if options.input_format == "graphml" or re.match(
        rb"(?s)\W*<.*<graphml|<graphml", content[:4096]
    ):
        _expect(options, "graphml", "GraphML")
        return read_graph(content, "graphml", options)
    if options.input_format is None and re.match(rb"(?s)\W*<.*<gexf|<gexf", content[:4096]):
        return read_graph(content, "gexf", options)
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, content[:4096]) and options.input_format is None:
            raise InputError(f"This is {what}.")
    return _read_text(to_utf8(content, options.encoding), extension, options)


def _list_in(folder: Path) -> Path | None:
    """Find the list in a folder laid out as hyperedges-NAME.txt beside files of labels."""
    lists = [
        path for path in sorted(folder.iterdir()) if plain_name(path).startswith("hyperedges-")
    ]
    return lists[0] if len(lists) == 1 else None


def _expect(options: Options, input_format: str, what: str) -> None:
    if options.input_format not in (None, input_format):
        raise InputError(f"This is {what}, which cannot be read as {options.input_format}.")


def _read_archive(content: bytearray, options: Options) -> Parts:
    try:
        entries = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise InputError("The file is damaged or cut short. Copy or save it again.") from None
    check_size(sum(entry.file_size for entry in entries), options, len(content))
    names = [entry.filename for entry in entries]
    if "xl/workbook.xml" in names:
        if options.input_format not in ("hyperedges", "matrix"):
            _expect(options, "table", "a workbook")
        return read_workbook(content, options)
    if "format.npy" in names:
        _expect(options, "matrix", "a SciPy matrix")
        return matrices.read_numpy(content, options)
    raise InputError(
        f"This is a zip archive of {listed(names)}. Unpack it; or, if it is a spreadsheet, save it "
        "as .xlsx or CSV."
    )


def _read_text(text: bytearray, extension: str, options: Options) -> Parts:
    if not re.search(rb"\S", text):
        raise InputError("The file is empty.")
    stated, head = options.input_format, text[:4096]
    if stated in _JSON_READERS or (
        not stated and (extension in _JSON_EXTENSIONS or _JSON.match(head))
    ):
        return _read_json(text, options)
    if head.lower().startswith(b"%%matrixmarket") or (not stated and extension == ".mtx"):
        _expect(options, "matrix", "a Matrix Market file")
        plain_lines(text)
        return matrices.read_matrix_market(text, options)
    if stated == "gml" or (not stated and (extension == ".gml" or _GML.match(head))):
        return read_graph(text, "gml", options)
    if not stated and extension == ".graphml":
        return read_graph(text, "graphml", options)
    if not stated and extension == ".hgr":
        raise InputError(
            "An hMETIS file starts with counts, and may hold weights. Remove those, and give "
            f"{flag('input_format', 'hyperedges')}."
        )
    if extension in _BINARY_EXTENSIONS:
        warn(f"The name ends in {extension}, but the file is text and was read as such.")
    return read_delimited(text, extension, options)


def _read_json(text: bytearray, options: Options) -> Parts:
    options.allow("JSON", "encoding")
    document = json_text.parse(text, options)
    if isinstance(document, msgspec.Raw):
        if options.input_format is not None:
            raise InputError(
                f"The format {options.input_format} is a JSON object, and this is none."
            )
        return Chygraph(json_text.decode(document, list[list[int | str]], "hyperedges"))._parts
    if "datasets" in document and "incidences" not in document:
        raise InputError("This JSON lists a collection of data sets. Name one of their files.")
    stated = options.input_format
    if stated is None and "incidences" not in document:
        stated = (
            "edge-dict" if "edge-dict" in document else "chynet" if "format" in document else None
        )
        if stated is None and document:
            raise InputError(
                f"Found the field(s) {listed(document)}, but neither `incidences`, which HIF "
                "requires, nor XGI's `edge-dict`."
            )
    return _JSON_READERS[stated or "hif"](document)
