"""The command's arguments, split as the compiled program splits them."""

from collections.abc import Sequence

# Every other flag takes a value. A test compares this list with the program's help.
SWITCHES = frozenset({"-h", "--help", "--explain", "--exact", "--shortlist", "--verify"})
_FLAGS_OF_FILES = (None, "--examples", "--not-examples", "--metadata", "--labels")


class Arguments:
    def __init__(self, arguments: Sequence[str]) -> None:
        self.command = arguments[0]
        self.words: list[tuple[str | None, str | None]] = []
        """Each flag with its value. An operand has no flag, and a switch has no value."""
        rest = iter(arguments[1:])
        for word in rest:
            if word == "--":
                self.words += [(None, operand) for operand in rest]
            elif word == "-" or not word.startswith("-"):
                self.words.append((None, word))
            elif word.startswith("--") and "=" in word:
                flag, _, value = word.partition("=")
                self.words.append((flag, value))
            elif not word.startswith("--") and len(word) > len("-k"):
                self.words.append((word[:2], word[2:]))
            else:
                self.words.append((word, None if word in SWITCHES else next(rest, None)))

    def values(self, flag: str | None) -> list[str]:
        return [value for each, value in self.words if each == flag and value is not None]

    def files(self) -> list[tuple[str | None, str]]:
        """The files of data that are named, each with its flag."""
        return [(flag, path) for flag in _FLAGS_OF_FILES for path in self.values(flag)]

    def take(self, flag: str) -> list[str]:
        """Removes a flag, and returns its values."""
        values = self.values(flag)
        self.words = [(each, value) for each, value in self.words if each != flag]
        return values

    def replace(self, flag: str | None, old: str, new: str) -> None:
        self.words = [(flag, new) if pair == (flag, old) else pair for pair in self.words]

    def is_complete(self) -> bool:
        """Whether there is one operand, each flag has its value, and nobody asks for help."""
        lacking = [flag for flag, value in self.words if value is None and flag not in SWITCHES - {"-h", "--help"}]
        return len(self.values(None)) == 1 and not lacking

    def as_list(self) -> list[str]:
        flags = [word for pair in self.words if pair[0] is not None for word in pair if word is not None]
        return [self.command, *flags, "--", *self.values(None)]
