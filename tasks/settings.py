"""Settings, from the environment and then from `cliots.toml` in the home folder."""

import json
import os
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, PydanticBaseSettingsSource, SettingsConfigDict

from tasks.economies import find_economy
from tasks.errors import TaskError

FRED_MD_URL = (
    "https://www.stlouisfed.org/-/media/project/frbstl/stlouisfed/research/fred-md/monthly/"
)
_SECRETS = {"fred_api_key": "FRED_API_KEY", "alert_urls": "CLIOTS_ALERT_URLS"}


class Settings(BaseSettings):
    """Each field is a key of `cliots.toml` and, in capitals after `CLIOTS_`, a variable."""

    model_config = SettingsConfigDict(
        env_prefix="CLIOTS_", env_ignore_empty=True, extra="forbid", frozen=True
    )

    source: str | None = None
    index: str = "seri"
    watch: Annotated[list[str], NoDecode] = Field(default_factory=list)
    fred_url: str = Field("https://api.stlouisfed.org/fred", pattern=r"^https?://")
    fred_md_url: str = Field(FRED_MD_URL, pattern=r"^https?://")
    eurostat_url: str = Field(
        "https://ec.europa.eu/eurostat/api/dissemination", pattern=r"^https?://"
    )
    ecb_url: str = Field("https://data-api.ecb.europa.eu/service", pattern=r"^https?://")
    oecd_url: str = Field("https://sdmx.oecd.org/public/rest", pattern=r"^https?://")
    http_timeout_seconds: float = Field(30, gt=0)
    lock_timeout_seconds: float = Field(600, ge=0)
    dask_scheduler: str | None = None
    fred_api_key: SecretStr | None = Field(None, validation_alias="FRED_API_KEY")
    alert_urls: SecretStr | None = None
    _home: Path = Path()

    @field_validator("watch", mode="before")
    @classmethod
    def _split(cls, names: object) -> object:
        """Read a variable: names with commas or spaces between them, or a JSON list."""
        if not isinstance(names, str):
            return names
        return json.loads(names) if names.startswith("[") else re.findall(r"[^,\s]+", names)

    @field_validator("watch")
    @classmethod
    def _check_names(cls, indexes: list[str]) -> list[str]:
        indexes = list(dict.fromkeys(indexes))
        names = list(map(index_name, indexes))
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two of its indexes are named {repeated[0]}")
        return indexes

    def watched(self, asked: str | None = None) -> list[str]:
        """List the indexes to keep up: the one asked for, else `watch`, else `index`."""
        named = (full_name(index, self._home) for index in self.watch or [self.index])
        indexes = list(dict.fromkeys(named))
        if not asked:
            return indexes
        asked = full_name(asked, self._home)
        # An index that the settings give by its file can be asked for by its name.
        return [next((index for index in indexes if index_name(index) == asked), asked)]

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        """Let the environment win over the file, whose keys arrive as arguments."""
        return env_settings, init_settings


def index_name(index: str) -> str:
    """Name an index that is given by its name or by its file."""
    return Path(index).stem if index.lower().endswith(".toml") else index


def full_name(index: str, home: Path) -> str:
    """Put an economy's name in place of its code, unless the user has an index of that name."""
    economy = find_economy(index)
    own = (path.stem for path in (home / "indexes").glob("*.[tT][oO][mM][lL]"))
    return economy.name if economy and index not in own else index


def load_settings(home: Path) -> Settings:
    """Read and check the settings of one home folder."""
    path = home / "cliots.toml"
    keys = read_toml(path) if path.exists() else {}
    for key in keys:
        if variable := _SECRETS.get(key.lower()):
            raise TaskError(f"{path} holds the secret {key}. Remove it and set {variable}.")
    try:
        settings = Settings(**keys)
    except ValidationError as error:
        raise TaskError(
            f"Bad setting: {describe_invalid(error)}. Correct it in {path} "
            "or in its CLIOTS_ variable."
        ) from None
    settings._home = home
    return settings


def read_alert_urls() -> SecretStr:
    """Read the destinations alone, so that a mistake in the other settings can be told of."""
    return SecretStr(os.environ.get(_SECRETS["alert_urls"], ""))


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise TaskError(f"{path} is not valid TOML: {error}. Correct that line.") from None


def read_text(path: Path) -> str:
    """Read a text file, with or without the byte-order mark that Windows editors add."""
    try:
        content = path.read_bytes()
        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return content.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise TaskError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise TaskError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None


def describe_invalid(error: ValidationError) -> str:
    """Put a validation error on one line, leaving out the values, which may be secret."""
    problems = []
    for problem in error.errors():
        place = ".".join(str(p + 1 if isinstance(p, int) else p) for p in problem["loc"])
        unknown = problem["type"] in ("extra_forbidden", "unexpected_keyword_argument")
        cause = "no such key" if unknown else problem["msg"].removeprefix("Value error, ")
        problems.append(f"{place}: {cause}" if place else cause)
    return "; ".join(problems)
