"""The last line of a topic's description, by which a later run knows what Kokoh wrote and what people changed.

It is in the description because viewers keep that, and drop files and fields that they do not know.
"""

import hashlib
import re
from dataclasses import dataclass
from typing import NamedTuple

from kokoh.outputs.bcf.thread import Thread
from kokoh.outputs.bcf.topics import Priority

_STAMP = re.compile(r"\[kokoh\s+(\S+)\s+(\d{1,6})\s+(\w+)\.(\w+)\.(\w+)\.(\w+)\.(\w+)\]")
# What version 0.1 wrote, with no stamp.
_PLAIN_TITLE = re.compile(
    r"Model fault: [a-z0-9 ]+|.*: [\d,]+ [a-z]+ "
    r"((is|are) too weak|fails at a joint|fail at their joints|breaks? (a )?size or detailing rules?)"
)
_PLAIN_LINE = re.compile(
    r".* \(.*\d.*\)(: [\d,]+ [a-z]+; the worst is .*)?\.|(Demand against capacity|Remedy|Provisional): .*"
    r"|(- )?and [\d,]+ more, in results\.json|- .*(ratio (over )?[\d.]+|none is allowed|[\w$]{22})|"
)
_PLAIN_RATIO = re.compile(r"ratio (?:over )?(\d+(?:\.\d+)?)")
_PLAIN_CRITICAL_RATIO = 1.5


@dataclass(frozen=True)
class Stamp:
    family: str  # the first two parts of the topic's key, such as "column/strength"
    view: int  # how often its viewpoint has been renewed
    key: str  # this and the next three are digests of what Kokoh last gave
    title: str
    priority: str
    text: str
    state: str  # a digest of the failure, or the word for what became of it; empty where that is not known

    def __str__(self) -> str:
        return f"[kokoh {self.family} {self.view} {self.key}.{self.title}.{self.priority}.{self.text}.{self.state}]"


class Description(NamedTuple):
    """Kokoh's text, between what people wrote. Once they change it, it is theirs."""

    before: str = ""
    own: str = ""
    after: str = ""

    def stamped(self, stamp: Stamp) -> str:
        return "\n\n".join(filter(None, (self.before, self.own, str(stamp), self.after)))


def digest(text: str) -> str:
    """Viewers change the spaces and the ends of lines."""
    return hashlib.sha256(" ".join(text.split()).encode(errors="replace")).hexdigest()[:6]


def family_of(key: str) -> str:
    return re.sub(r"[^\w./-]", "-", "/".join(key.split("/")[:2]))


def read_stamp(description: str) -> tuple[Stamp, Description] | None:
    if not (stamps := list(_STAMP.finditer(description))):
        return None
    found = stamps[-1]
    stamp = Stamp(found[1], int(found[2]), *found.groups()[2:])
    text, after = description[: found.start()].strip(), description[found.end() :].strip()
    for start in (0, *(end.end() for end in re.finditer("\n", text))):
        if digest(text[start:]) == stamp.text:
            return stamp, Description(text[:start].strip(), text[start:].strip(), after)
    return stamp, Description(text, "", after)


def guessed_stamp(thread: Thread, key: str) -> tuple[Stamp, Description]:
    """Of a topic that has none. What does not read as Kokoh's own wording is taken to be somebody's."""
    family = family_of(key) or _family_by_labels(thread.labels)
    title, text = thread.text("Title").strip(), thread.text("Description").strip()
    worded = text.partition("\n\n")[2] if family.startswith("finding/") else text
    intact = all(_PLAIN_LINE.fullmatch(line.strip()) for line in worded.splitlines())
    own_title = _PLAIN_TITLE.fullmatch(title) or (title.endswith(" fails") and f"{title[:-6]} (" in text)
    stamp = Stamp(
        family=family,
        view=0,
        key=digest(key),
        title=digest(title if own_title else ""),
        priority=digest(_plain_priority(family, text)),
        text=digest(text if intact else ""),
        state="",
    )
    return stamp, Description(own=text) if intact else Description(before=text)


def _family_by_labels(labels: list[str]) -> str:
    if "Model" in labels or "Building" in labels:
        return "finding/" if "Model" in labels else "building/"
    return family_of("/".join(labels[1:3]).lower()) if labels[2:] and labels[0] == "Structure" else "/"


def _plain_priority(family: str, text: str) -> Priority:
    if family.endswith("/detailing"):
        return Priority.NORMAL
    worst = max(map(float, _PLAIN_RATIO.findall(text)), default=0.0)
    mild = worst <= _PLAIN_CRITICAL_RATIO and not family.startswith(("finding/", "building/"))
    return Priority.MAJOR if mild else Priority.CRITICAL
