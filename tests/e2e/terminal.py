"""Runs `kinscan review` in a pseudo-terminal."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios

from conftest import PROGRAM

PROMPT = "[q]uit: "


class Review:
    """One review. `shown` is what it last wrote, up to its next prompt or its end."""

    def __init__(self, *arguments, columns=80, lines=24, env=None, before_start=os.setpgrp):
        self.keyboard, self.terminal = os.openpty()
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
        self.first_settings = termios.tcgetattr(self.terminal)
        self.process = subprocess.Popen(
            [PROGRAM, "review", *map(str, arguments), "--threads", "1"],
            stdin=self.terminal,
            stdout=self.terminal,
            stderr=self.terminal,
            env={**os.environ, "TERM": "xterm", **(env or {})},
            preexec_fn=before_start,
        )
        self.shown = ""
        self.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()
        os.close(self.terminal)

    def read(self):
        received = b""
        for _ in range(6000):
            has_ended = self.process.poll() is not None
            if select.select([self.keyboard], [], [], 0.01)[0]:
                received += os.read(self.keyboard, 1 << 16)
            elif has_ended:
                break
            if received.endswith(PROMPT.encode()):
                break
        else:
            raise TimeoutError(received)
        self.shown = re.sub(r"\x1b\[\?2004[hl]", "", received.decode()).replace("\r\n", "\n")
        assert "Sanitizer" not in self.shown and "runtime error" not in self.shown, self.shown
        return self.shown

    def press(self, keys):
        os.write(self.keyboard, keys.encode())
        return self.read()

    def quit(self):
        self.press("q")
        assert self.process.wait() == 0 and self.is_restored, self.shown
        return self.shown

    def hang_up(self):
        if self.keyboard is not None:
            os.close(self.keyboard)
        self.keyboard = None

    @property
    def row(self):
        return int(re.findall(r"^── row (\d+)", self.shown, re.M)[-1])

    @property
    def question(self):
        """The lines from the last question's title to its prompt."""
        return self.shown[self.shown.rindex("── row") :].split("\n")

    @property
    def is_restored(self):
        return termios.tcgetattr(self.terminal) == self.first_settings
