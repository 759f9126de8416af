"""The experiment's own numbers, for a title: its gas, field, radius and charge."""

from __future__ import annotations

import re
from typing import Any, Mapping, Sequence

from .labels import escaped, with_prefix
from .stored_deck import deck_groups, is_switched, swept_names

SWITCHED = "polarity switched: the mean of two wakes"
NAMES = ("gas", "pressure", "electric_field", "radius", "charge", "charge_source")


def _fixed_values(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """Of a result, or those that all the cases of a table have."""
    if attributes.get("content") != "sweep":
        return {name: attributes[name] for name in NAMES if name in attributes}
    swept = swept_names(attributes)
    return {name: value if name == "gas" else float(value)
            for group, values in deck_groups(attributes) if group in ("particle", "background")
            for name, value in values.items() if name in NAMES and name not in swept}


def _parts(attributes: Mapping[str, Any]) -> list[str]:
    values, parts = _fixed_values(attributes), []
    if values.get("gas"):
        parts.append(escaped(str(values["gas"])))
    if values.get("pressure", 0) > 0:
        parts.append(f"{values['pressure']:.4g} Pa")
    if abs(values.get("electric_field", 0)) > 0:
        field = values["electric_field"]
        parts.append(f"E = ±{abs(field):.5g} V/m" if is_switched(attributes)
                     else f"E = {field:.5g} V/m")
    if values.get("radius", 0) > 0:
        parts.append(f"radius {with_prefix(values['radius'], 'm', 4)}")
    if "charge" in values and values.get("charge_source"):
        parts.append(f"Q ≈ {float(format(values['charge'], '.3g')):g} e (approximate)")
    elif "charge" in values:
        parts.append(f"Q = {values['charge']:g} e")
    return [re.sub(r"(?<=\d)e\+?(-?)0?(\d+)", r"×$10^{\1\2}$", part).replace(" -", " −")
            for part in parts]


def shared_conditions(every: Sequence[Mapping[str, Any]], with_numbers: bool) -> str:
    """What holds for all of the files with these attributes. Polarity switching is always told."""
    first, *others = [_parts(attributes) if with_numbers else [] for attributes in every]
    numbers = ", ".join(part for part in first if all(part in other for other in others))
    return "\n".join(filter(None, (numbers, SWITCHED * all(map(is_switched, every)))))
