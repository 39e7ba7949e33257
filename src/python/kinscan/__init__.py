"""Give it a few example vectors, get back the whole set they belong to.

`kinscan.search(data, [3, 17, 42]).rows` is the simplest call. `Index` holds the data for many searches, and `embed`
makes one from texts.
"""

from . import _library
from ._check import Check, Interval
from ._embed.embedding import embed
from ._explanation import Dimension, Explanation, Reason
from ._index import Index, search
from ._options import Method, methods
from ._plot import Curve
from ._result import Result

__all__ = [
    "Check",
    "Curve",
    "Dimension",
    "Explanation",
    "Index",
    "Interval",
    "Method",
    "Reason",
    "Result",
    "embed",
    "methods",
    "search",
]
__version__: str = _library.library.kin_version_string().decode()
