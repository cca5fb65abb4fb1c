"""What a new result says about the last one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .manifest import Manifest, Summary

_MOST_NAMES = 8


def newly_failed(before: Manifest | None, after: Manifest) -> tuple[str, ...]:
    known = before.summary.failed_sensors if before else ()
    return tuple(sensor for sensor in after.summary.failed_sensors if sensor not in known)


def describe_changes(before: Manifest | None, after: Manifest) -> tuple[str, ...]:
    """Plain sentences: the causes, then the figures, then the sensors."""
    failed = newly_failed(before, after)
    if before is None:
        first = "This is the first result." if after.serial == 1 else "The last result is gone or damaged."
        return (first, *_listing("Failed sensors", failed))
    recovered = [sensor for sensor in before.summary.failed_sensors if sensor not in after.summary.failed_sensors]
    return (
        *(list(_causes(before, after)) or ["The inputs, the config and the versions are the same as last time."]),
        *_figures(before.summary, after.summary),
        *_listing("Newly failed sensors", failed),
        *_listing("Sensors no longer failed", recovered),
    )


def _causes(before: Manifest, after: Manifest) -> Iterator[str]:
    old, new = ({file.path: file.sha256 for file in manifest.inputs} for manifest in (before, after))
    yield from _listing("New files", [path for path in new if path not in old])
    yield from _listing("Changed files", [path for path in new if path in old and new[path] != old[path]])
    yield from _listing("Files no longer read", [path for path in old if path not in new])
    yield from _listing("Newly set aside", [f for f in after.summary.set_aside if f not in before.summary.set_aside])
    yield from _listing("Config changed", list(_differing_keys(before.config, after.config)))
    versions = [(name, before.versions.get(name), version) for name, version in after.versions.items()]
    yield from _listing("Versions changed", [f"{name} {was} to {now}" for name, was, now in versions if was != now])


def _figures(before: Summary, after: Summary) -> Iterator[str]:
    if before.records and after.records and (before.records, before.last) != (after.records, after.last):
        yield f"Records: {before.records:,} to {after.records:,}, now ending {after.last:%Y-%m-%d %H:%M}."
    old, new = _headlines(before), _headlines(after)
    moved = {label: figure for label, figure in new.items() if figure != old.get(label)}
    for label, (value, style, unit) in moved.items():
        if label in old:
            was = old[label][0]
            share = f" ({value / was - 1:+z.2%})" if was else ""
            yield f"{label}: {was:{style}} to {value:{style}} {unit}{share}."
        else:
            yield f"{label}: {value:{style}} {unit}, new."
    if len(moved) < len(new):
        yield f"{'Otherwise, mean' if moved else 'Mean'} speed and P50 are unchanged."


def _headlines(summary: Summary) -> dict[str, tuple[float, str, str]]:
    """By label: the value, its format and its unit."""
    speeds = {f"Mean speed at {wind.height_m:g} m": (wind.mean_speed_ms, ".2f", "m/s") for wind in summary.wind}
    return speeds | {
        f"P50 of {row.turbine} at {row.hub_height_m:g} m": (
            row.net_aep_mwh,
            ",.0f" if row.net_aep_mwh >= 100 else ".3g",
            "MWh",
        )
        for row in summary.energy
    }


def _differing_keys(before: Mapping[str, Any], after: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if isinstance(old, dict) and isinstance(new, dict):
            yield from _differing_keys(old, new, f"{prefix}{key}.")
        elif old != new:
            yield prefix + key


def _listing(label: str, names: Sequence[str]) -> list[str]:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return [f"{label}: {', '.join(names[:_MOST_NAMES])}{more}."] if names else []
