"""Advice that names an option, worded for whoever reads it: as a keyword in Python, and as a flag in the command."""

import contextvars
import re

in_command = contextvars.ContextVar("in_command", default=False)

_FLAG = re.compile(
    r"(?<= )--?(array|columns?|ignore|categories|missing|id-column|metadata|method|answers|where|ask|k"
    r"|like|model|prefix|pooling|max-tokens|threads)(?![\w-])(?: (auto|skip|refuse)\b| (?:NAME|FILE)\b| (?='))?"
)


def as_keywords(message: str) -> str:
    """Takes a message that names flags, as the library's do."""
    if in_command.get():
        return message
    worded = _FLAG.sub(lambda flag: flag[1].replace("-", "_") + (f"={flag[2]!r}" if flag[2] else "="), message)
    return worded.replace(" --lines", " lines=True")
