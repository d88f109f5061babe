"""A .mat file. SciPy's reader can crash on a damaged one, so it runs in a process of its own."""

import io
import struct
import subprocess
import sys
import zlib
from typing import Any

import numpy as np

from dcrecon.errors import InputError
from dcrecon.io.files import MOST_CELLS, MOST_ROWS, MOST_UNPACKED_BYTES, check_limit
from dcrecon.io.matpower.matrices import Workspace

COMPRESSED = 15  # the type of such an element in the file


def load_mat(data: bytes, name: str) -> Workspace:
    if b"MATLAB 7.3" in data[:128]:
        raise InputError(f"{name} is in MATLAB's HDF5 form; save it again, with the option -v7")
    try:
        _survey(data, name)
        command = [sys.executable, "-P", "-m", __name__]
        done = subprocess.run(command, input=data, capture_output=True, check=True, timeout=300)
    except (zlib.error, subprocess.SubprocessError):
        raise InputError(f"{name}: not a readable .mat file; is it complete?") from None
    stored, values = np.load(io.BytesIO(done.stdout)), dict[str, Any]()
    for k, key in enumerate(stored["names"].tolist()):
        values[key] = matrix if (matrix := stored[f"arr_{k}"]).ndim else None
        check_limit(name, matrix.size, MOST_CELLS, "cells")
        check_limit(name, len(np.atleast_1d(matrix)), MOST_ROWS, "rows")
    cases = [key.removesuffix(".branch") for key in values if key.endswith(".branch")]
    if len(cases) > 1:
        raise InputError(f"{name} holds the cases {', '.join(cases)}; save the one you mean alone")
    if not cases and {"baseMVA", "bus", "branch"} <= set(values):  # version 1, with no struct
        values = {f"mpc.{key}": value for key, value in values.items()}
    tables = {key: value for key, value in values.items() if value is not None}
    return Workspace(name, values, tables, cases[0] if cases else "mpc")


def _survey(data: bytes, name: str) -> None:
    """Apply the limit on unpacked bytes, which SciPy would not."""
    order, start, unpacked = "<" if data[126:128] == b"IM" else ">", 128, 0
    while data[:6] == b"MATLAB" and start + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        packed, start = data[start + 8 : start + 8 + size], start + 8 + size
        unpacker = zlib.decompressobj()
        while kind == COMPRESSED and packed and not unpacker.eof:
            unpacked += len(unpacker.decompress(packed, 2**20))
            packed = unpacker.unconsumed_tail
            check_limit(name, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")


def _unpack() -> None:
    """From standard input to standard output, as arrays. What is no matrix becomes a lone 0."""
    from scipy.io import loadmat

    found: dict[str, Any] = {}
    for key, value in loadmat(io.BytesIO(sys.stdin.buffer.read()), struct_as_record=False).items():
        if isinstance(value, np.ndarray):
            parts = getattr(value.flat[0], "_fieldnames", ()) if value.size == 1 else ()
            found |= {f"{key}.{part}": getattr(value.flat[0], part) for part in parts} or {
                key: value
            }
    plain = [v.astype(float) if _is_matrix(v) else np.array(0.0) for v in found.values()]
    np.savez(packed := io.BytesIO(), *plain, names=np.array(list(found), str))
    sys.stdout.buffer.write(packed.getvalue())


def _is_matrix(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "buif"


if __name__ == "__main__":
    _unpack()
