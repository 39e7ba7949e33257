"""Give it a few example vectors, get back the whole set they belong to.

`kinscan.search(data, [3, 17, 42]).rows` is the simplest call. `Index` holds the data for many searches.
"""

from . import _library
from ._index import Index, search
from ._options import Method, methods
from ._result import Dimension, Explanation, Reason, Result

__all__ = ["Dimension", "Explanation", "Index", "Method", "Reason", "Result", "methods", "search"]
__version__: str = _library.library.kin_version_string().decode()
