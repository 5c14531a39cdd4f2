"""Reading text as people save it, and writing without harm to what was there."""

import codecs
import contextlib
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._constants import MAX_FILE_BYTES
from ._inputs import shown
from .errors import SceneError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Western text has no long runs of accented letters, nor the pairs that UTF-8 leaves when it is misread.
_GARBLED = re.compile(r"[^\x00-\x7f\xa0]{4}|[ÂÃ][\xa0-\xbf]")


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise SceneError(f"{shown.repr(path)} is not a file's path. Give one as text or a Path.")
    return Path(os.path.expanduser(path))


def read_text(path: Any, words_matter: bool = False) -> str:
    """A file's text, from any usual encoding, with \\n at the ends of its lines.

    What is not Unicode is taken as Windows-1252. If `words_matter`, it is refused where that looks wrong.
    """
    try:
        with open(as_path(path), "rb") as file:
            too_large = os.fstat(file.fileno()).st_size >= MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES)
    except OSError as error:
        raise SceneError(f"{path}: it cannot be read ({error.strerror}). Check the path.") from None
    if too_large or len(data) >= MAX_FILE_BYTES:
        raise SceneError(f"{path}: the limit for a file is {MAX_FILE_BYTES // 10**6} MB. Thin it out or split it.")
    text = _decode(data)
    if text is None or "\0" in text:
        raise SceneError(f"{path}: it is not a text file, or it is damaged. Save it as plain text or CSV.")
    legacy = words_matter and not text.isascii() and len(text) == len(data)
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")
    if legacy and (garbled := _GARBLED.search(text)):
        line = text.count("\n", 0, garbled.start()) + 1
        raise SceneError(f"{path}, line {line}: its encoding is neither Unicode nor Western. Save the file as UTF-8.")
    return text


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not encodings and head.count(0) > len(head) / 4:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return None


@contextlib.contextmanager
def replacing(path: Any) -> Iterator[Path]:
    """A temporary path to write to, which takes the place of `path` only if all goes well."""
    target = as_path(path).resolve()
    temporary = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield temporary
        if target.is_file():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise SceneError(f"{path}: it cannot be written ({error.strerror}). Choose another path.") from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_text(path: Any, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
