"""The structs of etawake.h and bridge.h. The library accepts one that lacks its latest members."""

from __future__ import annotations

import ctypes
from ctypes import c_char, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint, c_uint64, c_void_p
from typing import Any

CARTESIAN, POLAR, POINTS = 0, 1, 2  # etawake_grid_kind
FIELDS = {"induced": 1, "electric": 2, "density": 4}  # etawake_field
VOICE_CLASSES = 2  # etawake_voice
TOPIC_VALIDITY = 3  # etawake_topic
TOPICS = {"SCALES": 0, "BUNCH": 6, "GRAIN": 8, "GAS": 7, "FIT": 5, "SYMMETRY": 1, "DRAG": 2,
          "VALIDITY": TOPIC_VALIDITY}  # in the order of a summary
BAD_INPUT = 2  # exit_status

Response = ctypes.CFUNCTYPE(None, c_double, c_double, c_void_p, ctypes.POINTER(c_double))
LineTaker = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_char_p)


def members(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Sized(ctypes.Structure):
    _fields_: Any = [("size", c_size_t)]

    def __init__(self, **values: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **values)

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name, *_ in self._fields_}


class Error(ctypes.Structure):
    _fields_ = [("message", c_char * 512)]


class Place(ctypes.Structure):
    _fields_ = [("source", c_char_p), *members(c_uint, "line column")]


class Record(Sized):
    _fields_ = [*members(c_int, "is_error species"), *members(c_char_p, "kind key text"),
                ("place", Place)]


class Setting(Sized):
    _fields_ = [*members(c_int, "key species"), ("place", Place), ("flags", c_int),
                ("count", c_size_t), *members(c_void_p, "numbers words text"),
                ("unstored", c_size_t)]


class Layout(Sized):
    _fields_ = [("kind", c_int), ("counts", c_uint64 * 3), *members(c_double * 3, "least most"),
                *members(c_uint64, "columns rows tile_columns tile_rows solved_rows"),
                ("row_order", c_void_p)]


class Results(Sized):
    _fields_ = [*members(c_void_p, "phi_ratio error status phi_induced e_x e_y charge_density"),
                ("eta_evaluations", c_uint64), *members(c_void_p, "cause e_z phi"),
                ("missed_points", c_uint64)]


class Grid(Sized):
    _fields_ = [("kind", c_int), *members(c_size_t, "columns rows"),
                *members(c_void_p, "first second"), ("layers", c_size_t), ("third", c_void_p)]


class Options(Sized):
    _fields_ = [*members(c_double, "speed tolerance"), *members(c_int, "method fields threads"),
                ("instruction_set", c_char_p), ("grid", ctypes.POINTER(Grid)),
                ("part_done", c_void_p), *members(c_double, "sigma_x sigma_perp"),
                ("polarity_switching", c_int)]


class Charges(Sized):
    _fields_ = [("count", c_size_t), *members(c_void_p, "positions charges"), ("threads", c_int),
                ("box", c_double * 3), ("cutoff", c_double),
                *members(c_void_p, "cancel cancel_context")]


class Forces(Sized):
    _fields_ = [*members(c_void_p, "forces cause"),
                *members(c_uint64, "missed_pairs solved_pairs pairs"),
                *members(c_int, "solver_dominates judges_cutoff"),
                *members(c_double, "kept left_out"), ("cutoff_warning", Error)]


class TableOptions(Sized):
    _fields_ = [*members(c_double, "radius tolerance"), ("threads", c_int), ("max_bytes", c_size_t)]


class TableInfo(Sized):
    _fields_ = [*members(c_double, "radius tolerance error solver_share"),
                *members(c_size_t, "cells bytes"), ("is_full", c_int),
                *members(c_double, "reach layer_thickness layer_reach force_factor"),
                ("note", c_char_p)]


class FitOptions(Sized):
    _fields_ = [*members(c_double, "x_min x_max across_min across_max screening_length"),
                ("monolayer", c_int), ("spacing", c_double)]


class PointWake(Sized):
    _fields_ = [*members(c_double, "charge_fraction distance"), ("offset", c_double * 3),
                *members(c_double, "screening_length residual worst_residual"),
                *members(c_double, "x_min x_max across_min across_max")]


class Gradients(Sized):
    _fields_ = [*members(c_void_p, "gradient error cause"), ("threads", c_int),
                ("missed_points", c_uint64)]


class Lattice(Sized):
    _fields_ = [("kind", c_int), *members(c_double, "spacing mass mass_density epstein_factor"),
                ("threads", c_int)]


class CrystalInfo(Sized):
    _fields_ = members(c_double, "spacing mass friction unit_frequency error reach")


class Trap(Sized):
    _fields_ = [*members(c_double, "frequency side_frequency"), ("has_friction", c_int),
                ("friction", c_double)]


class Modes(Sized):
    _fields_ = [("count", c_size_t),
                *members(c_void_p, "wave_vectors frequencies polarisations errors")]


class CrystalGrowth(Sized):
    _fields_ = [("kind", c_int), *members(c_double, "rate frequency"),
                ("wave_vector", c_double * 3), ("least_friction", c_double)]


class Threshold(Sized):
    _fields_ = [("kind", c_int),
                *members(c_double, "trap_frequency mode_coupling frictionless_coupling"),
                *members(c_double, "buckling frequency"), ("wave_vector", c_double * 3)]


class BridgeReading(ctypes.Structure):
    _fields_ = [*members(c_char_p, "path text"), ("overrides", ctypes.POINTER(c_char_p)),
                ("override_count", c_size_t), ("index", c_int64),
                ("skip_points", c_int), *members(c_void_p, "whole read physics"),
                *members(c_char_p, "resolved_deck listed_deck messages")]


class BridgeTable(ctypes.Structure):
    _fields_ = [("path", c_char_p), ("in_si", c_int), ("rows", c_size_t), ("keys", c_char_p * 3),
                ("values", c_void_p * 3), ("messages", c_char_p), ("read", c_void_p)]
