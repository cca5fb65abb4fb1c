"""Writes the reference parts of the docs from the code: the config keys, their JSON Schema, the tables and the API.

Run `make docs` after changing any of those. In a page, all that follows the marker line is replaced.
"""

import importlib
import inspect
import json
import pkgutil
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import windpipe
from windpipe import tables
from windpipe.config.project import Config
from windpipe.config.site.rules import Rule
from windpipe.tables.schema import Row

DOCS = Path(__file__).parent
MARKER = "<!-- The rest of this page is written by docs/generate.py. -->\n"
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false"}
_API_TOPICS = {"wind": "Wind", "turbines": "Turbines, rotor and drive train", "energy": "Energy and rated speed"}


def config_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}


def config_keys() -> Iterator[str]:
    """Each block once, under the first key that takes it."""
    schema = config_schema()
    blocks, links, shown, meanings = [("", schema)], {"RulesConfig": "#sitescleaningrules"}, [], set()
    for place, block in blocks:
        yield f"### {place or 'Top level'}\n"
        if block["description"] not in meanings:
            yield f"{block['description']}\n"
        if again := [f"`{key}`" for key, field in block["properties"].items() if field in shown]:
            yield f"As above: {', '.join(again)}.\n"
        yield "| Key | Value | Default | Meaning |\n|---|---|---|---|"
        for key, field in block["properties"].items():
            name = "".join(re.findall(r"#/\$defs/(\w+)", json.dumps(field))[:1])
            if name and name not in links:
                path = f"{place}.{key}".lstrip(".")
                links[name] = "#" + path.replace(".", "")
                blocks.append((path, schema["$defs"][name]))
            if field not in shown:
                shown.append(field)
                default = "needed" if key in block.get("required", ()) else _default(field)
                meaning = " ".join((schema["$defs"].get(name, {}) | field).get("description", "").split())
                meanings.add(meaning)
                yield f"| `{key}` | {_kind(field, links.get(name, ''))} | {default} | {meaning} |"
        yield ""
    yield from _rule_keys(schema["$defs"])


def _rule_keys(blocks: dict[str, Any]) -> Iterator[str]:
    yield "### sites.cleaning.rules\n\nEvery [rule](cleaning.md#rules) takes `enabled` and `action`.\n"
    yield "| Rule | Its thresholds, with their defaults |\n|---|---|"
    for rule, field in blocks["RulesConfig"]["properties"].items():
        name = re.findall(r"#/\$defs/(\w+)", json.dumps(field))[0]
        keys = blocks[name]["anyOf"][1]["properties"]
        said = [
            f"`{key}: {each['default']:g}` {each.get('description', '')}".strip()
            for key, each in keys.items()
            if key not in Rule.model_fields
        ]
        if said:
            yield f"| `{rule}` | {'<br>'.join(said)} |"
    yield ""


def _kind(field: dict[str, Any], link: str) -> str:
    if "$ref" in field:
        return f"[keys]({link})"
    if "anyOf" in field:
        kinds = [_kind(each, link) for each in field["anyOf"] if each.get("type") != "null"]
        if kinds == ["number", "text"]:
            return "share"
        return " or ".join(kind for kind in dict.fromkeys(kinds) if f"list of {kind}" not in kinds)
    if "enum" in field or "const" in field:
        return ", ".join(map(_as_typed, field.get("enum") or [field["const"]]))
    if field["type"] == "array":
        return f"list of {_kind(field['items'], link)}" if "items" in field else "pairs"
    if field["type"] == "object":
        return f"mapping to {_kind(field['additionalProperties'], link)}"
    return _TYPES.get(field["type"], field["type"])


def _as_typed(value: object) -> str:
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def _default(field: dict[str, Any]) -> str:
    value = field.get("default")
    return "" if value is None or isinstance(value, dict | list) else _as_typed(value)


def result_tables() -> Iterator[str]:
    found = [module.name for module in pkgutil.iter_modules(tables.__path__) if module.name != "schema"]
    for name in dict.fromkeys(["wind", "energy", "machine", *found]):
        module = importlib.import_module(f"windpipe.tables.{name}")
        yield f"### {module.__doc__.split('.')[0].removeprefix('Tables of ').capitalize()}\n"
        yield "| Table | One row for each | Columns |\n|---|---|---|"
        for table in vars(module).values():
            if inspect.isclass(table) and issubclass(table, Row) and table.__module__ == module.__name__:
                remarks = dict(re.findall(r"(?m)^    (\w+): .*?  # (.*)", inspect.getsource(table)))
                columns = (f"`{c}` ({remarks[c]})" if c in remarks else f"`{c}`" for c in table.columns)
                yield f"| `{table.table_name}` | {table.each} | {', '.join(columns)} |"
        yield ""


def api_names() -> Iterator[str]:
    topics: dict[str, list[str]] = {"Assessing": [], **{title: [] for title in _API_TOPICS.values()}}
    for name in sorted(windpipe.__all__, key=lambda name: (getattr(windpipe, name).__module__, name)):
        thing = getattr(windpipe, name)
        topics[_API_TOPICS.get(thing.__module__.split(".")[1], "Assessing")] += _api_rows(name, thing)
    for title, rows in topics.items():
        yield "\n".join([f"### {title}\n\n| Name | What it gives |\n|---|---|", *rows, ""])


def _api_rows(name: str, thing: Any) -> list[str]:
    """A class is shown by its builders, where it has them."""
    builders = {f"{name}.{key}": getattr(thing, key) for key, v in vars(thing).items() if isinstance(v, classmethod)}
    builders.pop("CurveTurbine.from_tables", None)  # it takes the readers' own type
    built_directly = inspect.isfunction(thing) or name in ("Weibull", "JohnsonTurbine", "DoubleExponential")
    calls = {name + (_arguments(thing) if built_directly else ""): thing}
    calls |= {key + _arguments(builder): builder for key, builder in builders.items()}
    return [f"| `{call}` | {each.__doc__.strip().splitlines()[0]} |" for call, each in calls.items()]


def _arguments(function: Any) -> str:
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return re.sub(r"\d[\d.]{7,}", lambda long: f"{float(long[0]):.4g}", str(inspect.Signature(bare)))


def pages() -> dict[Path, str]:
    written = {DOCS / "config.schema.json": json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n"}
    for page, lines in {"config.md": config_keys(), "results.md": result_tables(), "api.md": api_names()}.items():
        head = (DOCS / page).read_text(encoding="utf-8").split(MARKER)[0]
        written[DOCS / page] = head + MARKER + "\n" + "\n".join(lines)
    return written


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
