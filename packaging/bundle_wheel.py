"""Builds a wheel, has auditwheel copy its shared libraries into it, and adds their licences.

`make wheel` runs this from the root of the checkout. The one argument is the folder for the wheel.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# GSL is under the GPL, so the wheel as a whole is too. The other libraries' licences are all compatible with it.
LICENCE_OF_THE_WHOLE = "MIT AND GPL-3.0-or-later AND LicenseRef-bundled-libraries"
COMMON_LICENCES = Path("/usr/share/common-licenses")
NOTICE = """\
kinscan's own code is under the MIT licence, in the file LICENSE. This wheel also carries the libraries below.
One of them, the GNU Scientific Library, is under the GNU General Public License, version 3 or later. Whoever passes
this wheel on must do so under that licence, and must offer the source of kinscan and of these libraries.

The folder "bundled" has each library's copyright notice and licence, named after the package that it was copied from.
`apt-get source NAME=VERSION` fetches its source on {system}.

{table}
"""


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}{done.stderr}{' '.join(map(str, command))} failed; the lines above say why")
    return done.stdout


def run_module(*arguments: str | Path) -> None:
    output_of(sys.executable, "-m", *arguments)


def only(folder: Path, pattern: str) -> Path:
    (found,) = folder.glob(pattern)
    return found


def system_libraries(package: Path) -> dict[str, Path]:
    """The files that the unrepaired binaries load, by their real names."""
    listing = output_of("ldd", package / "kinscan", package / "libkinscan.so")
    paths = [Path(path).resolve() for path in re.findall(r"=> (/.*) \(0x", listing)]
    return {path.name: path for path in paths}


def package_of(library: Path) -> str:
    """dpkg may know a file in /usr/lib only as one in /lib."""
    for path in (str(library), str(library).removeprefix("/usr")):
        found = subprocess.run(["dpkg-query", "--search", path], capture_output=True, text=True)
        if found.returncode == 0:
            return found.stdout.split(": ")[0]
    sys.exit(f"{library} is from no Debian package, so its licence is not known")


def add_licences(wheel: Path, originals: dict[str, Path]) -> None:
    """`wheel` is unpacked. auditwheel has named each copy after the original, with a hash before the first dot."""
    about = only(wheel, "*.dist-info")
    licences, bundled = about / "licenses", about / "licenses" / "bundled"
    bundled.mkdir(parents=True)
    lines = []
    for copy in sorted((wheel / "kinscan.libs").iterdir()):
        package = package_of(originals[re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name, count=1)])
        name = package.split(":")[0]
        notice = Path("/usr/share/doc", name, "copyright").read_text(encoding="utf-8")
        (bundled / f"{name}.txt").write_text(notice, encoding="utf-8")
        # Debian's notices only refer to the licences that many packages share.
        for common in COMMON_LICENCES.iterdir():
            if f"common-licenses/{common.name}" in notice:
                shutil.copy(common, bundled / f"{common.name}.txt")
        source = output_of("dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}", package)
        lines.append(f"{copy.name:42} {name:22} {source}")
    system = output_of("sh", "-c", '. /etc/os-release && printf %s "$PRETTY_NAME"')
    (licences / "NOTICE").write_text(NOTICE.format(system=system, table="\n".join(lines)), encoding="utf-8")

    files = sorted(path.relative_to(licences) for path in licences.rglob("*") if path.is_file())
    fields = [f"License-Expression: {LICENCE_OF_THE_WHOLE}", *(f"License-File: {file}" for file in files)]
    metadata = (about / "METADATA").read_text(encoding="utf-8")
    metadata = re.sub(r"^License-File: .*\n", "", metadata, flags=re.M)
    (about / "METADATA").write_text(metadata.replace("License-Expression: MIT", "\n".join(fields), 1), encoding="utf-8")


def main(destination: Path) -> None:
    for program, package in (("patchelf", "patchelf"), ("dpkg-query", "dpkg")):
        if not shutil.which(program):
            sys.exit(f"The wheel needs {package}, and is built on Debian or Ubuntu: run 'make deps wheel' there.")
    destination.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        plain, repaired, final = (Path(scratch, name) for name in ("plain", "repaired", "final"))
        run_module("pip", "wheel", "--no-deps", "--wheel-dir", plain, ".")
        run_module("auditwheel", "repair", "--zip-compression-level=0", "--wheel-dir", repaired, only(plain, "*.whl"))
        for folder in (plain, repaired):
            run_module("wheel", "unpack", "--dest", folder, only(folder, "*.whl"))
        unpacked = only(repaired, "*/kinscan.libs").parent
        add_licences(unpacked, system_libraries(only(plain, "*/kinscan")))
        final.mkdir()
        run_module("wheel", "pack", "--dest-dir", final, unpacked)
        wheel = only(final, "*.whl")
        print(shutil.move(wheel, destination / wheel.name))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
