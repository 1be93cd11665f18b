"""The checkpoint file: JSON with a version and a checksum. docs/scale.md gives the format."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from tryouts.data.validation import LARGEST
from tryouts.errors import DataError
from tryouts.support.saving import save

FORMAT, VERSION = "tryouts-checkpoint", 1


def _checksum(state: Any) -> str:
    return hashlib.sha256(
        json.dumps(state, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def write(path: str | os.PathLike[str], state: dict[str, Any]) -> None:
    document = {"format": FORMAT, "version": VERSION, "sha256": _checksum(state), "state": state}
    save(path, json.dumps(document, allow_nan=False).encode() + b"\n")


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise DataError(
            f"{path} cannot be read: {error.strerror}.", code="unreadable_file"
        ) from error
    except (ValueError, RecursionError):
        raise damaged(path) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise damaged(path)
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise DataError(
            f"{path} is a checkpoint of version {version}, which is newer than this release "
            f"reads ({VERSION}). It is left untouched. Upgrade tryouts to resume from it.",
            code="newer_version",
        )
    state = document.get("state")
    try:
        is_whole = version == VERSION and document.get("sha256") == _checksum(state)
    except RecursionError:
        is_whole = False
    if not is_whole or not _has_shape(state):
        raise damaged(path)
    return document["state"]


def _has_shape(state: Any) -> bool:
    """Anyone can write a checksum. The settings and the records are checked as a user's are."""
    match state:
        case {
            "settings": dict(),
            "buffer": list(),
            "seen": {
                "cheapest": cheapest,
                "prices": [] | [_, _] as prices,
                "unaffordable": bool(),
                "negative": bool(),
                "clipped": bool(),
            },
        }:
            return (
                (_is_cost(cheapest) or (cheapest is None and not state["buffer"]))
                and all(_is_cost(price) and price > 0 for price in prices)
                and _is_position(state.get("input"))
            )
    return False


def _is_cost(cost: Any) -> bool:
    return type(cost) in (int, float) and 0 <= cost <= LARGEST


def _is_position(position: Any) -> bool:
    match position:
        case {"bytes": int(size), "lines": int(lines), "sha256": str()}:
            return 0 <= lines <= size
    return position is None


def damaged(path: str | os.PathLike[str]) -> DataError:
    return DataError(
        f"{path} is damaged, or is not a checkpoint. It is left untouched. Restore it from a "
        "copy, or name another file to start again.",
        code="damaged_file",
    )
