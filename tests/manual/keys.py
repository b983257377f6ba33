"""Write docs/reference/keys.md from the ship file's models, by way of their JSON Schema."""

import json
import re
from collections import defaultdict
from typing import NamedTuple

from manual.pages import DOCS
from radhaz.ship.schema import schema_text

PAGE = DOCS / "reference/keys.md"
HEAD = """\
# Keys of the ship file

`make docs` writes this page from the models. A required key is bold, and a default is in brackets.
A row in italics names the kinds that the keys below it are for. An inner key is described where it first
appears. `radhaz schema` gives each figure's bounds.
"""
SCHEMA = json.loads(schema_text())
TAGS = ("kind", "protocol")
"""The keys that choose between a table's models."""


class Key(NamedTuple):
    name: str
    label: str
    meaning: str
    inner: tuple[tuple["Key", ...], ...] = ()
    """The keys of each form that its value, or a row of it, may have."""


def _forms(described):
    """Each type that a value, or a row of it, may have."""
    if "$ref" in described:
        yield SCHEMA["$defs"][described["$ref"].rpartition("/")[2]]
    elif "anyOf" in described and "properties" not in described:
        for each in described["anyOf"]:
            yield from _forms(each)
    elif isinstance(described.get("items"), dict):
        yield from _forms(described["items"])
    else:
        yield described


def _models(described):
    return [form for form in _forms(described) if "properties" in form]


def _choices(described):
    return tuple(each for form in _forms(described) for each in form.get("enum", [form.get("const")]) if each)


def _default(described):
    default = described.get("default", "")
    if default in ("", [], {}):
        return ""
    return default if isinstance(default, str) else re.sub(r"\.0\b", "", json.dumps(default))


def _listed(names):
    return ", ".join(f"`{name}`" for name in names)


def _keys(model):
    # A transmitter's second alternative is what it needs without a `model`.
    required = model.get("anyOf", [model])[-1].get("required", ())
    for name, described in model["properties"].items():
        label = f"**`{name}`**" if name in required else f"`{name}`"
        default = _default(described)
        meaning = " ".join(described["description"].split())
        choices = () if name == "model" else _choices(described)
        if any(each != default and f"`{each}`" not in meaning for each in choices):
            meaning += f" {'One of' if len(choices) > 1 else 'Always'} {_listed(choices)}."
        inner = tuple(tuple(_keys(each)) for each in _models(described))
        yield Key(name, f"{label} (`{default}`)" if default else label, meaning, inner)


def _by_kinds(models):
    """The keys of each group of kinds that share them, wider groups first."""
    if len(models) == 1:
        return {(): list(_keys(models[0]))}
    tag = next(tag for tag in TAGS if tag in models[0]["properties"])
    kinds_of, every = defaultdict(tuple), ()
    for model in models:
        kinds = _choices(model["properties"][tag])
        every += kinds
        for key in _keys(model):
            if key.name != tag:
                kinds_of[key] += kinds
    default = next(filter(None, (_default(model["properties"][tag]) for model in models)), "")
    label = f"`{tag}` (`{default}`)" if default else f"**`{tag}`**"
    groups = defaultdict(list, {every: [Key(tag, label, _listed(every))]})
    for key, kinds in kinds_of.items():
        groups[kinds].append(key)
    order = sorted(groups, key=lambda kinds: (-len(kinds), every.index(kinds[0])))
    return {() if kinds == every else kinds: groups[kinds] for kinds in order}


def _cell(key, told, within=""):
    """Its meaning, its inner keys, and a line for each of those that is not among the `told`."""
    told.add((key.name, key.meaning))
    lines = [key.meaning]
    for number, form in enumerate(key.inner):
        known = [each.label for each in form if (each.name, each.meaning) in told]
        new = [
            f"{within}{each.label}: {_cell(each, told, f'`{each.name}`.')}"
            for each in form
            if each.label not in known
        ]
        lines += ["Or:"] * bool(number) + new + [f"{within}{', '.join(known)}: as above."] * bool(known)
    return " <br>".join(lines)


def _rows(keys, told):
    """Keys of one meaning share a row."""
    labels = defaultdict(list)
    for key in keys:
        labels[_cell(key, told)].append(key.label)
    return [f"| {', '.join(same)} | {meaning} |" for meaning, same in labels.items()]


def page_text():
    lines, first_told_in, told = [HEAD], {}, set()
    for name, described in SCHEMA["properties"].items():
        if not (models := _models(described)):
            continue
        title = f"[[{name}]]" if described.get("type") == "array" else f"[{name}]"
        lines += [f"## `{title}`", "", "| Key | Meaning |", "|---|---|"]
        for kinds, keys in _by_kinds(models).items():
            lines += [f"| *{', '.join(kinds)}* | |"] if kinds else []
            homes = [first_told_in.setdefault(key, title) for key in keys]
            shortened = [
                key._replace(meaning=f"As in `{home}`.") if home != title and homes.count(home) > 2 else key
                for key, home in zip(keys, homes, strict=True)
            ]
            lines += _rows(shortened, told)
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page_text(), "utf-8")
