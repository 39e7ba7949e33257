"""The Python package on arrays and files. The command is the reference."""

import ctypes
import gc
import math
import os
import pickle
import re
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, EXAMPLES, ROOT, TABULAR, run, search_json

DATA = np.load(TABULAR)
ROWS = ",".join(map(str, EXAMPLES))
IDS = [f"p{row}" for row in range(len(DATA))]


def command_rows(*flags):
    return [match["row"] for match in search_json(BUILD / "kinscan", TABULAR, *flags)["rows"]]


def test_every_method_agrees_with_the_command(kinscan):
    assert kinscan.methods()[0].name == kinscan.search(DATA, EXAMPLES).method
    for method in kinscan.methods():
        k = 20 if method.needs_k else None
        negatives = [0, 1] if method.uses_negatives else None
        flags = ["--rows", ROWS, "-m", method.name, *["-k", k] * bool(k), *["--not-rows", "0,1"] * bool(negatives)]
        result = kinscan.search(DATA, EXAMPLES, negatives=negatives, method=method.name, k=k)
        assert result.rows.tolist() == command_rows(*flags), method.name


def test_the_scans_result_agrees_with_the_command(kinscan):
    result = kinscan.search(TABULAR, EXAMPLES, method="scan", tail="both", alpha_max=np.float64(0.25), rank_all=True)
    flags = ("--rows", ROWS, "-m", "scan", "--tail", "both", "--alpha-max", 0.25)
    expected = search_json(BUILD / "kinscan", TABULAR, *flags)
    assert result.scores.tolist() == [match["score"] for match in expected["rows"]]
    assert (result.score, result.alpha) == pytest.approx((expected["score"], expected["alpha"]))
    assert [(d.index, d.tail) for d in result.dimensions] == [(d["index"], d["tail"]) for d in expected["dimensions"]]
    assert sorted(result.ranked_rows) == sorted(set(range(len(DATA))) - set(EXAMPLES))
    assert 0 < len(result) < len(result.ranked_rows)
    assert (result.example_rows, result.ids, len(result.misfits)) == (EXAMPLES, None, 4)


def test_the_explanation_outlives_everything_else(kinscan):
    result = kinscan.search(DATA.astype(np.float64), EXAMPLES, method="scan", permutations=99)
    gc.collect()
    explanation = result.explanation
    assert {reason.index for reason in explanation.reasons} == {each.index for each in result.dimensions}
    for reason in explanation.reasons:
        assert reason.example_mean == pytest.approx(DATA[EXAMPLES, reason.index].mean(), rel=1e-5)
        assert reason.data_mean == pytest.approx(DATA[:, reason.index].mean(), rel=1e-5)
    assert explanation.permutations == 99 and 0.01 <= explanation.p_value <= 1
    assert kinscan.search(DATA, 19, method="scan").explanation.p_value is None


def test_the_structs_and_constants_match_the_header(kinscan):
    lines = ["#include <kinscan.h>"]
    for name, mirror in vars(kinscan._structs).items():
        if re.fullmatch(r"C[A-Z]\w+", name):
            struct = "kin" + re.sub(r"[A-Z]", lambda capital: "_" + capital[0].lower(), name[1:])
            lines.append(f'_Static_assert(sizeof({struct}) == {ctypes.sizeof(mirror)}, "size");')
            for field, kind in mirror._fields_:
                lines.append(
                    f'_Static_assert(offsetof({struct}, {field}) == {getattr(mirror, field).offset}, "place");'
                )
                lines.append(f'_Static_assert(sizeof(({struct} *)0)->{field} == {ctypes.sizeof(kind)}, "width");')
    for constant in (*kinscan._structs.Status, *kinscan._structs.Role):
        lines.append(f'_Static_assert(KIN_{constant.name} == {constant.value}, "value");')
    assert any("kin_check" in line for line in lines)
    assert run("cc", "-fsyntax-only", "-I", ROOT / "src", "-xc", "-", input="\n".join(lines)).stderr == ""


@pytest.mark.parametrize(
    "data",
    [
        DATA.astype(">f8"),
        np.asfortranarray(DATA),
        np.repeat(DATA, 2, 1)[:, ::2],
        DATA[:, None],
        DATA.tolist(),
        str(TABULAR),
    ],
    ids=["big-endian", "fortran", "strided", "three-axes", "lists", "path"],
)
def test_forms_of_data(kinscan, expected_rows, data):
    assert kinscan.search(data, EXAMPLES, method="scan").rows.tolist() == expected_rows


def test_contiguous_float32_is_not_copied(kinscan):
    data = np.random.default_rng(0).standard_normal((20_000, 64), np.float32)
    tracemalloc.start()
    index = kinscan.Index(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 10
    assert (
        ctypes.addressof(kinscan._library.library.kin_data_vector(index._data.handle, 0).contents) == data.ctypes.data
    )


def test_forms_of_examples(kinscan, expected_rows):
    index = kinscan.Index(DATA, metadata={"ID": IDS})
    mask, ids = np.isin(np.arange(len(DATA)), EXAMPLES), [IDS[row] for row in EXAMPLES]
    for rows in (np.array(EXAMPLES), set(EXAMPLES), iter(EXAMPLES), mask, mask.tolist(), ids, np.array(ids)):
        result = index.search(rows, method="scan")
        assert result.rows.tolist() == expected_rows
    assert result.ids == [IDS[row] for row in expected_rows]

    np.save("all.npy", DATA[EXAMPLES])
    np.save("first.npy", DATA[EXAMPLES[:1]])
    np.save("rest.npy", DATA[EXAMPLES[1:]])
    expected = command_rows("--examples", "all.npy", "-m", "scan")
    for vectors in (DATA[EXAMPLES], list(DATA[EXAMPLES]), "all.npy", [Path("first.npy"), Path("rest.npy")]):
        result = index.search(vectors, method="scan")
        assert (result.rows.tolist(), result.example_rows) == (expected, [None] * 4)
    assert index.search(DATA[7], method="kdtree-pre", k=1).rows.tolist() == [7]


def test_where_and_exclude(kinscan):
    index = kinscan.Index(DATA, metadata={"year": [2020 + row % 3 for row in range(len(DATA))]})
    filtered = index.search(EXAMPLES, where={"year": [2020, 2022.0]}, method="scan")
    assert set(filtered.rows % 3) == {0, 2}
    assert np.array_equal(index.search(EXAMPLES, exclude=range(1, len(DATA), 3), method="scan").rows, filtered.rows)
    empty = index.search(EXAMPLES, where={"year": 1999})
    assert len(empty) == len(empty.to_frame()) == 0 and "no row is left" in repr(empty)


def test_conditions_are_those_of_the_command(kinscan):
    years = [2020 + row % 5 for row in range(len(DATA))]
    index = kinscan.Index(DATA, metadata={"year": years})
    everything = {"method": "kdtree-pre", "k": len(DATA)}
    for where, allowed in [
        ("year>=2023", {2023, 2024}),
        (["year!=2021", "year<2023"], {2020, 2022}),
        (["year>2020", {"year": [2020, 2021]}], {2021}),
    ]:
        rows = index.search([0], where=where, **everything).rows
        assert sorted(rows) == [row for row in range(1, len(DATA)) if years[row] in allowed]


def test_one_string_is_an_id_before_it_is_a_file(kinscan):
    index = kinscan.Index(DATA, metadata={"id": IDS})
    Path("p7").write_text("not the example")
    assert index.search("p7", exclude="p8").example_rows == [7]
    for fault in (ValueError, FileNotFoundError):
        with pytest.raises(fault, match="no row has the id 'q7'.*nor is there a file"):
            index.search("q7")


def test_index_files(kinscan, expected_rows):
    kinscan.Index(DATA, metadata={"id": IDS}).save("saved.kin")
    Path("ids.csv").write_text("\n".join(["id", *IDS]))
    indexes = [
        kinscan.Index.open("saved.kin", verify=True),
        kinscan.Index.build(TABULAR, "streamed.kin", metadata="ids.csv"),
        kinscan.Index.build(TABULAR, "mixed.kin", metadata={"key": IDS}, id_column="key"),
        kinscan.Index.build(DATA, Path("array.kin"), metadata=Path("ids.csv")),
    ]
    for index in indexes:
        assert index.shape == DATA.shape
        assert index.search([IDS[row] for row in EXAMPLES], method="scan").rows.tolist() == expected_rows
    damaged = bytearray(Path("saved.kin").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("damaged.kin").write_bytes(damaged)
    with pytest.raises(ValueError, match="damaged.kin"):
        kinscan.Index.open("damaged.kin", verify=True)
    with pytest.raises(ValueError, match="would replace"):
        kinscan.Index.build("saved.kin", "saved.kin", metadata={"text": IDS})


def test_threads_share_an_index(kinscan):
    index = kinscan.Index(DATA)

    def rows(first):
        return index.search([first, first + 1, first + 2]).rows.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(rows, range(24))) == list(map(rows, range(24)))


def test_the_gil_is_released(from_wheel):
    """The library waits on a pipe that another Python thread fills. Holding the GIL, it would wait for ever."""
    os.mkfifo("pipe")
    script = """if True:
        import faulthandler, threading, kinscan
        faulthandler.dump_traceback_later(120, exit=True)
        def fill():
            with open("pipe", "w") as pipe:
                pipe.write("a,b\\n1,2.5\\n3,4\\n")
        threading.Thread(target=fill).start()
        print(kinscan.Index("pipe").shape)"""
    assert run(from_wheel.python, "-c", script).stdout == "(2, 2)\n"


def test_ctrl_c_stops_a_long_call_and_leaves_the_index_usable(from_wheel):
    """The signal comes once the library is at work. A million random sets would take hours."""
    script = """if True:
        import faulthandler, os, signal, threading, time, kinscan, numpy
        faulthandler.dump_traceback_later(120, exit=True)
        index = kinscan.Index(numpy.random.default_rng(0).standard_normal((2000, 512), numpy.float32))
        result = index.search(list(range(500)), method="scan", permutations=1000000)
        def at_work():
            return any(thread.name == "kinscan" for thread in threading.enumerate())
        def interrupt():
            while not at_work():
                time.sleep(0.01)
            time.sleep(0.1)
            os.kill(os.getpid(), signal.SIGINT)
        while at_work():
            time.sleep(0.01)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt).start()
        try:
            result.explanation
        except KeyboardInterrupt:
            while at_work():
                time.sleep(0.01)
            print(index.search(list(range(500)), method="scan").rows.tolist() == result.rows.tolist())"""
    assert run(from_wheel.python, "-c", script).stdout == "True\n"


def test_a_forked_process_can_search(from_wheel):
    script = """if True:
        import multiprocessing, kinscan, numpy
        data = numpy.random.default_rng(0).standard_normal((20_000, 32), numpy.float32)
        index = kinscan.Index(data)
        def rows(_):
            inherited = index.search([1, 2, 3], threads=2)
            return inherited.rows.tolist(), kinscan.search(data, [1, 2, 3], method="scan", threads=2).rows.tolist()
        before = rows(0)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.map_async(rows, [0]).get(120) == [before] == [rows(0)])"""
    assert run(from_wheel.python, "-c", script).stdout == "True\n"


@pytest.mark.parametrize(
    ("arguments", "exception", "message"),
    [
        ({"data": "absent.npy"}, FileNotFoundError, "absent.npy"),
        ({"data": "a\0b"}, ValueError, "NUL"),
        ({"data": DATA[0]}, ValueError, r"shape \(rows, dimensions\)"),
        ({"data": DATA[:0]}, ValueError, "at least one row"),
        ({"data": [[1, 2], [3, math.nan]]}, ValueError, "row 1, column 1"),
        ({"data": [[1, 2], [1e300, 4]]}, ValueError, "row 1, column 0.*too large"),
        ({"data": np.ma.masked_less(DATA, 1)}, ValueError, "masked"),
        ({"data": DATA * 1j}, TypeError, "real numbers"),
        ({"data": [["1", "2"]]}, TypeError, "real numbers"),
        ({"data": np.eye(3, dtype=int), "examples": np.array([0, 1, 0])}, ValueError, "row numbers or one vector"),
        ({"examples": []}, ValueError, "at least one example"),
        ({"examples": [-1]}, ValueError, "no row -1"),
        ({"examples": [2**64 + 1]}, ValueError, "no row"),
        ({"examples": [3.0, 17.0]}, ValueError, "2 dimensions"),
        ({"examples": [True, False]}, ValueError, "mask has 2"),
        ({"examples": [3, "p4"]}, TypeError, "just one of"),
        ({"examples": {"a": 1}}, TypeError, "examples must be"),
        ({"examples": ["p4"]}, ValueError, "name one with id_column=, or attach ids with metadata="),
        ({"method": "scna"}, ValueError, "nearest is 'scan'"),
        ({"method": "kdtree-pre"}, ValueError, "give k="),
        ({"method": "scan", "negatives": [0]}, ValueError, "negative"),
        ({"k": 0}, ValueError, "whole number"),
        ({"alpha_mx": 0.1}, ValueError, "nearest is 'alpha_max'"),
        ({"columns": [0, 1]}, ValueError, "slice it"),
        ({"where": DATA[:, 0] > 9}, TypeError, "dict"),
        ({"where": "a"}, ValueError, "COLUMN=VALUE"),
        ({"examples": "absent.npy"}, FileNotFoundError, "absent.npy"),
        ({"examples": None}, ValueError, "at least one example"),
        ({"data": ["a text", "another"]}, TypeError, "kinscan.embed"),
        ({"model": "all-MiniLM-L6-v2"}, ValueError, "like="),
        ({"metadata": {"text": ["one"]}}, ValueError, "has 1 values"),
        ({"metadata": IDS}, TypeError, "dict"),
    ],
)
def test_errors(kinscan, arguments, exception, message):
    with pytest.raises(exception, match=message):
        kinscan.search(**{"data": DATA, "examples": EXAMPLES, **arguments})


def test_an_option_that_would_do_nothing_is_pointed_out(kinscan):
    with pytest.raises(ValueError, match="option of search"):
        kinscan.Index(DATA, method="scan")
    with pytest.raises(ValueError, match="when the Index is made"):
        kinscan.Index(DATA).search(EXAMPLES, ignore="a")
    with pytest.warns(UserWarning, match="tail= does not change"):
        kinscan.search(DATA, EXAMPLES, method="autocut", tail="both")


def test_a_handle_is_never_pickled(kinscan):
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(kinscan.Index(DATA))
