"""Finds, unpacks and decodes input files."""

from __future__ import annotations

import codecs
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from ....language import tr
from ...errors import InputError
from ...scenario import Input
from ...scenario.field_names import fold
from ...text.encoding import detect_encoding
from ...text.mlit_xml import refuse_mlit_xml
from ..limits import MAX_FILE_BYTES, check_size
from ..notes import Notes, examples

_PACKED = (".shp", ".gpkg", ".geojson", ".csv", ".json", ".kml", ".gml", ".tab", ".xml", ".txt")
"""The kinds of layer looked for in a zip file, the preferred first."""
_UTF8_NAME_FLAG = 0x800
"""Set on a zip member whose name is UTF-8. Windows writes names in its own code page."""


def layer_name(spec: Input) -> str:
    """Return what messages call an input."""
    return spec.label or (f"{spec.path.name} ({spec.layer})" if spec.layer else spec.path.name)


def require(spec: Input) -> None:
    """Refuse an input whose file is not there."""
    if not spec.path.exists():
        raise InputError(
            tr(
                "{layer}: The file {path} does not exist. Check its path.",
                layer=layer_name(spec),
                path=spec.path,
            )
        )


def unreadable(layer: str, error: Exception) -> InputError:
    """Return the error for a file that GDAL or the system cannot read."""
    return InputError(
        tr(
            "{layer}: The file cannot be read; it is damaged, in use or of another kind. "
            "Open it in QGIS and save it as a GeoPackage or GeoTIFF.",
            layer=layer,
        ),
        details=str(error),
    )


def companions(path: Path) -> dict[str, Path]:
    """Return the files that share the name of `path`, by lower-case extension."""
    stem = path.stem.lower()
    return {
        other.name[len(stem) :].lower(): other
        for other in sorted(path.parent.iterdir())
        if other.name.lower().startswith(stem + ".") and other.is_file()
    }


def choose_encoding(data: bytes, chosen: str | None, notes: Notes) -> str:
    """Return the encoding that the user chose, or else the one detected."""
    if chosen:
        try:
            "".encode(chosen)
            name = codecs.lookup(chosen).name
        except LookupError:
            raise InputError(
                tr(
                    "{layer}: The encoding “{encoding}” is unknown. Try utf-8 or cp932.",
                    layer=notes.layer,
                    encoding=chosen,
                )
            ) from None
        # Windows' "Shift-JIS" has characters, such as ① and 髙, that the standard one lacks.
        return {"shift_jis": "cp932", "utf-8": "utf-8-sig"}.get(name, name)
    encoding, guessed = detect_encoding(data)
    if guessed:
        message = tr(
            "Its text was read as {encoding}. If names look wrong, set “encoding”.",
            encoding="Shift-JIS (cp932)" if encoding == "cp932" else encoding,
        )
        notes.add("encoding_guessed", message)
    return encoding


def read_text(path: Path, encoding: str | None, notes: Notes) -> str:
    """Return the content of a text file."""
    check_size(notes.layer, tr("bytes"), path.stat().st_size, MAX_FILE_BYTES)
    data = path.read_bytes()
    return data.decode(choose_encoding(data, encoding, notes), errors="replace").lstrip("\ufeff")


@contextmanager
def unpacked(spec: Input) -> Iterator[tuple[Path, str | None]]:
    """Yield the file to read and the layer in it; for a zip, a temporary copy of one member."""
    if spec.path.suffix.lower() != ".zip":
        refuse_mlit_xml(spec.path, layer_name(spec))
        with _plainly_named(spec.path) as path:
            yield path, spec.layer
        return
    with zipfile.ZipFile(spec.path) as archive, tempfile.TemporaryDirectory() as folder:
        members = {
            _member_name(info): info
            for info in archive.infolist()
            if not info.is_dir() and "__MACOSX" not in info.filename
        }
        chosen = _choose_member(spec, list(members))
        parts = [name for name in members if name.with_suffix("") == chosen.with_suffix("")]
        size = sum(members[name].file_size for name in parts)
        check_size(layer_name(spec), tr("bytes"), size, MAX_FILE_BYTES)
        for name in parts:
            # Our own file name, so that a member's path can never lead out of the folder.
            suffix = "".join(filter(str.isalnum, name.suffix.lower()))
            with archive.open(members[name]) as packed, Path(folder, f"a.{suffix}").open("wb") as f:
                shutil.copyfileobj(packed, f)
        inner = spec.layer if chosen.suffix.lower() == ".gpkg" else None
        path = Path(folder, f"a{chosen.suffix.lower()}")
        refuse_mlit_xml(path, layer_name(spec))
        yield path, inner


@contextmanager
def _plainly_named(path: Path) -> Iterator[Path]:
    """Yield `path`, or a copy if pyogrio would take part of its name for that of a URL."""
    if "!" not in str(path) and ";" not in path.name:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        stem = re.sub("[!;]", "_", path.stem)
        for ending, file in companions(path).items():
            shutil.copyfile(file, Path(folder, stem + ending))
        yield Path(folder, stem + path.suffix.lower())


def _member_name(info: zipfile.ZipInfo) -> PurePosixPath:
    if info.flag_bits & _UTF8_NAME_FLAG:
        return PurePosixPath(info.filename)
    raw = info.orig_filename.encode("cp437")
    return PurePosixPath(raw.decode(detect_encoding(raw)[0], errors="replace").replace("\\", "/"))


def _choose_member(spec: Input, names: list[PurePosixPath]) -> PurePosixPath:
    usable = [name for kind in _PACKED for name in names if name.suffix.lower() == kind]
    found = [
        name
        for name in usable
        if spec.layer and fold(spec.layer) in (fold(name.stem), fold(name.name), fold(str(name)))
    ] or usable
    found = [name for name in found if name.suffix.lower() == found[0].suffix.lower()]
    if len(found) != 1:
        raise InputError(
            tr(
                "{layer}: The zip file must hold one layer, or “layer” must name one. "
                "It holds: {layers}.",
                layer=layer_name(spec),
                layers=examples(usable or names, 20) or "-",
            )
        )
    return found[0]
