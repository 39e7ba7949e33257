"""The one kind of failure that is the user's to fix."""


class PrepareError(Exception):
    """Bad or missing input. The message names the file and the cause, and never quotes the file's text."""
