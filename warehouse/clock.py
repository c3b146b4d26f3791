"""The one clock. Nothing else asks the system for the date."""

from datetime import UTC, date, datetime


def utc_now() -> datetime:
    """Return the time as the warehouse stores it: in UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def today() -> date:
    """Return the local date, which is the vintage date of what is fetched now."""
    return date.today()
