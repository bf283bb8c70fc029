"""What became of each link."""

from dataclasses import dataclass, field, fields


@dataclass
class Tally:
    problems: int = 0
    # Problems that stepsolver turned down as bad input, which have no page.
    refused: int = 0
    # Links, table cells and stated roots that were evaluated, whether they proved true or false.
    checked: int = 0
    # Of those, each "=" that holds as far as can be told, with a symbol that the page gives only in rounded form.
    roughly: int = 0
    definitions: int = 0
    # Formulas for any k, conditions, and equations to be solved.
    general: int = 0
    unread: list = field(default_factory=list)
    failures: list = field(default_factory=list)

    def add(self, other, source):
        for name in (each.name for each in fields(self)):
            value = getattr(other, name)
            value = [f"{line}\n    in {source}" for line in value] if isinstance(value, list) else value
            setattr(self, name, getattr(self, name) + value)

    def __str__(self):
        return (
            f"{self.problems} problems run ({self.refused} refused as bad input), "
            f"{self.checked} links checked ({self.roughly} of them an = only to the digits printed), "
            f"{self.definitions} definitions, {self.general} general statements, "
            f"{len(self.unread)} links unread, {len(self.failures)} failures"
        )
