"""Notices from a key and values. Their words are in ``catalogue/``, a file for each topic.

docs/contributing.md shows how an entry is written.
"""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Self

from fishlimits.core.notices import Answer, InputError, Level, NotEstimable, Notice, Setting
from fishlimits.core.units import System, Units, format_number

_ASIDE = re.compile(r" \(\{@[^()]*\)")
_HOW = re.compile(r"<<(.*?)>>")
_JOINS = {"list": (", ", ", "), "and": (", ", " and "), "or": (", ", " or "), "each": (" ", " ")}


@dataclass(frozen=True)
class Entry:
    """The words of one notice, as templates."""

    message: str
    fix: str = ""
    level: Level = "warning"


@dataclass(frozen=True)
class SettingName:
    """What a setting is called. ``given`` words it with a ``{value}``, or a ``{left}={right}``."""

    words: str
    flag: str = ""
    key: str = ""
    given: str = "{words} as “{value}”"


@dataclass(frozen=True)
class Audience:
    """Whom words are for. The terminal names settings by flag, and a report in plain words.

    The app gives ``controls``: the label of each setting that has one, by its key in a study.
    """

    system: System = "metric"
    flags: bool = False
    controls: Mapping[str, str] = field(default_factory=dict)


TERMINAL = Audience(flags=True)


class Text(str):
    """The terminal's words, which keep their template and values for any other audience.

    Joining or formatting one gives an ordinary string, so pass it to another as a value instead.
    """

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, values: Mapping[str, Any]) -> Self:
        text = super().__new__(cls, _filled(template, values, TERMINAL))
        text.template, text.values = template, values
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        # With its words, since filling them in again would slow a whole state.
        return str.__new__, (Text, str(self)), vars(self)


def notice(key: str, /, *, place: str = "", level: Level | None = None, **values: Any) -> Notice:
    """The notice that the catalogue has under ``code`` or ``code.variant``."""
    entry = catalogue()[key]
    values = {name: _kept(value) for name, value in values.items()}
    message, fix = Text(entry.message, values), Text(entry.fix, values)
    return Notice(key.partition(".")[0], message, fix, level or entry.level, place)


def input_error(key: str, answers: Sequence[Answer] = (), /, **values: Any) -> InputError:
    """Input that cannot be used, or not until one of the ``answers`` is given."""
    told = notice(key, level="error", **values)
    return InputError.of([as_question(told, answers)])


def not_estimable(key: str, /, **values: Any) -> NotEstimable:
    """Sound data that cannot support this estimate."""
    return NotEstimable.of([notice(key, level="error", **values)])


def question(key: str, answers: Iterable[Answer], /, **values: Any) -> Notice:
    """A notice whose fix is its answers. Each is ``Answer(phrase(...), settings)``."""
    asked = notice(key, **values)
    return Notice.question(asked.code, asked.message, answers, asked.level, asked.place)


def as_question(told: Notice, answers: Sequence[Answer]) -> Notice:
    """A notice with answers in the place of its fix, if there are any."""
    asked = Notice.question(told.code, told.message, answers, told.level, told.place)
    return asked if answers else told


def phrase(key: str, /, **values: Any) -> str:
    """Words from the catalogue's ``[phrase]`` table, to be a value of a notice or stand alone."""
    return notice(f"phrase.{key}", **values).message


def sentences(*parts: str | Callable[[Units], str]) -> str:
    """Those of the parts that say anything, as one text that follows the reader's units."""
    return Text("{parts:each}", {"parts": tuple(filter(None, parts))})


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """``a, b and c``."""
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def sentence(text: str) -> str:
    """With a capital to start it."""
    return text[:1].upper() + text[1:]


def setting_place(name: str, /, value: str = "") -> str:
    """A setting as the place of a notice, with the value that is at fault."""
    return Text(f"{{@{name}.place}}" + " {value}" * bool(value), {"value": value})


def words_for(text: str, audience: Audience) -> str:
    """Text as an audience should read it. What did not come from the catalogue stays as it is."""
    return _filled(text.template, text.values, audience) if isinstance(text, Text) else text


def plain_words(text: str, units: Units) -> str:
    """Text as a report gives it: in the reader's units, and with no flags."""
    return words_for(text, Audience(units.system))


def worded(told: Notice, audience: Audience) -> Notice:
    """A notice as an audience should read it, in words that no later audience changes."""
    fix = _sentence(told.fix, audience)
    for answer in told.answers:
        fix = fix.replace(str(answer), _answer(answer, audience))
    message, place = _sentence(told.message, audience), words_for(told.place, audience)
    return replace(told, message=message, fix=fix, place=place, answers=())


def settings_in(value: Any) -> Iterator[Setting]:
    """The settings that a notice's words name, by their names in the table of settings."""
    if isinstance(value, Setting):
        yield replace(value, name=value.name.replace("-", "_"))
    for each in value if isinstance(value, tuple) else ():
        yield from settings_in(each)
    for _, name, spec, _ in Formatter().parse(value.template) if isinstance(value, Text) else ():
        if name and name[0] == "@":
            given = _filled(spec or "", value.values, TERMINAL).strip('"')
            yield Setting(name[1:].partition(".")[0], given)
        elif name and name[0] == "+":
            yield from settings_in(Text(catalogue()[f"phrase.{name[1:]}"].message, value.values))
        elif name:
            yield from settings_in(value.values[name])


@cache
def catalogue() -> dict[str, Entry]:
    """Every entry of every topic, by key."""
    files = sorted((Path(__file__).parent / "catalogue").glob("*.toml"))
    return dict(each for path in files for each in entries_in(path))


def entries_in(path: Path) -> Iterable[tuple[str, Entry]]:
    """The entries of one file. A table within a code's table is a variant of it."""
    for code, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
        own = {}
        for name, value in table.items():
            if isinstance(value, dict):
                yield f"{code}.{name}", Entry(**value)
            elif code == "phrase":
                yield f"{code}.{name}", Entry(value)
            else:
                own[name] = value
        if own:
            yield code, Entry(**own)


@cache
def setting_names() -> dict[str, SettingName]:
    """The table of settings."""
    text = (Path(__file__).parent / "setting_names.toml").read_text(encoding="utf-8")
    return {name: SettingName(**each) for name, each in tomllib.loads(text).items()}


def _sentence(text: str, audience: Audience) -> str:
    """The words for an audience, with a capital where they open with a setting."""
    words = words_for(text, audience)
    opens = isinstance(text, Text) and text.template.startswith("{@") and not audience.flags
    return sentence(words) if opens else words


def _kept(value: Any) -> Any:
    """Collections as tuples, which can be read twice, pickled, and not changed."""
    many = isinstance(value, Iterable) and getattr(value, "shape", None) != ()
    return tuple(value) if many and not isinstance(value, str) else value


def _filled(template: str, values: Mapping[str, Any], audience: Audience) -> str:
    if not (audience.flags or audience.controls):
        template = _ASIDE.sub("", template)
    template = _HOW.sub(lambda how: how[1] if _can_follow(how[1], audience) else "", template)
    parts = []
    for literal, name, spec, _ in Formatter().parse(template):
        parts.append(literal)
        if name:
            spec = _filled(spec, values, audience) if spec else ""
            if name.startswith("@"):
                parts.append(_setting(name[1:], spec, audience))
            elif name.startswith("+"):
                parts.append(_filled(catalogue()[f"phrase.{name[1:]}"].message, values, audience))
            else:
                parts.append(_value(values[name], spec, audience))
    return "".join(parts)


def _can_follow(how: str, audience: Audience) -> bool:
    """Whether the audience has a flag or a control for a setting that these words name."""
    keys = (setting_names()[name].key for name in re.findall(r"{@(\w+)", how))
    return audience.flags or any(key in audience.controls for key in keys)


def _value(value: Any, spec: str, audience: Audience) -> str:
    kind, _, rest = spec.partition(" ")
    units = Units(audience.system)
    if "|" in spec:
        one, many = spec.split("|")
        return one if (len(value) if isinstance(value, tuple) else value) == 1 else many
    if kind in _JOINS:
        between, last = _JOINS[kind]
        items = [_value(each, rest, audience) for each in value]
        return last.join(filter(None, (between.join(items[:-1]), *items[-1:])))
    match kind:
        case "length":
            return units.length(value)
        case "weight":
            return units.weight(value)
        case "amount":
            return units.amount(value, rest)
        case "number":
            return format_number(value)
        case "quoted":
            return f"'{value}'"
        case "described":
            return f"'{value.text or value}'" if audience.flags else f"“{value.describe(units)}”"
    if callable(value):
        return str(value(units))
    if isinstance(value, Setting):
        return str(value) if audience.flags else _given(value, audience)
    return format(words_for(value, audience) if isinstance(value, str) else value, spec)


def _setting(name: str, value: str, audience: Audience) -> str:
    name, _, form = name.partition(".")
    known = setting_names()[name]
    if form == "place" and not audience.flags:
        return audience.controls.get(known.key, known.words)
    if not audience.flags:
        return _plain(known, value, audience).removeprefix("the " * (form == "bare"))
    table, _, key = known.key.rpartition(".")
    if not known.flag:
        under = f" under [{table}]" if table else ""
        return f"{key}{value and f' = {value}'}{under} in study.toml"
    flag = f"{known.flag} {value}".strip()
    return f"{flag}, or {key}" if form == "or_key" else flag


def _plain(known: SettingName, value: str, audience: Audience) -> str:
    label = audience.controls.get(known.key)
    words = f"“{label}”" if label else known.words
    value = value.strip('"')  # the quotes are for the shell
    left, _, right = value.partition("=")
    return known.given.format(words=words, value=value, left=left, right=right) if value else words


def _given(setting: Setting, audience: Audience) -> str:
    known = setting_names().get(setting.name.replace("-", "_"))
    words = _plain(known or SettingName(setting.name.replace("-", " ")), setting.value, audience)
    return f"{words} for {setting.table}" if setting.table else words


def _answer(answer: Answer, audience: Audience) -> str:
    settings = _value(answer.settings, "each" if audience.flags else "and", audience)
    return f"If {words_for(answer.meaning, audience)}, give {settings}."
