"""Result files, through xarray."""

from __future__ import annotations

import contextlib
import importlib.util
import os
import re
from typing import TYPE_CHECKING, Any, Callable, Mapping

from .errors import AccuracyWarning, InputError, warn
from .plot.stored_deck import command_on_stored_deck, deck_groups, has_old_cutoff

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 3  # the latest that this release knows
UNSTABLE = 2  # the status of a case that was skipped, which has a warning of its own
ALWAYS_WRITTEN = ["phi", "phi_ratio", "error", "status"]
FIELDS = ["phi_induced", "e_x", "e_y", "e_z", "charge_density"]
COLUMN = (r"(value2|first_m..imum_(x|phi|distance)|searched_to|wake_direction_.|drag_force(_.)?|"
          r"energy_ev|stopping_power(_\d+)?|range|\w+_seconds|max_error|missed_points|"
          r"measured_wavelength|drag_error|density_change|charge|gas_(drift|collision_rate)|"
          r"electric_force|half_period_(drag|electric)_force)$")


def _engine() -> str:
    engines = [name.lower() for name in ("h5netcdf", "netCDF4") if importlib.util.find_spec(name)]
    if not engines or not importlib.util.find_spec("xarray"):
        raise ImportError("open_result needs xarray, and h5netcdf or netCDF4; install them, as "
                          "with pip install xarray h5netcdf h5py")
    return engines[0]


def check_attributes(path: str, attributes: Mapping[Any, Any]) -> None:
    content = attributes.get("content")
    if content == "shard":
        raise InputError(f"{path} is one shard of a result; join the shards with 'etawake merge'")
    if content not in ("result", "sweep") or "format_version" not in attributes:
        raise InputError(f"{path} is not a result of etawake")
    if attributes["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} has format version {attributes['format_version']}, and this "
                         f"release reads up to {FORMAT_VERSION}; use a later one")


def check_datasets(path: str, attributes: Mapping[Any, Any], datasets: Mapping[Any, Any]) -> None:
    """Whether each has the shape of the grid, as in src/app/store/reader.c."""
    is_table = attributes["content"] == "sweep"
    kind = attributes.get("grid_kind")
    axes = (["value"] if is_table else ["r", "psi"] if kind == "polar"
            else ["x", "y", *["z"] * ("z" in datasets)])
    for name in axes + (["status"] if is_table else ALWAYS_WRITTEN):
        if name not in datasets:
            raise InputError(f"{path} is damaged: /{name} is missing")
    is_list = is_table or kind == "points"
    shape = tuple(datasets[axis].size for axis in (axes[:1] if is_list else axes[::-1]))
    expected = {name: (datasets[name].size,) for name in axes if not is_list}
    for name, dataset in datasets.items():
        is_ours = name in axes + ALWAYS_WRITTEN + FIELDS or (is_table and re.match(COLUMN, name))
        if is_ours and getattr(dataset, "shape", None) != expected.get(name, shape):
            raise InputError(f"{path} is damaged: /{name} does not fit the grid")


def _repeat_warnings(path: str, dataset: xarray.Dataset,
                     group: Callable[[str], xarray.Dataset]) -> None:
    records: list[dict[Any, Any]] = []
    with contextlib.suppress(OSError):  # past the last
        while True:
            with group(f"warnings/{len(records) + 1}") as record:
                records.append(dict(record.attrs))
    for own in records:
        warn(f"{path}: {own['text']}", kind=own["kind"], key=str(own["key"]))
    if records:
        dataset.attrs.setdefault("warnings", "\n".join(own["text"] for own in records))


def _add_tables(dataset: xarray.Dataset, group: Callable[[str], xarray.Dataset]) -> None:
    """As variables, their rows would multiply those of the grid in a data frame."""
    count = sum(name == "species" for name, _ in deck_groups(dataset.attrs))
    for place in range(1, count + 1) if "fit_effect" in dataset.attrs else ():
        with contextlib.suppress(OSError), group(f"tables/{place}") as table:  # if it has one
            arrays = {name: column.values for name, column in table.variables.items()}
            dataset.attrs.update({f"table_{place}_{name}": value
                                  for name, value in {**table.attrs, **arrays}.items()})


def _warn_of_old_drag(path: str, dataset: xarray.Dataset) -> None:
    has_drag = "drag_force" in dataset.attrs or ("drag_force" in dataset
                                                 and bool(dataset["drag_force"].notnull().any()))
    if has_drag and has_old_cutoff(dataset.attrs):
        words = ("holds a drag whose cut-off an older revision of etawake chose. That drag, and "
                 "any stopping power or range from it, may be far from right; the potential is "
                 "not affected")
        dataset.attrs.setdefault("drag_warning", f"This file {words}.")
        warn(f"{path} {words}. To compute it again, run"
             + command_on_stored_deck("run", path, "--resume --force"))


def _over_both_keys(path: str, table: xarray.Dataset,
                    group: Callable[[str], xarray.Dataset]) -> xarray.Dataset:
    if "value2" not in table.variables or "sweep_paired" in table.attrs:
        raise InputError(f"{path} is not the table of a sweep over all combinations of two keys; "
                         "open it without grid=True")
    try:
        stored = group("grid")
    except OSError:
        raise InputError(f"{path} is from a release that wrote no grid; make it again with"
                         + command_on_stored_deck("table", path, "--force")) from None
    with stored, table:
        return stored.load().assign_attrs(table.attrs)


def open_result(path: str | os.PathLike[str], *, grid: bool = False,
                **options: Any) -> xarray.Dataset:
    """Opens a file that `etawake run` wrote, a result or a sweep's table, as an xarray Dataset.

    Values are read from the file when you use them. A result's `attrs` also include the attributes
    of its group /accuracy, and a sweep's table includes the variables of its group /scales. With
    tabulated species, `attrs` has fit_effect, and for species 1 table_1_v, table_1_f, table_1_fit,
    table_1_fit_residual and so on.

    The run's warnings are repeated as EtawakeWarnings, and their text is kept in attrs["warnings"].
    You get an AccuracyWarning if points missed the tolerance or cases failed. You also get a
    warning if the file has a drag whose cut-off was chosen by an older revision of etawake.

    Args:
        path: The HDF5 file.
        grid: For a sweep over two keys, True gives 2-D arrays whose axes are named after the keys.
        options: Passed to xarray.open_dataset; for example, chunks.
    """
    options = {"engine": _engine(), **options}
    if options["engine"] == "h5netcdf":
        options.setdefault("phony_dims", "sort")  # or a shard would fail before it is recognised
    import xarray

    name = os.path.expanduser(os.fsdecode(path))

    def group(part: str) -> xarray.Dataset:
        return xarray.open_dataset(os.path.abspath(name), group=part, **{
            key: options[key] for key in ("engine", "phony_dims") if key in options})

    try:
        with open(name, "rb"):  # for the system's plain message if it is missing
            dataset = xarray.open_dataset(os.path.abspath(name), **options)
    except (FileNotFoundError, IsADirectoryError, PermissionError):
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot open {name} as a result of etawake: {error}") from error
    try:
        check_attributes(name, dataset.attrs)
        check_datasets(name, dataset.attrs, dataset.variables)
        if dataset.attrs["content"] == "sweep":
            flagged = int((~dataset["status"].isin([0, UNSTABLE])).sum())
            what = f"{dataset['status'].size} cases failed or missed the tolerance"
            with contextlib.suppress(OSError), group("scales") as scales:  # older tables have none
                dataset.update({key: (dataset["status"].dims, column.values, column.attrs)
                                for key, column in scales.data_vars.items()})
        else:
            with group("accuracy") as accuracy:
                dataset.attrs.update(accuracy.attrs)
            _add_tables(dataset, group)
            flagged = dataset.attrs["missed_points"]
            what = f"{dataset.attrs['points']} points missed the tolerance"
        if flagged:
            warn(f"in {name}, {flagged} of {what}; 'status' marks them, and 'etawake info' tells "
                 "why", AccuracyWarning)
        _repeat_warnings(name, dataset, group)
        _warn_of_old_drag(name, dataset)
        return _over_both_keys(name, dataset, group) if grid else dataset
    except BaseException:
        dataset.close()
        raise
