"""What `make install` leaves."""

import re
from pathlib import Path

import pytest
from conftest import EXAMPLES, ROOT, TABULAR, make, run, scan_rows

STRICT = ("-Wall", "-Wextra", "-Werror")


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_symlink() or path.is_file()}


def test_a_staged_install_and_uninstall(tmp_path, pkg_config):
    stage, prefix = tmp_path / "a stage", "/opt/it's R&D"
    make("install", f"DESTDIR={stage}", f"PREFIX={prefix}")
    folder = stage / prefix[1:]
    assert files_under(folder) == {
        "bin/kinscan",
        "include/kinscan.h",
        "lib/libkinscan.a",
        "lib/libkinscan.so",
        "lib/libkinscan.so.0",
        f"lib/libkinscan.so.{pkg_config('--modversion')[0]}",
        "lib/pkgconfig/kinscan.pc",
        "share/bash-completion/completions/kinscan",
        "share/man/man1/kinscan.1",
    }
    assert (folder / "lib/pkgconfig/kinscan.pc").read_text().startswith("prefix=/opt/it\\'s\\ R&D\n")
    (folder / "bin/other").touch()
    make("uninstall", f"DESTDIR={stage}", f"PREFIX={prefix}")
    assert files_under(folder) == {"bin/other"}


@pytest.mark.parametrize(("given", "meant"), [("~/.local", "/home/someone/.local"), ("here", f"{ROOT}/here")])
def test_the_prefix_is_made_absolute(given, meant):
    assert f"'{meant}/bin/kinscan'" in make("-n", "uninstall", f"PREFIX={given}", env={"HOME": "/home/someone"}).stdout


def test_the_command_finds_the_rows(prefix, expected_rows):
    assert scan_rows(prefix / "bin/kinscan") == expected_rows


def test_the_command_draws_figures_from_any_folder(prefix):
    labels = TABULAR.with_suffix(".labels.txt")
    Path("own.ini").write_text(
        f"[dataset]\nvectors = {TABULAR}\nlabels = {labels}\nclass = Benign\n[protocol]\nsizes = 2, 8\nruns = 2\n"
    )
    run(prefix / "bin/kinscan", "run", "own.ini")
    run(prefix / "bin/kinscan", "plot")
    assert [path for path in Path("plots").rglob("*") if path.suffix in (".png", ".svg")]


def test_the_shared_library_exports_just_the_header(prefix):
    library = prefix / "lib/libkinscan.so"
    exported = {line.split()[-1] for line in run("nm", "-D", "--defined-only", library).stdout.splitlines()}
    header = re.sub(r"/\*.*?\*/|typedef [^;{]*;", "", (prefix / "include/kinscan.h").read_text(), flags=re.S)
    assert exported == set(re.findall(r"\b(kin_\w+)\(", header))
    assert re.search(r"SONAME +libkinscan\.so\.0\n", run("objdump", "-p", library).stdout)


@pytest.mark.parametrize("static", [False, True])
def test_the_c_example_links_through_pkg_config(prefix, pkg_config, expected_rows, static):
    flags = pkg_config("--cflags", "--libs", *["--static"] * static)
    flags = ["-l:libkinscan.a" if static and flag == "-lkinscan" else flag for flag in flags]
    run("cc", "-std=c11", "-pedantic", *STRICT, ROOT / "examples/search.c", *flags, "-o", "search")
    environment = {} if static else {"LD_LIBRARY_PATH": prefix / "lib"}
    lines = run("./search", TABULAR, *EXAMPLES, env=environment).stdout.splitlines()
    assert [int(line.split()[0]) for line in lines] == expected_rows
    assert "there is no row 569" in run("./search", TABULAR, 569, env=environment, status=1).stderr


def test_the_header_works_from_cxx(prefix, pkg_config):
    Path("main.cpp").write_text("#include <kinscan.h>\n#include <cstdio>\nint main() { puts(kin_version_string()); }\n")
    run("g++", "-std=c++11", "-pedantic", *STRICT, "main.cpp", *pkg_config("--cflags", "--libs"))
    assert run("./a.out", env={"LD_LIBRARY_PATH": prefix / "lib"}).stdout.split() == pkg_config("--modversion")


def test_the_citation_names_this_version(pkg_config):
    assert f"\nversion: {pkg_config('--modversion')[0]}\n" in (ROOT / "CITATION.cff").read_text()


def listed(prefix, heading):
    overview = run(prefix / "bin/kinscan", "--help").stdout
    return re.findall(r"^  (\S+)", overview.split(f"{heading}:\n")[1].split("\n\n")[0], re.M)


def flags_of(prefix, command):
    usage = run(prefix / "bin/kinscan", command, "--help").stdout
    return {flag for pair in re.findall(r"^  (?:(-\w), )?(--[\w-]+)", usage, re.M) for flag in pair if flag}


def test_the_man_page_has_each_commands_flags_and_no_others(prefix):
    page = prefix / "share/man/man1/kinscan.1"
    assert run("groff", "-man", "-Tutf8", "-ww", "-z", page).stderr == ""
    text = page.read_text().replace("\\-", "-")
    assert "@" not in text
    sections = re.findall(r"^\.SS ([^\n]*)\n(.*?)(?=^\.S[SH] )", text, re.M | re.S)
    commands = listed(prefix, "Commands")
    assert "search" in commands
    for command in commands:
        bodies = "".join(body for title, body in sections if command in re.findall(r"\w+", title))
        tags = re.sub(r"\\f[BIR]", " ", " ".join(re.findall(r"^\.TP\n(.*)", bodies, re.M)))
        assert set(re.findall(r"(?<= )--?[a-z][\w-]*", tags)) == flags_of(prefix, command) - {"-h", "--help"}, command


def complete(prefix, *words):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _kinscan "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    completion = prefix / "share/bash-completion/completions/kinscan"
    return run("bash", "-c", script, "bash", completion, prefix / "bin/kinscan", *words).stdout.split()


def test_completion(prefix):
    assert complete(prefix, "in") == ["index", "inspect"]
    for command in listed(prefix, "Commands"):
        assert set(complete(prefix, command, "--")) == {flag for flag in flags_of(prefix, command) if len(flag) > 2}
    assert complete(prefix, "search", "-m", "") == listed(prefix, "Methods")
    assert complete(prefix, "search", "--tail", "") == ["lower", "upper", "both"]
    assert complete(prefix, "search", "--p-values", "") == ["normal", "rank"]
    assert complete(prefix, "search", "--format", "=", "j") == complete(prefix, "inspect", "-f", "j") == ["json"]
    assert complete(prefix, "search", "--examples", "") == []


def test_make_reads_no_stray_file_in_the_build_folder(tmp_path):
    """The bare root of `make test-wheel` has folders whose names end as those of dependency files do."""
    (tmp_path / "bare-root/etc/cron.d").mkdir(parents=True)
    assert f"rm -rf {tmp_path}" in run("make", "-C", ROOT, "--dry-run", f"BUILD={tmp_path}", "clean").stdout
