"""Finding a series by what a user calls it."""

from collections.abc import Iterable, Mapping


def match_name(wanted: str, names: Iterable[str], aliases: Mapping[str, str]) -> list[str]:
    """Return the series with this name or code; failing that, those in another letter case."""
    own = {name: name for name in names}
    if exact := own.get(wanted) or aliases.get(wanted):
        return [exact]
    for known in (own, aliases):
        if alike := [name for key, name in known.items() if key.casefold() == wanted.casefold()]:
            return list(dict.fromkeys(alike))
    return []
