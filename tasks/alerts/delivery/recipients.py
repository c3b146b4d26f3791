"""The recipients of one URL. Apprise gives one result for them all, so each gets its own send."""

# mypy: allow-untyped-calls

import re
from dataclasses import dataclass, field

from apprise import NotifyBase
from apprise.plugins.email import NotifyEmail
from apprise.utils.parse import parse_emails, parse_list

from tasks.alerts.delivery.services import Options, open_service

_ADDRESS_LISTS = {"to": "targets", "cc": "cc", "bcc": "bcc"}
_LIST_ENTRY = re.compile(r'(?:"[^"]*"|[^,;])+')
# Their targets are people whom a single post mentions.
_MENTIONING = ("dingtalk", "mastodon", "toot")


@dataclass(frozen=True)
class Recipient:
    """`place` finds it in its URL. `identity` outlasts a change to the URL's other recipients."""

    place: str
    identity: str = field(repr=False)
    options: Options = field(repr=False)


def split_recipients(options: Options) -> list[Recipient]:
    """Return each recipient, or none if the URL has no list of them that can be taken apart."""
    whole = open_service(options)
    if whole is None or options["schema"].startswith(_MENTIONING):
        return []
    return _addresses(options) if "bcc" in whole.template_args else _targets(options, whole)


def _addresses(options: Options) -> list[Recipient]:
    recipients = []
    for role, key in _ADDRESS_LISTS.items():
        lists = [[address] for address in _read_addresses(options.get(key))]
        if role == "to" and not lists:
            lists = [[]]  # Apprise then writes to the sender.
        for number, targets in enumerate(lists, start=1):
            alone = options | {"targets": targets, "cc": [], "bcc": []}
            recipients.append(Recipient(f"{role} address {number}", _identity(alone), alone))
    return recipients


def _read_addresses(given: str | list[str] | None) -> list[str]:
    """Keep a mistyped address, so that it fails: Apprise drops one from a list in silence."""
    text = given if isinstance(given, str) else ",".join(given or [])
    return list(parse_emails(_LIST_ENTRY.findall(text)))


def _targets(options: Options, whole: NotifyBase) -> list[Recipient]:
    targets = parse_list(options.get("targets"), sort=False)
    # Some services sort them, but a place must count them as the user wrote them.
    path = NotifyBase.split_path(options.get("fullpath"))
    written = parse_list(path, *options["qsd"].values(), sort=False)
    targets.sort(key=lambda target: written.index(target) if target in written else -1)
    parts = [options | {"targets": [target]} for target in targets]
    # Some services send in batches, or keep other things than recipients in this list.
    if len(parts) != len(whole) or not all(_is_part_of(whole, part) for part in parts):
        return []
    return [Recipient(f"target {n}", _identity(part), part) for n, part in enumerate(parts, 1)]


def _is_part_of(whole: NotifyBase, options: Options) -> bool:
    part = open_service(options)
    return part is not None and len(part) == 1 and part.url_id() == whole.url_id() is not None


def _identity(options: Options) -> str:
    service = open_service(options)
    if isinstance(service, NotifyEmail) and service.targets:
        return f"{service.smtp_host}:{service.port} {service.targets[0][1]}".lower()
    # Any other option, such as a chat's thread, may be part of the address.
    others = sorted(item for item in options["qsd"].items() if item[0] not in _ADDRESS_LISTS)
    return repr((service and service.url_id(), options["targets"], others))
