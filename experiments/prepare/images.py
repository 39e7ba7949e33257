"""MNIST and Fashion-MNIST: the training images, flattened and reduced by UMAP."""

import importlib
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .output import Dataset, Origin
from .sources import Source, Store

DIMENSIONS = 30
IMAGES_FILE = "train-images-idx3-ubyte.gz"
LABELS_FILE = "train-labels-idx1-ubyte.gz"
MNIST_URL = "https://ossci-datasets.s3.amazonaws.com/mnist"
FASHION_URL = "https://raw.githubusercontent.com/zalandoresearch/fashion-mnist/master/data/fashion"
FASHION_INSTALLED = Path("/usr/share/datasets/fashion-mnist")  # Debian's dataset-fashion-mnist


@dataclass(frozen=True)
class ImageSet:
    images: Source
    labels: Source
    classes: tuple[str, ...]
    origin: Origin


MNIST = ImageSet(
    Source(
        f"mnist/{IMAGES_FILE}",
        f"{MNIST_URL}/{IMAGES_FILE}",
        "ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db",
    ),
    Source(
        f"mnist/{LABELS_FILE}",
        f"{MNIST_URL}/{LABELS_FILE}",
        "65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5",
    ),
    tuple("0123456789"),
    Origin(
        f"{MNIST_URL}/{IMAGES_FILE}",
        "Yann LeCun, Corinna Cortes and Christopher J. C. Burges",
        "none stated with the files",
    ),
)

FASHION_MNIST = ImageSet(
    Source(
        f"fashion-mnist/{IMAGES_FILE}",
        f"{FASHION_URL}/{IMAGES_FILE}",
        "c59f468a2f672dc815687fe0f83887768d799fd8a3f3276145d20f83aa44d888",
        installed=FASHION_INSTALLED / IMAGES_FILE,
    ),
    Source(
        f"fashion-mnist/{LABELS_FILE}",
        f"{FASHION_URL}/{LABELS_FILE}",
        "bad3541b69d912435c50bb6ba87bec294ff4f6a2e1246121d8633921760443d9",
        installed=FASHION_INSTALLED / LABELS_FILE,
    ),
    ("T-shirt/top", "Trouser", "Pullover", "Dress", "Coat", "Sandal", "Shirt", "Sneaker", "Bag", "Ankle boot"),
    Origin("https://github.com/zalandoresearch/fashion-mnist", "Zalando Research", "MIT"),
)


def parse_idx(content: bytes) -> NDArray[np.uint8]:
    """Reads a verified IDX file of bytes as one flat row an item."""
    axes = content[3]
    (items,) = struct.unpack_from(">I", content, 4)
    return np.frombuffer(content, np.uint8, offset=4 + 4 * axes).reshape(items, -1)


def prepare(image_set: ImageSet, store: Store, seed: int) -> Dataset:
    pixels = parse_idx(store.read(image_set.images))
    labels = [image_set.classes[code] for code in parse_idx(store.read(image_set.labels))[:, 0]]

    # The import compiles code for many seconds, so it comes after the input is checked. The module is untyped.
    umap = importlib.import_module("umap")

    # compatibility_layout keeps the algorithm of umap-learn 0.5; it is the default in the pinned version.
    reducer = umap.UMAP(n_components=DIMENSIONS, random_state=seed, n_jobs=1, compatibility_layout=True)
    return Dataset(
        reducer.fit_transform(pixels.astype(np.float32)),
        labels,
        image_set.origin,
        f"The training images, flattened, pixels 0 to 255; UMAP to {DIMENSIONS} dimensions, defaults, seed {seed}.",
        ("numpy", "scipy", "scikit-learn", "numba", "pynndescent", "umap-learn"),
    )
