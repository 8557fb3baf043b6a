"""A saved reference: a few lines of TOML for each water, and no record of any fish."""

import hashlib
import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fishlimits.assessment.reference.measures import Likeness
from fishlimits.assessment.reference.waters import Kind, Water
from fishlimits.core.limits import MAX_REFERENCE_BYTES, refuse_above
from fishlimits.core.models import Model
from fishlimits.core.notices import InputError
from fishlimits.core.version import __version__
from fishlimits.core.wording import input_error, phrase
from fishlimits.model.borrowing import LEARNED, LIFE, Evidence
from fishlimits.model.priors import VARIATION
from fishlimits.species.standards import LengthKind

FORMAT = 1
OPENING_BYTES = 8000
"""As much of a file as it takes to tell a reference."""
_KIND = "fishlimits reference"
_MARK = re.compile(rf"""^kind *= *["']{_KIND}["']""", re.MULTILINE)
_HEADER = f"""\
# What some waters say of their species, for use as: fishlimits assess FILE --reference THIS_FILE
# A [[water]] may be deleted, or given another name or group. Lengths are in mm.
#
# measures   [measure, gear, season, unit, stock length or age, value], to compare waters by
# estimate   the water's own fit of the parameters below; selectivity is that of its gear
# slope, root   at estimate + d, its log-likelihood is slope.d - |root d|^2 / 2 (root is triangular)
# variation  [sum of squares, number] for each of the variations below
kind = "{_KIND}"
format = {FORMAT}
"""

_Number = Annotated[float, Field(ge=-1e6, le=1e6)]
_Size = Annotated[float, Field(ge=0, le=1e9)]


class _Entry(Model):
    name: str
    group: str = ""
    species: str
    length_kind: LengthKind
    stock_length: _Size
    middle_age: _Size
    aged: int
    measures: tuple[tuple[str, str, str, str, _Size, _Size], ...] = ()
    gear: str = ""
    estimate: tuple[Annotated[float, Field(ge=-100, le=100)], ...] = ()
    slope: tuple[_Number, ...] = ()
    root: tuple[tuple[_Number, ...], ...] = ()
    variation: tuple[tuple[_Size, _Size], ...] = ()

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        size = len(LEARNED if self.gear else LIFE)
        found = [len(each) for each in (self.variation, self.slope, self.estimate, *self.root)]
        if any(found) and found != [len(VARIATION), size, size, *range(size, 0, -1)][: len(found)]:
            raise input_error("bad_reference.numbers", name=self.name)
        return self

    def water(self) -> Water:
        root = np.zeros((len(self.root), len(self.estimate)))
        for at, row in enumerate(self.root):
            root[at, at:] = row
        evidence = None
        if self.estimate:
            squares, settled = (
                dict(zip(VARIATION, each, strict=True))
                for each in zip(*self.variation, strict=True)
            )
            estimate, slope = np.array(self.estimate), np.array(self.slope)
            evidence = Evidence(self.gear, estimate, slope, root, squares, settled)
        kind = Kind(self.species, self.length_kind, self.stock_length, self.middle_age)
        measures = {Likeness(*each[:5]): each[5] for each in self.measures}
        return Water(self.name, self.group, kind, self.aged, evidence, measures)


class _Contents(Model):
    kind: str
    format: Annotated[int, Field(ge=1)]
    version: str = ""
    parameters: tuple[str, ...]
    variations: tuple[str, ...]
    water: tuple[_Entry, ...]


@dataclass(frozen=True, eq=False)
class SavedReference:
    """One file's waters."""

    name: str
    sha256: str
    waters: tuple[Water, ...]


def is_reference(content: bytes) -> bool:
    """Whether a file says that it is a reference, whatever its name."""
    return bool(_MARK.search(_decoded(content[:OPENING_BYTES])))


def is_reference_file(path: Path) -> bool:
    """The same of a file on disk. A pipe is not looked into, as that would use it up."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return is_reference(file.read(OPENING_BYTES))
    return False


def load_reference(path: str) -> SavedReference:
    """Read a reference file."""
    try:
        size = Path(path).stat().st_size
        refuse_above(size, MAX_REFERENCE_BYTES, "bytes", path, phrase("is_it_a_reference"))
        return parse_reference(Path(path).read_bytes(), Path(path).name)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        why = getattr(error, "strerror", None) or str(error)
        raise input_error("bad_reference.unopened", place=path, why=why) from None


@lru_cache(maxsize=4)
def parse_reference(content: bytes, name: str) -> SavedReference:
    """A reference from the bytes of its file."""
    if not is_reference(content):
        raise input_error("bad_reference.other_file", place=name)
    try:
        values = tomllib.loads(_decoded(content))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise input_error("bad_reference.damaged", place=name, why=str(error)) from None
    if isinstance(written := values.get("format"), int) and written > FORMAT:
        raise input_error("bad_reference.newer", place=name, written=written, known=FORMAT)
    if (values.get("parameters"), values.get("variations")) != (list(LEARNED), list(VARIATION)):
        raise input_error("bad_reference.other_model", place=name)
    try:
        entries = _Contents.checked(values).water
    except InputError as error:
        first = error.notices[0]
        why = f"{first.place}: {first.message.rstrip('.')[:200]}"
        raise input_error("bad_reference.damaged", place=name, why=why) from None
    waters = tuple(each.water() for each in entries)
    return SavedReference(name, hashlib.sha256(content).hexdigest(), waters)


def reference_text(waters: Sequence[Water]) -> str:
    """The file that holds these waters."""
    top = {"version": __version__, "parameters": LEARNED, "variations": list(VARIATION)}
    ordered = sorted(waters, key=lambda each: each.kind)
    tables = ("\n[[water]]\n" + "".join(_lines(_values(each))) for each in ordered)
    return _HEADER + "".join([*_lines(top), *tables])


def _values(water: Water) -> dict[str, Any]:
    values = {"name": water.name, "group": water.group, **water.kind._asdict(), "aged": water.aged}
    values["measures"] = [[*each, round(value, 2)] for each, value in water.measures.items()]
    if own := water.evidence:
        pairs = [(own.squares[name], own.settled[name]) for name in VARIATION]
        values |= {
            "gear": own.gear,
            "estimate": own.estimate.round(3).tolist(),
            "slope": own.slope.round(2).tolist(),
            "root": [row[at:].round(2).tolist() for at, row in enumerate(own.root)],
            "variation": [[float(f"{max(x, 0):.3g}") for x in each] for each in pairs],
        }
    return values


def _lines(values: dict[str, Any]) -> Iterator[str]:
    """JSON's texts, numbers and lists are TOML's too, bar one character."""
    for name, value in values.items():
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("\x7f", " ")
        if name == "measures":
            text = "[\n" + "".join(f"  {json.dumps(x, ensure_ascii=False)},\n" for x in value) + "]"
        if value or name in ("name", "aged"):
            yield f"{name} = {text}\n"


def _decoded(content: bytes) -> str:
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    # Text that has been through an email may have spaces that only look ordinary.
    text = content.decode(encoding, errors="replace").replace("\N{NO-BREAK SPACE}", " ")
    return re.sub(r"\r\n?", "\n", text)
