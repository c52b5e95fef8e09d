"""Files as people save them: one place decodes text, one reads tables, one writes."""

from numeric._lazy import lazy_exports

_HOMES = {
    "read_text": "text",
    "read_table": "table",
    "Table": "table",
    "write_atomically": "writing",
    "csv_lines": "writing",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
