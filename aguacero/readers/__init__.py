"""Reading raw files. Layouts are told apart by their content, and all give the same records."""

from aguacero.readers.dispatch import FileResult, read_bytes, read_file

__all__ = ["FileResult", "read_bytes", "read_file"]
