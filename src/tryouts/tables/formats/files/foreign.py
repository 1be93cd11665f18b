"""Formats that are known and cannot be read, so that a refusal can say what a file is."""

import re
import zipfile
from typing import NamedTuple

from tryouts.errors import DataError


class _Kind(NamedTuple):
    what: str
    remedy: str = "Save the table as CSV or Parquet."


_UNPACK = "Unpack it, and name the files that you want."
_COPY = "Copy the table into a spreadsheet, and save that as CSV."
_FROM_R = "In R, save the table with write.csv()."
_FROM_PYTHON = "Load it in Python, and pass the table to tryouts.read or save it as CSV."

# No signature may match the start of a header, such as "ORCID" or "BMI".
_BY_START = {
    rb"%PDF-\d": _Kind("a PDF document", _COPY),
    rb"\{\\rtf": _Kind("an RTF document", _COPY),
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|table)[\s>]": _Kind("an HTML page", _COPY),
    rb"(\xef\xbb\xbf)?<\?xml\s": _Kind("an XML document"),
    rb"SQLite format 3\0": _Kind("an SQLite database", "Export the table as CSV."),
    rb".{8}DUCK.{4}\0{4}": _Kind("a DuckDB database", "In DuckDB, run: COPY name TO 'name.csv';"),
    rb"\0\x01\0\0Standard (Jet|ACE) DB": _Kind("an Access database", "Export the table as CSV."),
    rb"\x80[\x04\x05]\x95|\x80[\x02-\x05][\]}(c].*[\0-\x08]": _Kind(
        "a Python pickle", _FROM_PYTHON
    ),
    rb"\x93NUMPY": _Kind("a NumPy array (.npy)", _FROM_PYTHON),
    rb"MATLAB \d\.\d MAT-file": _Kind("a MATLAB file", "Save the table with writetable()."),
    rb"\x89HDF\r\n": _Kind("an HDF5 file"),
    rb"CDF[\x01\x02\x05]": _Kind("a NetCDF file"),
    rb"\$FL[23]@\(#\)|\$FL[23].*\0": _Kind("an SPSS file"),
    rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\0": _Kind("a Stata file"),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": _Kind("a SAS file"),
    rb"RD[ABX][23]\n": _Kind("an RData file", _FROM_R),
    rb"X\n\0\0\0[\x02\x03]": _Kind("an R data file (.rds)", _FROM_R),
    rb"ORC(?![ -~\r\n\t]{8}).*[\0-\x08]": _Kind("an ORC file"),
    rb"Obj\x01": _Kind("an Avro file"),
    rb"7z\xbc\xaf\x27\x1c": _Kind("a 7z archive", _UNPACK),
    rb"Rar!\x1a\x07": _Kind("a RAR archive", _UNPACK),
    rb".{257}ustar(\x0000|  \0)": _Kind("a tar archive", _UNPACK),
    rb"\x04\x22\x4d\x18": _Kind("packed with LZ4", "Unpack it first."),
    rb"\xff\x06\0\0sNaPpY": _Kind("packed with Snappy", "Unpack it first."),
    rb"\x1f\x9d": _Kind("packed with compress (.Z)", "Unpack it first."),
    rb"\x89PNG\r\n": _Kind("a PNG image"),
    rb"\xff\xd8\xff": _Kind("a JPEG image"),
    rb"GIF8[79]a": _Kind("a GIF image"),
    rb"II\*\0|MM\0\*": _Kind("a TIFF image"),
    rb"BM.{4}\0{4}": _Kind("a BMP image"),
    rb"RIFF.{4}WEBP": _Kind("a WebP image"),
    rb"\0.{3}ftyp(hei[cx]|mif1|avif)": _Kind("a HEIF image"),
    rb"\x7fELF": _Kind("a program"),
    rb"version = \d+\s+command = ": _Kind("a saved decision", "Make it again with tryouts run."),
    rb"version https://git-lfs": _Kind("a Git LFS pointer", "Fetch the file with git lfs pull."),
}
_BY_MEMBER = {
    r"word/document\.xml": _Kind("a Word document (.docx)", _COPY),
    r"ppt/presentation\.xml": _Kind("a PowerPoint presentation (.pptx)", _COPY),
    r"(.*/)?Index(/Document\.iwa|\.zip)": _Kind(
        "an Apple Numbers, Pages or Keynote document", "Export the table as CSV or for Excel."
    ),
    r"[^/]*/data\.pkl": _Kind("a PyTorch file", _FROM_PYTHON),
}
_OPEN_DOCUMENT = re.compile(rb"PK.{28}mimetypeapplication/vnd\.oasis\.opendocument\.(?!spr)", re.S)


def check_start(name: str, start: bytes) -> None:
    if _OPEN_DOCUMENT.match(start):
        raise _refusal(name, _Kind("an OpenDocument file with no sheets", _COPY))
    for signature, kind in _BY_START.items():
        if re.match(signature, start, re.DOTALL):
            raise _refusal(name, kind)


def check_members(name: str, archive: zipfile.ZipFile) -> None:
    """Many formats are zip archives, and differ in the files that they hold."""
    members = archive.namelist()
    if members and all(member.endswith(".npy") for member in members):
        raise _refusal(name, _Kind("a NumPy archive (.npz)", _FROM_PYTHON))
    for pattern, kind in _BY_MEMBER.items():
        if any(re.fullmatch(pattern, member) for member in members):
            raise _refusal(name, kind)


def _refusal(name: str, kind: _Kind) -> DataError:
    return DataError(
        f"{name} is {kind.what}, which cannot be read as a table. {kind.remedy}",
        code="unknown_format",
    )
