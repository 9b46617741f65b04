# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes and reads binary files by their specifications, with no code from dealpw."""

import ast
import math
import struct
from pathlib import Path
from typing import Sequence

CODES = {"f2": "e", "f4": "f", "f8": "d", "i1": "b", "i2": "h", "i4": "i", "i8": "q",
         "u1": "B", "u2": "H", "u4": "I", "u8": "Q"}


def packed(values: Sequence[float], kind: str) -> bytes:
    """`kind` is NumPy's name of the type, such as '<f4'."""
    return struct.pack(f"{kind[0].replace('|', '<')}{len(values)}{CODES[kind[1:]]}",
                       *(values if kind[1] == "f" else map(int, values)))


def npy(values: Sequence[float], shape: tuple[int, ...], kind: str = "<f8",
        fortran: bool = False) -> bytes:
    """`values` are in the order of the file."""
    header = repr({"descr": kind, "fortran_order": fortran, "shape": shape}).ljust(117) + "\n"
    return (b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header.encode()
            + packed(values, kind))


def read_npy(path: Path) -> tuple[tuple[int, ...], list[complex]]:
    data = path.read_bytes()
    start = 10 + struct.unpack_from("<H", data, 8)[0]
    header = ast.literal_eval(data[10:start].decode())
    assert (data[:8], start % 64) == (b"\x93NUMPY\1\0", 0)
    assert (header["descr"], header["fortran_order"]) == ("<c8", False)
    return header["shape"], [complex(*pair) for pair in struct.iter_unpack("<2f", data[start:])]


def ibm_word(value: float) -> int:
    exponent = math.floor(math.log(value, 16)) + 1
    return (exponent + 64) << 24 | round(math.ldexp(value, 24 - 4 * exponent))


def segy(values: Sequence[float], depth: int, code: int, order: str = ">") -> bytes:
    """Traces of `depth` samples, with the format code 1 for IBM or 5 for IEEE numbers."""
    data = bytearray(b"\x40" * 3200 + bytes(400))
    struct.pack_into(order + "3H", data, 3220, depth, depth, code)
    for first in range(0, len(values), depth):
        trace = values[first:first + depth]
        data += bytes(240) + (packed([ibm_word(x) for x in trace], order + "u4") if code == 1
                              else packed(trace, order + "f4"))
    return bytes(data)


def fortran_records(values: Sequence[float], length: int, kind: str) -> bytes:
    mark = packed([length * int(kind[2])], kind[0] + "u4")
    return b"".join(mark + packed(values[i:i + length], kind) + mark
                    for i in range(0, len(values), length))


def survey(traces: Sequence[tuple[Sequence[float], dict[int, int]]], interval: int,
           n_texts: int = 0, n_extensions: int = 0) -> bytes:
    """SEG-Y of IEEE numbers. Each trace has the fields of its header, by their first byte."""
    data = bytearray(b"\x40" * 3200 + bytes(400) + b"\x40" * 3200 * n_texts)
    struct.pack_into(">5H", data, 3216, interval, interval, len(traces[0][0]), 0, 5)
    struct.pack_into(">3HI", data, 3500, 512 if n_extensions else 0, 0, n_texts, n_extensions)
    for values, fields in traces:
        header = bytearray(240 * (1 + n_extensions))
        for byte, value in fields.items():
            struct.pack_into(">h" if byte == 71 else ">i", header, byte - 1, value)
        data += header + packed(values, ">f4")
    return bytes(data)
