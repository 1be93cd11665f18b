"""Write files whole or not at all, and never over an input."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from tryouts.errors import OptionError


def check_target(path: str | os.PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Fail before the work is done, not after."""
    target = Path(path)
    if not os.path.isdir(target.parent) or (os.path.exists(target) and not os.path.isfile(target)):
        raise OptionError(
            f"{path} must name a file in a folder that exists.", code="unwritable_file"
        )
    for source in inputs if os.path.exists(target) else ():
        full = os.path.expanduser(source) if isinstance(source, str | Path) else ""
        if os.path.exists(full) and target.samefile(full):
            raise OptionError(
                f"{path} is also an input, and would be overwritten. Choose another name.",
                code="output_is_input",
            )


def save(path: str | os.PathLike[str], content: bytes) -> None:
    check_target(path)
    target = Path(path).resolve()
    draft = target.with_name(f".tryouts-{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise OptionError(
            f"{path} cannot be written: {error.strerror}.", code="unwritable_file"
        ) from error
    finally:
        if os.path.exists(draft):
            draft.unlink()
