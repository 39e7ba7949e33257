"""Has make build the library and the command, and puts them in the Python package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

BUILD = Path(os.environ.get("BUILD", "build"))


class BuildWithMake(build_py):  # type: ignore[misc, unused-ignore]
    def run(self) -> None:
        if not shutil.which("make"):
            raise SystemExit("kinscan is built with make and a C compiler: sudo apt-get install make gcc libc6-dev")
        built = [BUILD / "libkinscan.so", BUILD / "kinscan"]
        if subprocess.run(["make", f"BUILD={BUILD}", *built]).returncode != 0:
            raise SystemExit("make could not build kinscan; the lines above say why")
        package = Path(self.build_lib, "kinscan")
        # Or a module that has left the source would stay in every later wheel.
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        package.mkdir(parents=True, exist_ok=True)
        for path in [*built, Path("packaging/libraries.txt")]:
            shutil.copy(path, package)


class CompiledDistribution(Distribution):  # type: ignore[misc, unused-ignore]
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc, unused-ignore]
    """The library is loaded with ctypes, so the wheel is tied to the platform but not to one Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r'#define KIN_VERSION "(.*)"', Path("src/kinscan.h").read_text(encoding="utf-8"))[0],
    distclass=CompiledDistribution,
    cmdclass={"build_py": BuildWithMake, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": str(BUILD / "python")}},
)
