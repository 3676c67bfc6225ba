"""The declarations of pgem.h."""

from ctypes import POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_uint64, c_void_p

import numpy as np

ABI_VERSION = 2

OK, BAD_INPUT, CANCELLED, FAILED = range(4)

TYPES = {np.dtype(np.int32): 1, np.dtype(np.int64): 2, np.dtype(np.float32): 3, np.dtype(np.float64): 4}


class Array(Structure):
    """pgem_array."""

    _fields_ = (("data", c_void_p), ("type", c_int))


class Graph(Structure):
    """pgem_graph."""

    _fields_ = (
        ("vertices", c_int64),
        ("offsets", Array),
        ("neighbors", Array),
        ("edge_weights", Array),
        ("vertex_weights", Array),
        ("vertex_sizes", Array),
        ("constraints", c_int),
        ("base", c_int),
        ("directed", c_int),
        ("distributed", c_int),
        ("comm", c_int),
        ("sources", Array),
        ("edges", c_int64),
    )


class Options(Structure):
    """pgem_options."""

    _fields_ = (
        ("k", c_int64),
        ("seed", c_uint64),
        ("preset", c_char_p),
        ("objective", c_char_p),
        ("refine", c_int),
        ("contiguous", c_int),
        ("best_effort", c_int),
        ("balance", c_char_p),
        ("imbalance", c_double),
        ("min_weight", c_double),
        ("migration_cost", c_double),
        ("imbalances", POINTER(c_double)),
        ("imbalances_length", c_int64),
        ("targets", POINTER(c_double)),
        ("targets_length", c_int64),
        ("spread", c_double),
        ("method", c_char_p),
        ("resolution", c_double),
        ("threads", c_int),
        ("cancel", POINTER(c_int)),
    )


class Scores(Structure):
    """pgem_scores."""

    _fields_ = (
        ("clusters", c_int64),
        ("smallest", c_int64),
        ("largest", c_int64),
        ("edge_cut", c_double),
        ("ncut", c_double),
        ("modularity", c_double),
        ("within", c_double),
        ("mean_conductance", c_double),
    )
