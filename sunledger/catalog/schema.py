"""The base of all TOML tables, and the translation of their mistakes into plain messages."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from sunledger.catalog.suggest import nearest
from sunledger.catalog.zones import parse_zone
from sunledger.errors import ConfigError


def mistakes(found: Mapping[str, str]) -> ValueError:
    """The error for a validator to raise about keys below the table it validates: key -> message."""
    return PydanticCustomError("keys", "invalid keys", {"found": dict(found)})


def refuse_unknown(keys: Iterable[str], valid: Iterable[str]) -> None:
    known = list(valid)
    unknown = {key: f"unknown key. {nearest(key, known)}" for key in keys if key not in known}
    if unknown:
        raise mistakes(unknown)


class Table(BaseModel):
    """A frozen TOML table that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            refuse_unknown(data, cls.model_fields)
        return data


def _known_zone(name: str) -> str:
    parse_zone(name)
    return name


Zone = Annotated[str, AfterValidator(_known_zone)]
T = TypeVar("T", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        return tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise ConfigError(f"{path}: line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        hint = "Text needs quotes, and a Windows path single quotes or forward slashes."
        raise ConfigError(f"{path}: not valid TOML: {error}. {hint}") from None


def validate(model: type[T], data: Mapping[str, Any], path: Path, context: Any = None) -> T:
    """Build `model` from `data`, or raise a ConfigError with one line for each mistake in `path`."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        lines = [f"{path}: {line}" for detail in error.errors() for line in _explain(detail)]
        raise ConfigError("\n".join(lines)) from None


def _explain(detail: ErrorDetails) -> list[str]:
    where = [str(part) for part in detail["loc"]]
    if detail["type"] == "keys":
        return [f"{'.'.join([*where, key])}: {text}" for key, text in detail["ctx"]["found"].items()]
    if detail["input"] == "?":  # as `sunledger init` marks what it cannot know
        text = "left to fill in."
    elif detail["type"] == "missing":
        text = "missing. Add this key."
    elif detail["type"] == "value_error":
        text = detail["msg"].removeprefix("Value error, ")
    elif detail["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", detail["ctx"]["expected"])
        text = f"{detail['input']!r} is not valid. {nearest(str(detail['input']), choices) or detail['msg']}"
    elif detail["type"] in ("model_type", "dict_type"):
        text = f"should be a table, such as {{ key = value }}, not {detail['input']!r}."
    else:
        text = f"{detail['msg'].removeprefix('Input ')}, not {detail['input']!r}."
    return [f"{'.'.join(where)}: {text}" if where else text]
