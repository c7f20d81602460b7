"""Telling a binary file from text, so that it is named for what it is and never quoted."""

import re

_SIGNATURES = {
    rb"P[25]\s+[#\d]": "a PGM picture",
    rb"P[1346]\s+[#\d]": "a PBM or PPM picture",
    rb"\x89PNG": "a PNG picture",
    rb"\xff\xd8\xff": "a JPEG picture",
    rb"GIF8[79]a": "a GIF picture",
    rb"(?s)BM.{4}\0{4}": "a BMP picture",
    rb"PK\x03\x04": "a zip archive or an .npz file",
    rb"\x93NUMPY": "a NumPy array",
    rb"#ROS(BAG|RECORD|LOG) V\d": "a ROS bag",
    rb"\x89MCAP": "an MCAP recording",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x1f\x8b": "a gzip file",
    rb"\x28\xb5\x2f\xfd": "a zstd file",
    rb"%PDF-": "a PDF document",
}
_SAMPLE = 4096  # bytes
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")  # ISO 2022 text has escapes
_STRAY_COUNT, _STRAY_SHARE = 4, 0.02  # so many control characters are still only slips in a text


def binary_kind(content: bytes, encoding: str) -> str | None:
    """What a file that starts so is, such as `a PNG picture`; None if it may be text."""
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, content):
            return kind
    # A power cut can leave zeros at the end of a text.
    text = content[:_SAMPLE].decode(encoding, errors="replace")
    text = text.rstrip("\0") or text
    is_binary = len(_CONTROL.findall(text)) > max(_STRAY_COUNT, _STRAY_SHARE * len(text))
    return "binary data" if is_binary else None
