"""Kills, full disks and rival runs: earlier results stay whole, and the next run ends with the same bytes."""

import itertools
import json
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, kinscan
from experiment import ABLATIONS, CONFIG, csv_files, make_data, write_experiment

RUN = ("run", "toy.ini", "--threads", "1")
DRAWS = 24
JOURNAL = Path("results/.work/toy/journal")


@pytest.fixture(scope="module")
def interrupter(tmp_path_factory):
    library = tmp_path_factory.mktemp("interrupt") / "interrupt.so"
    subprocess.run(["cc", "-shared", "-fPIC", Path(__file__).with_name("interrupt.c"), "-o", library], check=True)
    return library


@pytest.fixture
def outcomes(in_scratch_folder):
    """Leaves an earlier run's results in place. Returns their files, and those that RUN must end with."""
    write_experiment(CONFIG.replace("runs = 3", "runs = 12"))
    kinscan(*RUN, "--out", "undisturbed")
    kinscan(*RUN, "--set", "protocol.seed=1", "--set", "protocol.save_draws=yes")
    return csv_files(), csv_files("undisturbed/toy")


def start(interrupter, manner, step, **variables):
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    variables.update(LD_PRELOAD=str(interrupter), INTERRUPT_BY=manner, INTERRUPT_AT=str(step), ASAN_OPTIONS=sanitizer)
    return subprocess.Popen([PROGRAM, *RUN], env=os.environ | variables, stderr=subprocess.PIPE, text=True)


def reused_draws():
    return json.loads(Path("results/toy/manifest.json").read_text())["run"]["reused_draws"]


@pytest.mark.parametrize(("manner", "variables"), [("kill", {}), ("kill", {"NO_EXCHANGE": "1"}), ("full", {})])
def test_an_interruption_at_any_step_loses_nothing(interrupter, outcomes, manner, variables):
    earlier, expected = outcomes
    Path("results/toy/notes.txt").write_text("mine")
    shutil.copytree("results", "before")
    reused = set()
    for step in itertools.count(1):
        shutil.rmtree("results")
        shutil.copytree("before", "results")
        process = start(interrupter, manner, step, **variables)
        message = process.communicate()[1]
        if process.returncode == 0:
            break
        assert process.returncode == -signal.SIGKILL if manner == "kill" else "No space left" in message
        between_renames = variables and not Path("results/toy").exists()
        assert csv_files("results/.work/toy/old" if between_renames else "results/toy") in (earlier, expected)
        kinscan(*RUN)
        assert csv_files() == expected
        assert Path("results/toy/notes.txt").read_text() == "mine"
        assert os.listdir(JOURNAL.parent) == ["journal"]
        reused.add(reused_draws())
    assert csv_files() == expected
    assert step > 10 and len(reused) >= 3 and DRAWS in reused


def test_a_run_that_is_killed_again_and_again_still_ends(interrupter, outcomes):
    for _ in range(DRAWS // 2):
        process = start(interrupter, "kill", 1)
        process.communicate()
        assert process.returncode == -signal.SIGKILL
    kinscan("run", "toy.ini", "--threads", 3)
    assert reused_draws() == DRAWS // 2 and csv_files() == outcomes[1]


@pytest.mark.parametrize("finished", [False, True])
def test_a_file_size_limit_is_an_error_that_damages_nothing(outcomes, finished):
    limit = 2048  # clang's OpenMP runtime cannot start under a much lower one
    earlier, expected = outcomes
    if finished:
        shutil.copy("undisturbed/.work/toy/journal", JOURNAL)
    done = kinscan(*RUN, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "File too large" in done.stderr and ("runs.csv" if finished else "journal") in done.stderr
    assert csv_files() == earlier
    kinscan(*RUN)
    assert csv_files() == expected and reused_draws() > 0


def test_a_second_run_into_the_same_folder_is_refused(interrupter, outcomes):
    earlier, expected = outcomes
    first = start(interrupter, "stop", 2)
    try:
        assert os.WIFSTOPPED(os.waitpid(first.pid, os.WUNTRACED)[1])
        assert "another run" in kinscan(*RUN, "--force", status=1).stderr
        assert csv_files() == earlier
        kinscan(*RUN, "--set", "dataset.name=other")
    finally:
        first.send_signal(signal.SIGCONT)
        first.communicate()
    assert first.returncode == 0 and csv_files() == expected


@pytest.mark.parametrize("damage", ["cut", "flip", "append"])
def test_a_damaged_journal_is_used_up_to_the_damage(outcomes, damage):
    journal = bytearray(Path("undisturbed/.work/toy/journal").read_bytes())
    place = len(journal) // 2 + 5
    if damage == "flip":
        journal[place] ^= 1
    JOURNAL.write_bytes({"cut": journal[:place], "flip": journal, "append": journal + b"junk"}[damage])
    kinscan(*RUN)
    assert reused_draws() == (DRAWS if damage == "append" else DRAWS // 2)
    assert csv_files() == outcomes[1]


def test_sweeps_and_mirrors_resume_from_any_draw():
    write_experiment(CONFIG + ABLATIONS)
    kinscan(*RUN)
    expected, journal = csv_files(), JOURNAL.read_bytes()
    reused = set()
    for length in [*range(0, len(journal), 170), len(journal)]:  # less than the shortest record apart
        JOURNAL.write_bytes(journal[:length])
        kinscan(*RUN)
        assert csv_files() == expected and JOURNAL.read_bytes() == journal
        reused.add(reused_draws())
    assert reused == set(range(3 * 6 + 1))  # the data and its two mirrors have six draws each


def test_another_sweep_reuses_nothing():
    write_experiment()
    kinscan(*RUN, "--set", "sweep.scan.tail=lower")
    kinscan(*RUN, "--set", "sweep.scan.tail=upper")
    assert reused_draws() == 0


def test_finished_work_is_reused_unless_forced():
    write_experiment()
    kinscan(*RUN)
    write_experiment("; a comment changes nothing\n" + CONFIG)
    assert "reusing 6 of 6" in kinscan(*RUN).stderr
    kinscan(*RUN, "--force")
    assert reused_draws() == 0


@pytest.mark.parametrize("change", ["config", "vectors", "labels", "program"])
def test_nothing_is_reused_after_a_change(change):
    write_experiment()
    kinscan(*RUN)
    vectors, labels = make_data()
    program = PROGRAM
    if change == "config":
        write_experiment(CONFIG + "[scan]\nalpha_steps = 49\n")
    elif change == "vectors":
        vectors[-1, -1] += 0.001
        np.save("toy.npy", vectors)
    elif change == "labels":
        write_experiment(labels=[*labels[:-1], "dog"])
    else:
        program = shutil.copy(PROGRAM, "./rebuilt")
        with open(program, "ab") as file:
            file.write(b"\0")
    kinscan(*RUN, launcher=[program])
    assert reused_draws() == 0
