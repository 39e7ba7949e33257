"""The Wisconsin diagnostic breast cancer table, from the copy that scikit-learn ships."""

import numpy as np

from .output import Dataset, Origin

ORIGIN = Origin(
    "Breast Cancer Wisconsin (Diagnostic), UCI Machine Learning Repository, as bundled with scikit-learn",
    "William Wolberg, W. Nick Street and Olvi Mangasarian",
    "CC BY 4.0",
)


def prepare() -> Dataset:
    from sklearn.datasets import load_breast_cancer

    table = load_breast_cancer()
    return Dataset(
        table.data.astype(np.float32),
        [str(table.target_names[code]).capitalize() for code in table.target],
        ORIGIN,
        "The 30 measurements, unscaled, without the id column.",
        ("numpy", "scikit-learn"),
    )
