"""The structs and constants of kinscan.h, as ctypes sees them. A test compares each with the header."""

import enum
from ctypes import POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p

NO_ROW = c_size_t(-1).value


class Status(enum.IntEnum):
    OK = 0
    ERROR_CALL = 1
    ERROR_INPUT = 2
    ERROR_SYSTEM = 3
    ERROR_MEMORY = 4
    ERROR_STOPPED = 5


class Role(enum.IntEnum):
    EXAMPLE = 0
    NEGATIVE = 1
    EXCLUDED = 2
    YES = 5
    NO = 6
    SKIPPED = 7


class CError(Structure):
    _fields_ = [("status", c_int), ("message", c_char * 1024)]


class CMethodInfo(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("summary", c_char_p),
        ("needs_k", c_bool),
        ("uses_negatives", c_bool),
        ("uses_answers", c_bool),
    ]


class CTableColumn(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("numbers", c_void_p),
        ("texts", POINTER(c_char_p)),
        ("vectors", c_void_p),
        ("width", c_size_t),
        ("is_words", c_bool),
    ]


class CTextTable(Structure):
    _fields_ = [("rows", c_size_t), ("column_count", c_size_t), ("columns", POINTER(CTableColumn))]


class CDimension(Structure):
    _fields_ = [("index", c_size_t), ("tail", c_int)]


class CCurvePoint(Structure):
    _fields_ = [("rank", c_double), ("score", c_double), ("probability", c_double)]


class CResult(Structure):
    _fields_ = [
        ("method", c_char_p),
        ("count", c_size_t),
        ("ranked", c_size_t),
        ("rows", POINTER(c_size_t)),
        ("scores", POINTER(c_double)),
        ("example_count", c_size_t),
        ("example_rows", POINTER(c_size_t)),
        ("example_scores", POINTER(c_double)),
        ("misfits", POINTER(c_bool)),
        ("estimated_recall", c_double),
        ("note_count", c_size_t),
        ("notes", POINTER(c_char_p)),
        ("score", c_double),
        ("alpha", c_double),
        ("dimension_score", c_double),
        ("dimension_alpha", c_double),
        ("dimension_count", c_size_t),
        ("dimensions", POINTER(CDimension)),
        ("probabilities", POINTER(c_double)),
        ("estimated_precision", c_double),
        ("size_low", c_size_t),
        ("size_high", c_size_t),
        ("curve_count", c_size_t),
        ("curve", POINTER(CCurvePoint)),
        ("ask_count", c_size_t),
        ("ask", POINTER(c_size_t)),
        ("yes_count", c_size_t),
        ("no_count", c_size_t),
    ]


class CReason(Structure):
    _fields_ = [("dimension", CDimension), ("example_mean", c_double), ("data_mean", c_double), ("bound", c_double)]


class CExplanation(Structure):
    _fields_ = [
        ("p_value", c_double),
        ("permutations", c_size_t),
        ("reason_count", c_size_t),
        ("reasons", POINTER(CReason)),
    ]


class CInterval(Structure):
    _fields_ = [("estimate", c_double), ("low", c_double), ("high", c_double)]


class CCheck(Structure):
    _fields_ = [
        ("count", c_size_t),
        ("rows", POINTER(c_size_t)),
        ("inclusion_probabilities", POINTER(c_double)),
        ("answered", POINTER(c_bool)),
        ("answer_count", c_size_t),
        ("precision", CInterval),
        ("recall", CInterval),
        ("note_count", c_size_t),
        ("notes", POINTER(c_char_p)),
    ]
