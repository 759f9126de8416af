"""A value typed with its unit is refused, and the line that the message gives is that value."""

import re
from math import degrees

import pytest
from deck_tools import CLEAN, check_fixture, edited, errors, settings  # noqa: F401
from scipy import constants

DECK = """\
&particle mass_amu = 4, speed = 1e4, charge = 2 /
&species name = 'ions', density = 1e15, temperature_k = 300, mass_amu = 40 /
&background /
&grid x = -1e-3, y = 0 /
&run units = 'si' /
"""
POLAR = edited("x = -1e-3, y = 0", "kind = 'polar', r = 1e-3, psi = 0", DECK)
AMU = constants.atomic_mass


def with_item(group, item, deck=DECK):
    """In place of whichever key of the group says the same."""
    stem = re.match("[a-z]+", item.lower())[0]
    stem = "speed" if stem in ("energy", "mach") else "temperature" if stem == "temp" else stem
    line = re.search(f"&{group}.*", deck)[0]
    if not re.search("energy", item, re.I):  # a mass asks for the drag, which takes time
        deck, line = (text.replace("mass_amu = 4, ", "") for text in (deck, line))
    rest = line if "_perp" in item else re.sub(rf" {stem}\w* = [^ ]+", "", line)
    return deck.replace(line, rest.replace(" /", f" {item} /"))


def assert_same(check, deck, meant, *overrides):
    """Resolved, to the figures in which the constants of different years agree."""
    if deck == meant and not overrides:  # the advice is the very line
        return
    ours, theirs = (re.split(r"(?<=[ *])(-?\d[-+.e\d]*)", settings(done.stdout))
                    for done in (check(deck, *overrides), check(meant)))
    assert ours[::2] == theirs[::2]
    assert [*map(float, ours[1::2])] == pytest.approx([*map(float, theirs[1::2])], rel=1e-8, abs=0)


def advice(done):
    [error] = errors(done)
    return re.findall(r"write ([^;]*)", error)


# The group, what was typed, and the lines that it may mean.
TYPED = [
    ("particle", "energy_ev = 3.5 MeV", "energy_ev = 3.5e6"),
    ("particle", "energy_ev = 3.5meV", "energy_ev = 3.5e-3"),
    ("particle", "energy_ev = 3.5 mev", "energy_ev = 3.5e6", "energy_ev = 3.5e-3"),
    ("particle", "ENERGY_EV = 3.5 MEV", "energy_ev = 3.5e6", "energy_ev = 3.5e-3"),
    ("particle", "energy_ev = '3.5 KeV'", "energy_ev = 3500"),
    ("particle", "energy_ev = 3eV", "energy_ev = 3"),
    ("particle", "energy_ev = 3*keV", "energy_ev = 3000"),
    ("particle", "energy_ev = 3.5d0 * keV", "energy_ev = 3500"),
    ("particle", "energy_ev = 1e-15 J", f"energy_ev = {1e-15 / constants.e}"),
    ("particle", "energy_MeV = 3.5", "energy_ev = 3.5e6"),
    ("particle", "energy_mev = 3.5", "energy_ev = 3.5e6", "energy_ev = 3.5e-3"),
    ("particle", "speed = 3.5 MeV", "energy_ev = 3.5e6"),
    ("particle", "mach = 10 km/s", "speed = 1e4"),
    *[("particle", f"speed = 20{unit}", "speed = 2e4") for unit in (
        " km/s", "km/s", " km / s", " [km/s]", " (km/s)", " km s^-1", " km·s⁻¹", " mm/us",
        " mm/µs", " kilometres per second", " 'km/s'")],
    ("particle", "speed = 0.01c", f"speed = {constants.c / 100}"),
    ("particle", "speed = 36 km/h", "speed = 10"),
    ("particle", "speed_km_s = 20", "speed = 2e4"),
    ("particle", "charge = -3e", "charge = -3"),
    ("particle", "charge = 1 fC", f"charge = {1e-15 / constants.e}"),
    ("particle", "mass_amu = 1e-26 kg", f"mass_amu = {1e-26 / AMU}"),
    ("particle", "mass_amu = 938 MeV/c^2",
     f"mass_amu = {938e6 * constants.e / constants.c**2 / AMU}"),
    ("particle", "mass_amu = 2 m_p", f"mass_amu = {2 * constants.m_p / AMU}"),
    ("particle", "k_max = 3 nm^-1", "k_max = 3e9"),
    ("particle", "k_max = 3 1/Å", "k_max = 3e10"),
    ("particle", "k_max = 3 /bohr", f"k_max = {3 / constants.value('Bohr radius')}"),
    *[("species", f"density = 1e10{unit}", "density = 1e16") for unit in (
        " cm^-3", "cm-3", " cm**-3", " cm^{-3}", " cm⁻³", "/cm3", " /cm^3", " 1/cm^3", " /cc",
        " per cm3")],
    ("species", "density_cm3 = 1e10", "density = 1e16"),
    ("species", "temperature_ev = 3 keV", "temperature_ev = 3000"),
    ("species", "temperature_ev = 300 K", "temperature_k = 300"),
    ("species", "temperature_k = 30 meV", "temperature_ev = 0.03"),
    ("species", "temperature_k = 20 °C", "temperature_k = 293.15"),
    ("species", "temperature_k = 2 mK", "temperature_k = 2e-3"),
    ("species", "temperature_ev = 2 Ry",
     f"temperature_ev = {constants.value('Hartree energy in eV')}"),
    ("species", "temperature_kev = 3", "temperature_ev = 3000"),
    ("species", "temp_k = 400", "temperature_k = 400"),
    ("species", "temperature_perp_ev = 100 meV", "temperature_perp_ev = 0.1"),
    ("species", "temperature_perp_kev = 0.1", "temperature_perp_ev = 100"),
    ("species", "v_th_perp = 900 K", "temperature_perp_k = 900"),
    ("species", "v_th_perp = 3e4 cm/s", "v_th_perp = 300"),
    ("species", "mass_amu = 39 amu", "mass_amu = 39"),
    ("species", "mass_amu = 2 m_e", f"mass_amu = {2 * constants.m_e / AMU}"),
    ("species", "charge_number = 2 e", "charge_number = 2"),
    ("species", "drift = -1.5 km/s", "drift = -1500"),
    ("species", "collision_rate = 2 MHz", "collision_rate = 2e6"),
    ("species", "collision_rate = 2 /us", "collision_rate = 2e6"),
    ("background", "magnetic_field = 2 mT", "magnetic_field = 2e-3"),
    ("background", "magnetic_field = 2 kG", "magnetic_field = 0.2"),
    ("background", "magnetic_field_gauss = 50", "magnetic_field = 5e-3"),
    ("grid", "x = 5 um", "x = 5e-6"),
    ("grid", "x = 5 Mm", "x = 5e6"),
    ("grid", "x = 2 in", "x = 0.0508"),
    ("grid", "x = -1, -2, -3 mm", "x = -1e-3, -2e-3, -3e-3"),
    ("grid", "x = 0, 1mm 2*3 cm '4 μm'", "x = 0, 1e-3, 0.03, 0.03, 4e-6"),
    ("grid", "x(1:3:2) = 1 mm, 2 mm, x(2) = 7", "x = 1e-3, 7, 2e-3"),
    ("grid", "x_mm = 1, 2", "x = 1e-3, 2e-3"),
    ("grid", "psi = 1, 2 rad", f"psi = {degrees(1)}, {degrees(2)}"),
]


@pytest.mark.parametrize("row", TYPED, ids=lambda row: row[1])
def test_the_advised_line_is_what_was_meant(check, row):
    group, typed, *meant = row
    deck = POLAR if typed.startswith("psi") else DECK
    lines = advice(check(with_item(group, typed, deck), status=2))
    assert len(lines) == len(meant) > 0
    for line, own in zip(lines, meant):
        line += ", x(2) = 7" if "x(2)" in typed else ""
        assert_same(check, with_item(group, line, deck), with_item(group, own, deck))


def test_every_key_with_a_dimension_is_converted(etawake, check):
    """A number takes the first of these that has its dimension, or else it has none."""
    units = {"km/s": 1e3, "keV": 1e3, "mK": 1e-3, "cm-3": 1e6, "1/mm": 1e3, "kHz": 1e3,
             "mT": 1e-3, "um": 1e-6, "deg": 1, "e": 1, "Da": 1, "mbar": 100, "V/cm": 100}
    paths = [f"{section.split()[0]}.{key}"
             for section in etawake("check", "--markdown").stdout.split("### &")[1:-1]
             for key in re.findall(r"^\| `(\w+)` \|.*\| (?:a list, each )?(?:a number|degrees)",
                                   section, re.M)]
    converted = set()
    for unit, factor in units.items():
        said = check(DECK, *(f"--set={path}=2 {unit}" for path in paths), status=2).stderr
        for path, value in re.findall(r"^--set ([\w.]+)=.*write \1=(.*)", said, re.M):
            assert float(value) == 2 * factor and path not in converted
            converted.add(path)
    assert {path.split(".")[1] for path in set(paths) - converted} == {
        "mach", "flow_mach", "kappa", "axis", "tolerance", "theta", "temperature_ratio",
        "omega_p", "v_th", "k_debye", "omega_c", "v_fermi", "k_fermi",
        "f", "dn", "direction"}


@pytest.mark.parametrize("typed, group, meant", [
    ("particle.energy_ev=3.5MeV", "particle", "energy_ev = 3.5e6"),
    ("particle.energy_kev=3.5", "particle", "energy_ev = 3500"),
    ("particle.speed=20 km/s", "particle", "speed = 2e4"),
    ("species.ions.temperature_k=2 eV", "species", "temperature_ev = 2"),
    ("grid.x=1,2 mm", "grid", "x = 1e-3, 2e-3"),
    ("grid.x(2)=2 mm", "grid", "x = -1e-3, 2e-3"),
])
def test_override(check, typed, group, meant):
    deck = DECK if "energy" in typed else edited("mass_amu = 4, ", "", DECK)
    [word] = advice(check(deck, "--set", typed, status=2))
    assert_same(check, deck, with_item(group, meant), "--set", word)


@pytest.mark.parametrize("rest, typed, meant", [
    ("key = 'particle.energy_ev'", "values = 1, 2, 3.5 MeV", "values = 1e6, 2e6, 3.5e6"),
    ("key = 'particle.speed', min = 0, count = 3", "max = 20 km/s", "max = 2e4"),
    ("key = 'species.temperature_ev'", "values = 300 K, 2 eV",
     f"values = {300 * constants.k / constants.e}, 2"),
    ("key = 'species.temperature_k'", "values = 2 eV", f"values = {2 * constants.e / constants.k}"),
    ("key = 'particle.speed', values = 1, key2 = 'species.density'", "values2 = 1e9, 1e10 cm^-3",
     "values2 = 1e15, 1e16"),
])
def test_sweep_takes_the_unit_of_its_key(check, rest, typed, meant):
    deck = f"&sweep ITEM, {rest} /\n" + DECK
    [line] = advice(check(deck.replace("ITEM", typed), status=2))
    assert_same(check, deck.replace("ITEM", line), deck.replace("ITEM", meant))


@pytest.mark.parametrize("deck, named", [
    (with_item("particle", "energy_ev = 3 MeV/u"), "in eV"),
    (with_item("particle", "energy_ev = 3 km"), "in eV"),
    (with_item("particle", "energy_ev = 1e99 GeV"), "in eV"),
    (with_item("particle", "speed = 3 knots"), "in m/s"),
    (with_item("species", "density = 1e10 cm^3"), "in 1/m^3"),
    (with_item("species", "temperature_k = 70 F"), "in kelvins"),
    (with_item("grid", "x = 1 mm, 2, 3 cm"), "in metres"),
    (with_item("grid", "x = 3 lambda_D"), "in metres"),
    (with_item("grid", "x = " + "1.25 mm " * 2000), "in metres"),
    (DECK + "&sweep key = 'particle.speed', values = 1, 2 MeV /", "in m/s"),
    (edited("32.0", "10 km/s"), "normalized units"),
    (edited("48", "48 mm"), "normalized units"),
    (edited("omega_p = 1.0", "omega_p = 1 MHz"), "normalized units"),
    (edited("npsi = 2", "npsi = 2k"), "Number of evenly spaced psi"),
    (CLEAN + "&sweep key = 'particle.speed', values = 1, 2 km/s /", "normalized units"),
], ids=lambda value: value[:20])
def test_without_a_conversion_the_unit_of_the_key_is_named(check, deck, named):
    [error] = errors(check(deck, status=2))
    assert named in error and not re.search("write|remove|no unit", error)


def test_si_key_in_a_normalized_deck_is_told_both(check):
    deck = with_item("species", "density = 1e10 cm^-3").replace("units = 'si'", "")
    assert "needs units = 'si'; write density = 1e16\n" in check(deck, status=2).stderr


@pytest.mark.parametrize("deck, other", [
    (with_item("grid", "x_min = -5, x_max = 5 mm, nx = 3"), "x_min = -5"),
    (DECK + "&sweep key = 'particle.speed', min = 1 km/s, max = 9, count = 2 /", "max = 9")])
def test_the_other_end_of_a_range_is_named_too(check, deck, other):
    [error] = errors(check(deck, status=2))
    assert f"so does {other}, which may need converting" in error
