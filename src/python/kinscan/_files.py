"""The files that make built, and the system libraries that they need."""

import re
import shutil
import subprocess
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parent.parent.parent
_OPENMP_PACKAGES = {"gomp": "libgomp1", "omp": "libomp-dev"}


def find(name: str) -> Path:
    """In the package or, when that is run from a checkout, where make has the file."""
    for folder in (_PACKAGE, _CHECKOUT / "build", _CHECKOUT / "packaging"):
        if (folder / name).is_file():
            return folder / name
    raise ImportError(f"kinscan lacks its file '{name}'; install it with pip, or run make in the checkout")


def missing_libraries(binary: Path) -> str | None:
    """Says what to install, if anything. The loader's own message names only the first file, and no package."""
    if not shutil.which("ldd"):
        return None
    listing = subprocess.run(["ldd", binary], stdin=subprocess.DEVNULL, capture_output=True).stdout
    missing = dict(re.findall(r"(lib(\S+?)\.so\S*) => not found", listing.decode(errors="replace")))
    if not missing:
        return None
    rows = [line.split() for line in find("libraries.txt").read_text(encoding="utf-8").splitlines()]
    packages = _OPENMP_PACKAGES | {row[0]: row[-1] for row in rows}
    wanted = " ".join(packages.get(name, f"lib{name}-dev") for name in missing.values())
    return (
        f"kinscan needs {', '.join(missing)}. On Debian or Ubuntu, run: sudo apt-get install {wanted}\n"
        "If that brings another version, the wheel was built for another system: install kinscan from source."
    )
