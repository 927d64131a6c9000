"""Read a table as people really save it: bytes -> text -> cells -> rows -> typed columns."""

from hybridlib.tables.reader import Table, load_table, read_table
from hybridlib.tables.remarks import TableError, TableWarning

__all__ = ["Table", "TableError", "TableWarning", "load_table", "read_table"]
