"""Kinds of file that are not read: how each is known, and what to do with it."""

import contextlib
import re
import zipfile
from typing import IO

_SAVE, _EXPORT = "save it as xlsx or CSV", "export the table as CSV"
_UNPACK = f"unpack it, or {_EXPORT} if it is a program's own file, as R's .rds is"
# The first pattern that matches holds. An archive stands as \0ZIP and its names, one to a line.
_KINDS = {
    rb"\xd0\xcf\x11\xe0": f"an old .xls or a password-protected workbook: {_SAVE}",
    rb"\0ZIP.*\ncontent\.xml\n": f"an OpenDocument file, such as an ods spreadsheet: {_SAVE}",
    rb"\0ZIP.*\nxl/workbook\.bin\n": f"a binary xlsb workbook: {_SAVE}",
    rb"\0ZIP.*\nIndex(/|\.zip)": f"a file of Apple's Numbers or Pages: {_EXPORT}",
    rb"\0ZIP.*\n(word|ppt)/|%PDF|\{\\rtf": f"a Word, PowerPoint, RTF or PDF document: {_EXPORT}",
    rb"\0ZIP.*\.npy\n|\x93NUMPY": f"a NumPy file: give its array to Sample, or {_EXPORT}",
    rb"\0ZIP\n(?!.*^xl/workbook\.xml\n)": "a zip archive, and no xlsx workbook: unpack it",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": f"compressed by gzip or its like: {_UNPACK}",
    rb"7z\xbc\xaf|Rar!|.{257}ustar": "a 7z, rar or tar archive: unpack it",
    rb"PAR1\x15|ARROW1\x00": f"a Parquet or Feather file: {_EXPORT}",
    rb"\x89HDF|CDF[\x01-\x05]|MATLAB \S+ MAT": f"an HDF5, netCDF or MATLAB file: {_EXPORT}",
    rb"\s*<(?!.*<(pre|PRE)).*>\s*\Z": f"HTML or XML, whatever its name says: {_EXPORT}",
    rb"\s*[\[{]\s*[\[{\"\d].*[\]}]\s*\Z": f"JSON: {_EXPORT}",
}
_END = 4096  # bytes


def foreign_kind(file: IO[bytes], size: int) -> str | None:
    """Return what the file is and the remedy, if it looks like neither a table nor xlsx."""
    file.seek(0)
    ends = file.read(_END).removeprefix("\ufeff".encode())
    file.seek(max(size - _END, file.tell()))
    ends += file.read()
    if ends.startswith(b"PK"):
        with contextlib.suppress(zipfile.BadZipFile, ValueError, OSError, RuntimeError):
            ends = "\n".join(["\0ZIP", *zipfile.ZipFile(file).namelist(), ""]).encode()
    return next((kind for sign, kind in _KINDS.items() if re.match(sign, ends, re.S | re.M)), None)
