"""Where an entry comes from."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Source:
    """A work, and perhaps a place in it. `key` is how it is cited, and `reference` how it is listed."""

    key: str
    reference: str = ""
    section: str = ""

    def at(self, section: str) -> "Source":
        return replace(self, section=section)

    def __str__(self) -> str:
        return f"{self.key}, {self.section}" if self.section else self.key
