"""Arrays with a header of plain data, as .npz files. Nothing in one is ever unpickled."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trundle.core.errors import InputError, Place, other_format
from trundle.core.formats.files import read_bytes, write_file
from trundle.core.kernels import Array

FORMAT = 1  # the version that is written, and the only one that is read
MAX_BYTES = 200_000_000  # of a file, both packed and unpacked
_HEADER = "header"
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, KeyError, EOFError, OSError, RuntimeError)


class Archive(NamedTuple):
    """The contents of an .npz file: a header of JSON data, and arrays by name."""

    header: dict[str, Any]
    arrays: dict[str, Array]


def save_archive(
    path: Path, kind: str, header: Mapping[str, Any], arrays: Mapping[str, Array]
) -> None:
    """Write an archive atomically. `kind` names what it holds, and is checked on loading."""
    write_file(path, packed(kind, header, arrays))


def packed(kind: str, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
    """The bytes of an archive. The same contents always give the same bytes."""
    text, content = json.dumps({"kind": kind, "format": FORMAT, **header}), io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, array in {_HEADER: np.array(text), **arrays}.items():
            np.save(member := io.BytesIO(), array, allow_pickle=False)
            archive.writestr(
                zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED, 1
            )
    return content.getvalue()


def load_archive(path: Path, kind: str) -> Archive:
    """Read an archive from a file; raise `InputError` if it is damaged or of another kind."""
    return unpacked(read_bytes(path, MAX_BYTES), kind, Place(str(path)))


def unpacked(content: bytes, kind: str, place: Place) -> Archive:
    """The archive in these bytes, whose arrays are checked to hold only finite numbers.

    Their names and shapes are for the caller to check.
    """
    try:
        arrays = _unpack(content, place)
        header = json.loads(str(arrays.pop(_HEADER)))
        found, version = header.pop("kind"), header.pop("format")
    except (*_DAMAGE, AttributeError, TypeError):
        raise InputError.at(place, f"is not a Trundle {kind} file, or is damaged") from None
    if found != kind:
        raise InputError.at(place, f"is a {found} file, not a {kind} file")
    if version != FORMAT:
        raise InputError.at(place, other_format(version, FORMAT))
    for name, array in arrays.items():
        if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
            raise InputError.at(place, f"is damaged: '{name}' holds what is not a number")
    return Archive(header, arrays)


def _unpack(content: bytes, place: Place) -> dict[str, Array]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError.at(place, f"unpacks to more than the limit of {MAX_BYTES:,} bytes")
        return {
            name.removesuffix(".npy"): _array(archive.read(name)) for name in archive.namelist()
        }


def _array(content: bytes) -> Array:
    """The array in an .npy file. `np.load` would allocate all that a damaged header asks for."""
    file = io.BytesIO(content)
    np.lib.format.read_magic(file)
    shape, by_columns, dtype = np.lib.format.read_array_header_1_0(file)
    flat = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    return flat.reshape(shape, order="F" if by_columns else "C").copy()
