"""What was written against release e1c06ed runs unchanged. tests/stored holds it, with what that release printed."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from conftest import EXAMPLES, ROOT, TABULAR, run

RELEASE = ROOT / "tests/stored/release-e1c06ed"
# Fewer draws than the configs ask for. The stored rows were made with the same flags.
BRIEFLY = ("--set", "protocol.runs=2", "--set", "protocol.sizes=2,8")


@pytest.fixture(autouse=True)
def as_in_a_checkout(in_scratch_folder):
    Path("experiments").symlink_to(ROOT / "experiments")
    shutil.copytree(RELEASE / "configs", "configs")
    shutil.copy(ROOT / "tests/stored/version-1.kin", ".")


def test_its_c_example_with_its_header(prefix):
    run("cc", RELEASE / "search.c", f"-I{RELEASE}", f"-L{prefix}/lib", "-lkinscan", f"-Wl,-rpath,{prefix}/lib")
    runs = [run("./a.out", TABULAR, *EXAMPLES), run("./a.out", "version-1.kin", 0, 1, 2, 3)]
    reasons = [line for done in runs for line in done.stderr.splitlines(keepends=True) if line.startswith("dimension")]
    assert "".join([*(done.stdout for done in runs), *reasons]) == (RELEASE / "search.txt").read_text()


def test_its_fields_and_constants_have_not_moved():
    header = re.sub(r"/\*.*?\*/", "", (RELEASE / "kinscan.h").read_text(), flags=re.S)
    facts = [f"sizeof({name})" for name in ("kin_error", "kin_dimension", "kin_reason")]
    for kind, body, name in re.findall(r"typedef (struct|enum) \{(.*?)\} (\w+);", header, re.S):
        if kind == "enum":
            facts += re.findall(r"KIN_\w+", body)
        for field in re.findall(r"(\w+)(?:\[\d+\])?[,;]", body) if kind == "struct" else []:
            facts += [f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})"]
    assert len(facts) > 80
    lines = "".join(f'printf("{fact} %zu\\n", (size_t){fact});\n' for fact in facts)
    Path("facts.c").write_text(f"#include <kinscan.h>\n#include <stdio.h>\nint main(void) {{\n{lines}}}\n")

    def facts_with(folder):
        run("cc", "facts.c", f"-I{folder}")
        return run("./a.out").stdout

    assert facts_with(ROOT / "src") == facts_with(RELEASE)


def test_its_functions_are_declared_as_they_were():
    """C refuses a second declaration that differs from the first."""
    header = re.sub(r"/\*.*?\*/", "", (RELEASE / "kinscan.h").read_text(), flags=re.S)
    declarations = re.findall(r"^(?!typedef)\w[^;{}#]*\);", header, re.M)
    assert len(declarations) > 30
    uses = "".join(f"void *use_{name} = {name};\n" for name in re.findall(r"(kin_\w+)\(", "".join(declarations)))
    Path("both.c").write_text("#include <kinscan.h>\n" + uses + "\n".join(declarations))
    run("cc", "-fsyntax-only", "both.c", f"-I{ROOT / 'src'}")


def test_its_python_calls(from_wheel):
    assert run(from_wheel.python, RELEASE / "calls.py").stdout == (RELEASE / "calls.txt").read_text()


@pytest.mark.parametrize("name", ["tabular", "compare/tabular"])
def test_its_configs(prefix, name):
    """Later releases may add rows and columns. What has been improved or corrected since is not stored: contrast,
    the three baselines that now scale their examples, and the average precision, which now averages over ties."""
    run(prefix / "bin/kinscan", "run", f"configs/{name}.ini", *BRIEFLY)
    with open(RELEASE / f"configs/{name}.runs.csv") as old, open("results/tabular/runs.csv") as new:
        stored = list(csv.DictReader(old))
        found = [{column: row[column] for column in stored[0]} for row in csv.DictReader(new)]
    assert [row for row in stored if row not in found] == []
