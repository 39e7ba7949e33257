"""The graph in an index file, read by docs/index-file.md and compared with brute force."""

import ctypes
import struct
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import kinscan
from contrast_in_numpy import TIES
from scipy.sparse import csr_matrix
from scipy.spatial.distance import cdist
from vectors import planted, real

GRAPH, ROW_TIES = 4, 5
LINKS = np.dtype([("weights", "<f4", 32), ("targets", "<u2", 32)])


def place_of(whole, section):
    """The section's offset and size."""
    return struct.unpack_from("<2Q", whole, struct.unpack_from("<Q", whole, 40)[0] + 24 * section)


def read_graph(whole):
    """Arrays that share the memory of the file's bytes."""
    offset = place_of(whole, GRAPH)[0]
    dimensions, components, landmarks, references = struct.unpack_from("<4Q", whole, offset)
    shapes = {
        "scaling": (4, dimensions),
        "basis": (components, dimensions),
        "references": (references, dimensions + 2),
        "landmarks": (landmarks, components + 1),
        "masses": (landmarks,),
        "cell_rows": (landmarks,),
    }
    graph = SimpleNamespace(shape=np.frombuffer(whole, "<u8", 4, offset))
    offset += 32
    for name, shape in shapes.items():
        setattr(graph, name, np.frombuffer(whole, "<f4", np.prod(shape), offset).reshape(shape))
        offset += 4 * np.prod(shape)
    graph.links = np.frombuffer(whole, LINKS, landmarks, offset)
    assert offset + graph.links.nbytes == sum(place_of(whole, GRAPH))
    offset, size = place_of(whole, ROW_TIES)
    graph.ties = np.frombuffer(whole, "<u2", size // 2, offset).reshape(-1, 6)
    return graph


def index_of(data):
    np.save("data.npy", data)
    kinscan("index", "data.npy", "-o", "data.kin")
    return bytearray(Path("data.kin").read_bytes())


def points_in(graph, data):
    centre, inverse_width, gain, offset = graph.scaling
    held = np.clip((data - centre) * inverse_width, -16, 16)
    return (held / np.sqrt(1 + np.abs(held) / 2) - offset) * gain


@pytest.mark.parametrize(
    "name, rows, least_found",
    [("persona14-minilm", 4200, 0.999), ("fashion-mnist", 12_000, 0.95)],
    ids=["all", "regions"],
)
def test_rows_are_tied_to_their_nearest_landmarks(name, rows, least_found):
    data = real(name)[0][:rows]
    graph = read_graph(index_of(data))
    nearest = np.argsort(cdist(points_in(graph, data) @ graph.basis.T, graph.landmarks[:, :-1]))[:, :6]
    assert np.mean(nearest == graph.ties) > least_found


def test_large_data_is_tied_through_regions():
    data = planted(40_000, 8, 4000)[0]
    graph = read_graph(index_of(data))
    nearest = np.argsort(cdist(points_in(graph, data[::40]), graph.landmarks[:, :-1]))[:, :6]
    assert len(graph.landmarks) == 4096 and np.mean(nearest[:, :, None] == graph.ties[::40, None]) * 6 > 0.9
    assert graph.masses.sum() == pytest.approx(40_000, rel=0.01) and graph.cell_rows.sum() == pytest.approx(40_000)


def test_the_basis_holds_nearly_the_variance_of_the_principal_components():
    data = real("ailuminate-minilm")[0]
    graph = read_graph(index_of(data))
    points = points_in(graph, data)
    assert graph.basis @ graph.basis.T == pytest.approx(np.eye(64), abs=1e-4)
    assert ((points @ graph.basis.T) ** 2).sum() > 0.95 * (np.linalg.svd(points, compute_uv=False)[:64] ** 2).sum()


def test_links_are_the_likeliest_steps_through_a_row():
    graph = read_graph(index_of(real("persona14-minilm")[0]))
    ties = csr_matrix((np.tile(TIES, 4200), graph.ties.ravel(), np.arange(4201) * 6))
    steps = (ties.T @ ties).toarray()
    likeliest = np.sort(steps)[:, -32:]
    chosen = np.take_along_axis(steps, graph.links["targets"].astype(int), 1) * (graph.links["weights"] > 0)
    assert np.sort(chosen) == pytest.approx(likeliest, abs=1e-9) and (steps > 0).sum(1).max() > 32
    assert graph.links["weights"] == pytest.approx(chosen / likeliest.sum(1, keepdims=True), abs=1e-4)
    assert graph.masses == pytest.approx(steps.sum(1), rel=1e-3)


def mend_checksums(whole):
    """As if the damage had been done before the file was sealed."""
    xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
    xxh3.argtypes, xxh3.restype = [ctypes.c_char_p, ctypes.c_size_t], ctypes.c_uint64
    listed = struct.unpack_from("<Q", whole, 40)[0]
    places = [(listed + 24 * section + 16, *place_of(whole, section)) for section in (GRAPH, ROW_TIES)]
    places = [(field, offset, -(-size // 64) * 64) for field, offset, size in places]
    for field, offset, size in [*places, (48, listed, len(whole) - listed), (56, 0, 56)]:
        struct.pack_into("<Q", whole, field, xxh3(bytes(whole[offset : offset + size]), size))


@pytest.mark.parametrize(
    "damage, section",
    [
        (lambda graph: graph.shape.put(2, 4097), "graph"),
        (lambda graph: graph.shape.put(3, 2**61), "graph"),
        (lambda graph: graph.landmarks.put(5, np.nan), "graph"),
        (lambda graph: graph.masses.put(5, 0), "graph"),
        (lambda graph: np.copyto(graph.links["targets"][7], 60_000), "graph"),
        (lambda graph: graph.ties.put(6 * 50, 60_000), "ties"),
        (lambda graph: graph.ties.put(6 * 50 + 5, 300), "ties"),
    ],
)
@pytest.mark.parametrize("mended", [False, True])
def test_a_damaged_graph_is_refused(damage, section, mended):
    whole = index_of(planted(300, 7, 30)[0])
    damage(read_graph(whole))
    if mended:
        mend_checksums(whole)
    Path("bad.kin").write_bytes(whole)
    done = kinscan("search", "bad.kin", "--rows", "1,2,3", status=1)
    assert done.stdout == "" and f"bad.kin: the index is damaged in its {section}" in done.stderr
