"""What the commands share: the workspace option and plain output."""

import re
import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

WorkspaceDir = Annotated[Path, Parameter(name=["--workspace", "-w"], help="The workspace folder.")]
Plants = Annotated[str, Parameter(help="Plant ids; all if none is given.")]
Scheduler = Annotated[str | None, Parameter(help="Address of a dask.distributed scheduler to analyse on.")]
Workers = Annotated[
    int | None,
    Parameter(help="Workers on this machine; one per core if not given.", validator=validators.Number(gte=1)),
]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str) -> str:
    """Text from users' files must not steer the terminal."""
    return _CONTROL.sub("?", text)


def say(text: str = "") -> None:
    print(plain(text), flush=True)


def warn(text: str) -> None:
    print(plain(text), file=sys.stderr, flush=True)
