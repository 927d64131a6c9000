"""What kind of file this is, judged by its content, and the way from each kind to cells."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import pandas as pd

from hybridlib.tables.decoding import decode
from hybridlib.tables.grid import MAX_BYTES, Grid, check_bytes, check_shape, to_grid
from hybridlib.tables.options import Options
from hybridlib.tables.remarks import Remarks, TableError, listed, quoted
from hybridlib.tables.spelling import GAP
from hybridlib.tables.splitting import split_text
from hybridlib.tables.workbook import read_workbook, to_records

_COMPRESSED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_ZIP, _XLS, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15"
_TABLE_NAME = re.compile(r".*\.(csv|tsv|data?|arff|xls[xmb]?|ods|parquet)", re.IGNORECASE)

_ARFF = re.compile(r"(?:[ \t]*(?:%.*)?\n)*[ \t]*@relation\b", re.IGNORECASE)
_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ARFF_ATTRIBUTE = re.compile(rf"^\s*@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S+)", re.I | re.M)
_ARFF_CELL = re.compile(rf"(?:^|[,\t]) *\t*({_QUOTED}|[^,\t%]*) *")


class Cells(NamedTuple):
    """A file's cells, and what its format says about them."""

    grid: Grid
    separator: str = ""  # empty where each cell has its place, as in a workbook
    header: int | str | None = "auto"
    text: tuple[int, ...] = ()  # the columns that are declared not to be numbers


def read_cells(data: bytes, options: Options, remarks: Remarks) -> Cells:
    sheet = options.sheet
    try:
        for signature, unpack in _COMPRESSED.items():
            if data.startswith(signature):
                data = unpack(io.BytesIO(data)).read(MAX_BYTES + 1)
                check_bytes(len(data), "Unpacked, the start of the file")
        if data.startswith(_ZIP):
            data, sheet = _unzipped(data, sheet, remarks)
        if data.startswith((_ZIP, _XLS)):
            return Cells(read_workbook(data, sheet, remarks))
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as why:
        raise TableError(f"The file is damaged, or has a password ({why}).") from None
    if sheet is not None:
        raise TableError(f"sheet={sheet!r} names no sheet of a workbook, or file of an archive.")
    if data.startswith(_PARQUET):
        return _read_parquet(data)
    text = decode(data, options.encoding, remarks)
    del data
    if _ARFF.match(text):
        return _read_arff(text)
    return Cells(*split_text(text, options.separator, options.decimal, remarks))


def _unzipped(data: bytes, sheet: Any, remarks: Remarks) -> tuple[bytes, Any]:
    """The table in an archive, and `sheet` unless it chose the file. A workbook stays whole."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not re.search(r"(^|/)\.|/$", name)]
        if {"[Content_Types].xml", "content.xml"} & set(names):
            return data, sheet
        tables = [sheet] if sheet in names else list(filter(_TABLE_NAME.fullmatch, names)) or names
        if len(tables) != 1:
            files = listed((repr(name) for name in tables), 20) or "no file"
            raise TableError(f"The archive holds {files}. Name one in sheet=, or unpack it.")
        check_bytes(archive.getinfo(tables[0]).file_size, "Unpacked, the file")
        remarks.notes.append(f"The table is in the archive's file {quoted(tables[0], 80)}.")
        return archive.read(tables[0]), None if sheet in names else sheet


def _read_parquet(data: bytes) -> Cells:
    try:
        frame = pd.read_parquet(io.BytesIO(data), dtype_backend="numpy_nullable")
    except ImportError:
        raise TableError("The file is Parquet, which needs: pip install pyarrow") from None
    except (OSError, ValueError) as error:
        raise TableError(f"The Parquet file is damaged ({error}).") from None
    check_shape(*frame.shape)
    frame = frame.reset_index(drop=frame.index.names == [None] and frame.index.dtype.kind == "i")
    text = tuple(j for j, kind in enumerate(frame.dtypes) if isinstance(kind, pd.StringDtype))
    rows = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    return Cells(to_grid(to_records(chain([map(str, frame.columns)], rows))), "", 1, text)


def _read_arff(text: str) -> Cells:
    """Weka's format. SciPy's reader refuses text columns, and keeps no lines and no spelling."""
    head, *body = re.split(r"(?im)^[ \t]*@data\b", text, maxsplit=1)
    attributes, first = _ARFF_ATTRIBUTE.findall(head), head.count("\n") + 1
    if not (body and attributes) or re.search(r"(?m)^ *\{", body[0]):
        raise TableError("The ARFF file is sparse, or lacks @attribute or @data. Save it as CSV.")
    rows = (
        (number, [_arff_cell(cell) for cell in _ARFF_CELL.findall(line.strip())])
        for number, line in enumerate(body[0].split("\n"), first)
        if line.strip()[:1] not in ("", "%")
    )
    grid = to_grid(chain([(first, [_arff_cell(name) for name, _ in attributes])], rows))
    kinds = [kind.lower().startswith(("numeric", "real", "integer")) for _, kind in attributes]
    return Cells(grid, ",", first, tuple(j for j, numeric in enumerate(kinds) if not numeric))


def _arff_cell(cell: str) -> str:
    if cell.startswith(("'", '"')):
        return re.sub(r"""\\(['"\\%])""", r"\1", cell[1:-1])
    return GAP + "?" if cell.strip() == "?" else cell
