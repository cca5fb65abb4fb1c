"""A turbine's losses: each one given in the config, worked out from the record, or a stated default."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...config.site.losses import LossesConfig
from ...core.notes import Note, assumption, omission, warning
from ...energy.losses import DEFAULT_LOSSES, DEFAULT_PARTS, total_loss
from ...tables.losses import LossPartRow, LossRow
from ...tables.schema import Key
from ...wind.seasons import MONTH_HOURS
from ...wording.phrases import listed
from ...wording.terms import phrase
from ..base import Said
from .stops import Stops

_HEAVY = 0.03  # a measured part this large goes on page 1
_MOST = 0.99
_MEASURED_AS = {
    "icing": "while an anemometer is iced (at that month's mean power)",
    "temperature": "while the air at the hub is outside its temperature range",
    "hysteresis": "after each cut-out until the wind falls below its restart speed",
}


@dataclass(frozen=True)
class Loss:
    """A group of losses, or a part of one."""

    name: str
    value: float
    basis: str
    hours: float | None = None  # a year, for which the turbine stands still
    parts: tuple["Loss", ...] = ()


@dataclass(frozen=True)
class Losses:
    """In the order in which they are taken; none where losses are switched off."""

    groups: tuple[Loss, ...] = ()

    @property
    def total(self) -> float:
        return total_loss(group.value for group in self.groups)

    @property
    def kept(self) -> float:
        return 1 - self.total


def turbine_losses(given: LossesConfig | Literal[False] | None, found: Mapping[str, Stops]) -> Losses:
    """The six groups. One that the config sets is exactly that, whatever was found in the record."""
    if given is False:
        return Losses()

    def loss(name: str, default: float) -> Loss:
        if (value := getattr(given, name, None)) is not None:
            return Loss(name, value, "given")
        if name in DEFAULT_PARTS:
            return group_of(name, [loss(*part) for part in DEFAULT_PARTS[name].items()])
        return _measured(name, found[name], default) if name in found else Loss(name, default, "assumed")

    return Losses(tuple(loss(*group) for group in DEFAULT_LOSSES.items()))


def group_of(name: str, parts: Sequence[Loss]) -> Loss:
    value = min(math.fsum(part.value for part in parts), _MOST)
    return Loss(name, value, shared_basis([part.basis for part in parts]), parts=tuple(parts))


def shared_basis(bases: Sequence[str]) -> str:
    """The basis of a figure that is made of several."""
    if len(set(bases)) == 1:
        return bases[0]
    return "partly measured" if any("measured" in basis for basis in bases) else "partly given"


def loss_account(given: LossesConfig | Literal[False] | None, cases: Sequence[tuple[Key, float, Losses]]) -> Said:
    """The tables and notes for each case: its key, its gross energy [MWh] and its losses."""
    tables = LossRow.table_if_any(row for case in cases for row in _waterfall(*case))
    tables |= LossPartRow.table_if_any(
        LossPartRow(**key, group=group.name, part=part.name, loss=part.value, hours=part.hours, basis=part.basis)
        for key, _, losses in cases
        for group in losses.groups
        for part in group.parts
    )
    if not tables:
        return Said(notes=(omission("energy", "Losses are switched off, so net energy equals gross energy."),))
    items = [item for _, _, losses in cases for group in losses.groups for item in group.parts or (group,)]
    return Said(tables, (*_notes(items), *_overruled(given)))


def _measured(name: str, stops: Stops, default: float) -> Loss:
    """Part of a year cannot show that a loss is small, only that it is at least so large."""
    value = float(np.nansum(stops.energy))
    if np.isnan(stops.energy).any() and value <= default:
        return Loss(name, default, "assumed")
    return Loss(name, value, "measured", float(np.nansum(stops.time * MONTH_HOURS)))


def _waterfall(key: Key, gross_mwh: float, losses: Losses) -> Iterator[LossRow]:
    left = gross_mwh
    for group in losses.groups:
        lost, left = left * group.value, left * (1 - group.value)
        yield LossRow(**key, group=group.name, loss=group.value, loss_mwh=lost, remaining_mwh=left, basis=group.basis)


def _notes(items: Sequence[Loss]) -> Iterator[Note]:
    if assumed := {item.name: item.value for item in items if item.basis == "assumed"}:
        defaults = ", ".join(f"{phrase(name)} {100 * value:.3g}%" for name, value in assumed.items())
        yield assumption("energy", f"These losses are defaults, not findings: {defaults}.")
    measured = {
        name: max(values)
        for name in _MEASURED_AS
        if (values := [item.value for item in items if item.name == name and "measured" in item.basis])
    }
    if measured:
        how = listed([_MEASURED_AS[name] for name in measured])
        yield assumption("energy", f"In the losses worked out from the record, a turbine is taken to be stopped {how}.")
    for name, value in measured.items():
        if value >= _HEAVY:
            text = f"The record gives a loss of up to {value:.1%} to {name}, which is in the net energy."
            yield warning("energy", text, f"If the turbine is built to avoid it, set {name} under losses.")


def _overruled(given: LossesConfig | Literal[False] | None) -> Iterator[Note]:
    """One block of the config may set a group, and another a part of it."""
    for group, parts in DEFAULT_PARTS.items():
        named = [part for part in parts if getattr(given, part, None) is not None]
        if named and getattr(given, group, None) is not None:
            text = f"The {group} loss is given whole, so the figure given for {listed(named)} is taken to be inside it."
            yield warning("energy", text, f"Remove {group} from losses to have its parts added up.")
