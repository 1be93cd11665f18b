"""A Stack Exchange dump to a row for each answer, in flat memory."""

import lzma
import re
import sqlite3
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any
from xml.parsers import expat

from tryouts.errors import DataError, import_extra, plural
from tryouts.messages import Note, note
from tryouts.support import progress, scratch
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import MOST_ROW_BYTES

_ANSWER = "2"
"""A PostTypeId."""
_UP, _DOWN = "2", "3"
"""VoteTypeIds."""
_BLOCK = 1 << 20
"""Rows go to the database after so many bytes, which keeps memory flat."""
_KINDS = ("posts", "votes")
_COMMUNITY = "-1"
"""The site's own account. Recent dumps credit it with a made-up answer, as a watermark."""
_REFERENCE = re.compile(
    rb"&#(?!(?:xA|xD|x9|10|13|9);)(?:x(?P<hex>[0-9a-fA-F]{1,8})|(?P<decimal>[0-9]{1,10}));"
)
"""To a character by its number. The common ones, for line ends and tabs, need no look."""
_UNFINISHED = re.compile(rb"&(?:#x?[0-9a-fA-F]{0,10})?\Z")
_LONGEST_REFERENCE = 16


def quality(up: Any, down: Any, alpha: float, beta: float) -> Any:
    """The posterior mean of an answer's chance of an up-vote, under a Beta(alpha, beta) prior."""
    return (up + alpha) / (up + down + alpha + beta)


@contextmanager
def answers(path: str) -> Iterator[tuple[Iterator[tuple[str, str, int, int]], list[Note]]]:
    """Rows of user, date, up and down; and notes on the answers that were left out.

    Votes are joined to posts in a temporary database, which spills to disk.
    """
    scratch.check_space()  # SQLite would pass over a TMPDIR that it cannot use.
    with closing(sqlite3.connect("")) as database:
        database.execute("CREATE TABLE answers (id INTEGER PRIMARY KEY, user TEXT, date TEXT)")
        database.execute("CREATE TABLE votes (id INTEGER PRIMARY KEY, up INTEGER, down INTEGER)")
        parsers = {kind: _Parser(path, kind, database) for kind in _KINDS}
        if Path(path).is_dir():
            for kind, name in _locate(path, [file.name for file in Path(path).iterdir()]).items():
                for block in File(f"{path}/{name}", Path(path) / name).blocks(_BLOCK):
                    parsers[kind].write(block)
        else:
            _unpack(path, parsers)
        for parser in parsers.values():
            parser.finish()
        joined = (
            "SELECT user, date, IFNULL(up, 0), IFNULL(down, 0) "
            "FROM answers LEFT JOIN votes USING (id) ORDER BY id"
        )
        yield database.execute(joined), parsers["posts"].notes()


def _locate(path: str, names: list[str]) -> dict[str, str]:
    found = {}
    for kind in _KINDS:
        matches = [name for name in names if PurePosixPath(name).name.lower() == f"{kind}.xml"]
        if len(matches) != 1:
            raise DataError(
                f"A dump holds one Posts.xml and one Votes.xml; {path} has {len(matches)} of "
                f"{kind.title()}.xml. If a site has several archives, unpack them in one folder.",
                code="bad_dump",
            )
        found[kind] = matches[0]
    return found


def _unpack(path: str, parsers: dict[str, "_Parser"]) -> None:
    with File(path, Path(path)).open() as stream:
        if stream.read(6) != b"7z\xbc\xaf\x27\x1c":
            raise DataError(
                f"A dump is a folder or a .7z archive, and {path} is neither.", code="bad_dump"
            )
        stream.seek(0)
        py7zr = import_extra("py7zr", "archives")

        class Sinks(py7zr.WriterFactory):  # type: ignore[name-defined]
            def create(self, filename: str) -> _Parser:
                return parsers[PurePosixPath(filename).stem.lower()]

        try:
            with py7zr.SevenZipFile(stream) as archive:
                archive.extract(
                    targets=list(_locate(path, archive.getnames()).values()), factory=Sinks()
                )
        except (
            py7zr.exceptions.ArchiveError,
            py7zr.PasswordRequired,
            lzma.LZMAError,
            OSError,
            EOFError,
            struct.error,
        ) as error:
            raise DataError(
                f"{path} is damaged or cut short ({error}). Download it again.", code="damaged_file"
            ) from error


def _if_legal(reference: re.Match[bytes]) -> bytes:
    code = int(reference["hex"], 16) if reference["hex"] else int(reference["decimal"])
    is_legal = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code < 0x110000
    return reference[0] if is_legal or code in (0x9, 0xA, 0xD) else b""


class _Parser:
    """Takes one file's bytes as they are unpacked, as a file open for writing would."""

    def __init__(self, path: str, kind: str, database: sqlite3.Connection) -> None:
        self.name, self.kind, self.database = f"{kind.title()}.xml in {path}", kind, database
        self.posts: list[tuple[int, str, str]] = []
        self.votes = {_UP: Counter[int](), _DOWN: Counter[int]()}
        self.ownerless = self.planted = self.written = self.row_start = 0
        self.held = b""
        """The start of a reference that the end of a block cut in two."""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._root
        self.parser.StartDoctypeDeclHandler = self._refuse_entities

    def notes(self) -> list[Note]:
        ownerless = f"Left out {plural(self.ownerless, 'answer')} with no owner."
        notes = [note(ownerless, code="ownerless_answers")]
        if self.planted:
            planted = (
                f"Left out {plural(self.planted, 'answer')} by user {_COMMUNITY}, the site's own "
                "account, which is no person."
            )
            notes.append(note(planted, code="community_answers"))
        return notes

    def _fail(self, problem: str) -> DataError:
        return DataError(
            f"{self.name}, line {self.parser.CurrentLineNumber}: {problem}", code="bad_dump"
        )

    def _refuse_entities(self, *_: object) -> None:
        raise self._fail(
            "a dump has no DOCTYPE, and its entities will not be expanded. Use it as published."
        )

    def _root(self, name: str, _: dict[str, str]) -> None:
        if name != self.kind:
            raise self._fail(
                f"the file must open with <{self.kind}>; got <{name}>. Is it from a dump?"
            )
        self.parser.StartElementHandler = self._row

    def _row(self, name: str, row: dict[str, str]) -> None:
        self.row_start = self.written
        try:
            if self.kind == "votes":
                if row["VoteTypeId"] in self.votes:
                    self.votes[row["VoteTypeId"]][int(row["PostId"])] += 1
            elif row.get("OwnerUserId") == _COMMUNITY:
                self.planted += row["PostTypeId"] == _ANSWER
            elif row["PostTypeId"] == _ANSWER and row.get("OwnerUserId"):
                self.posts.append((int(row["Id"]), row["OwnerUserId"], row["CreationDate"][:10]))
            else:
                self.ownerless += row["PostTypeId"] == _ANSWER
        except (KeyError, ValueError) as error:
            raise self._fail(
                f"this <{name}> lacks a sound attribute ({error}). Is it from a dump?"
            ) from error

    def write(self, data: bytes) -> int:
        for start in range(0, len(data), _BLOCK):
            self._parse(bytes(data[start : start + _BLOCK]), last=False)
            progress.report(f"Reading {self.kind}: {self.written >> 20:,} MB")
        return len(data)

    def finish(self) -> None:
        self._parse(b"", last=True)

    def _parse(self, block: bytes, *, last: bool) -> None:
        self.written += len(block)
        if self.written - self.row_start > MOST_ROW_BYTES:
            raise self._fail(f"a row may take {MOST_ROW_BYTES >> 20} MB, and this one is longer.")
        up, down = self.votes[_UP], self.votes[_DOWN]
        try:
            self.parser.Parse(self._legal(block, last=last), last)
            self.database.executemany("INSERT OR REPLACE INTO answers VALUES (?, ?, ?)", self.posts)
            self.database.executemany(
                "INSERT INTO votes VALUES (?, ?, ?) ON CONFLICT (id) "
                "DO UPDATE SET up = up + excluded.up, down = down + excluded.down",
                ((post, up[post], down[post]) for post in sorted({*up, *down})),
            )
        except sqlite3.OperationalError as error:
            raise scratch.no_space(error) from error
        except (expat.ExpatError, OverflowError, sqlite3.Error) as error:
            raise DataError(
                f"{self.name} is cut short or unreadable ({error}). Download it again.",
                code="damaged_file",
            ) from error
        for pending in (self.posts, up, down):
            pending.clear()

    def _legal(self, block: bytes, *, last: bool) -> bytes:
        """Without references such as &#x0E;, which XML forbids and the text of posts holds."""
        text = self.held + block
        cut = None if last else _UNFINISHED.search(text, max(len(text) - _LONGEST_REFERENCE, 0))
        self.held = cut[0] if cut else b""
        return _REFERENCE.sub(_if_legal, text.removesuffix(self.held))

    def seek(self, *_: int) -> int:
        return 0

    def close(self) -> None:
        """The archive is done with this file; `finish` checks that it was whole."""
