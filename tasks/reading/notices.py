"""The findings of many indexes, gathered so that one which they share is told once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from tasks.findings import Finding, FindingKind, Severity
from tasks.reading.summary import Summary

# A shock makes outliers of other series in each economy. Past this many, the kind is the news.
_MOST_SUBJECTS = 3


@dataclass(frozen=True)
class Notice:
    """Findings of one kind. `texts` gives the indexes of each wording, the gravest first."""

    kind: FindingKind
    severity: Severity
    texts: dict[str, list[Summary]]


def gather_notices(summaries: Sequence[Summary]) -> list[Notice]:
    """Group findings by kind, and by cause or else subject, the most serious first."""
    found = [(summary, finding) for summary in summaries for finding in summary.findings]
    found.sort(key=lambda pair: _gravity(pair[1]))
    subjects = Counter(kind for kind, _ in {(f.kind, _subject(s, f)) for s, f in found})
    groups: dict[object, Notice] = {}
    first_keys: dict[str, tuple[FindingKind, object]] = {}
    for summary, finding in found:
        # Neither an outage nor a doubt about a state may hide behind another.
        stands_alone = finding.cause or finding.kind in ("unconfirmed", "failed_run")
        is_merged = subjects[finding.kind] > _MOST_SUBJECTS and not stands_alone
        key = finding.kind, None if is_merged else _subject(summary, finding)
        # The same words about each economy's own series are one warning too.
        key = first_keys.setdefault(finding.text, key)
        notice = groups.setdefault(key, Notice(finding.kind, finding.severity, defaultdict(list)))
        if not any(other is summary for other in notice.texts[finding.text]):
            notice.texts[finding.text].append(summary)
    return list(groups.values())


def name_indexes(names: Sequence[str], watched: Sequence[str]) -> str:
    """List indexes, each once. Of many, list the few that are not meant."""
    names, others = list(dict.fromkeys(names)), [name for name in watched if name not in names]
    if len(names) <= 2 or 3 * len(others) > len(names):
        return ", ".join(names)
    return f"All but {', '.join(others)}" if others else f"All {len(names)} indexes"


def _subject(summary: Summary, finding: Finding) -> object:
    if finding.kind == "unconfirmed":
        return summary.name  # Its subject is the state, which is no shared cause.
    if finding.cause:
        return finding.cause
    return "" if finding.subject == summary.name else finding.subject, finding.period


def _gravity(finding: Finding) -> tuple[int, int]:
    return -get_args(Severity).index(finding.severity), get_args(FindingKind).index(finding.kind)
