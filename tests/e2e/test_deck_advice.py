"""A message's advice, once followed, gives the deck that was meant.

Each row has the deck that was meant, a piece of it, the slip that was typed for that piece, a
pattern for the advice, and the mended piece, in which \1 is what the advice gave.
"""

import re
import shlex

import pytest
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors  # noqa: F401

LONG = "results/" + "deep/" * 15 + "it's.h5"
FIELD = ARGON + "&background magnetic_field = 3e-5 /\n"
DRIFT = edited("= 40", "= 40, drift = 100, drift_y = 200, drift_z = 300", ARGON)
RANGE = edited("x = -1e-3", "x_min = -2e-3, x_max = -1e-3, nx = 3, z_min = 1, z_max = 2, nz = 2",
               ARGON)
SWEEP = CLEAN + "&sweep key = 'particle.speed', min = 1, max = 4, count = 3 /\n"
TWO_KEYS = edited("count = 3", "count = 3, key2 = 'particle.charge', values2 = 1, 2", SWEEP)
CHOSEN = "model = 'maxwellian', role = 'electrons'"
KINETIC = edited("model = 'static'", "mass_amu = 5.4858e-4, " + CHOSEN, ARGON)
MASSIVE = edited("charge = -1000", "charge = -1000, mass_amu = 4", ARGON)
NEAREST = r"nearest known key is '(\w+)'"


def ions(keys, deck=ARGON):
    return edited("= 40", f"= 40, {keys}", deck)


def output(path):
    return edited("'wake.h5'", "'%s'" % path.replace("'", "''"))


ROWS = {
    # Syntax
    "path": (output("out/a.h5"), "'out/a.h5'", "out/a.h5", r"in quotes, as (.*)", r"\1"),
    "path_of_digits": (output("2024/05/a.h5"), "'2024/05/a.h5'", "2024/05/a.h5",
                       r"in quotes, as (.*)", r"\1"),
    "long_path": (output(LONG), "'%s'" % LONG.replace("'", "''"), LONG, r"quotes, as (.*)", r"\1"),
    "comment_in_path": (output("run#" + "a" * 70 + ".h5"), "'run#" + "a" * 70 + ".h5'",
                        "run#" + "a" * 70 + ".h5", r"write (.*) in quotes", r"\1"),
    "fraction": (CLEAN, "0.5", "1/2", "write a decimal", "0.5"),
    "fraction_of_a_word": (CLEAN, "0.5", "pi/6.2832", "write a decimal", "0.5"),
    "words": (edited("Wake", "A wake"), "'A wake'", "A wake", "put quotes round", "'A wake'"),
    "ampersand": (edited("wake.h5", "R&D"), "'R&D'", "R&D", "put quotes round", "'R&D'"),
    "semicolon": (CLEAN, "32.0,", "32.0;", "separate items with commas", "32.0,"),
    "minus": (edited("0.5", "-0.5"), "-0.5", "−0.5", r"type a plain (.)", r"\g<1>0.5"),
    "curly": (CLEAN, "'Wake'", "“Wake”", r"type a plain (.)", r"\1Wake\1"),
    "unclosed_quote": (CLEAN, "'romberg'", "'romberg", r"close it with (.)", r"'romberg\1"),
    "unclosed_group": (CLEAN, "1e-3 /", "1e-3", r"end it with (.)", r"1e-3 \1"),
    "nested_group": (CLEAN, "0.5 /", "0.5", r"end that group with (.)", r"0.5 \1"),
    "no_equals": (CLEAN, "speed = 32.0", "speed 32.0", "write key = value", "speed = 32.0"),
    "no_second_equals": (CLEAN, "charge = 0.5", "charge 0.5", "the next key as key = value",
                         "charge = 0.5"),
    "continuation": (CLEAN, "1.5, 48", "1.5, &\n 48", "remove the &", "1.5,\n 48"),
    "blank_in_group": (CLEAN, "&solver", "& solver", r"write (&\w+) with no blank", r"\1"),
    "key_outside": (CLEAN, ", charge = 0.5 /", " /\ncharge = 0.5", "inside &particle",
                    ", charge = 0.5 /"),
    "shared_key_outside": (MASSIVE, ", mass_amu = 4 /", " /\nmass_amu = 4", "inside &particle",
                           ", mass_amu = 4 /"),
    "false_comment": (CLEAN, "&grid", "% &species omega_p = 1, v_th = 1 /\n&grid",
                      "put (.) before each", r"\1 &species omega_p = 1, v_th = 1 /\n&grid"),
    "narrow_subscript": (CLEAN, "r = ", "r(1:2) = ", "widen the", "r(1:3) = "),
    "subscript_of_a_number": (CLEAN, "speed", "speed(1)", "remove it", "speed"),
    # Groups and keys
    "group": (CLEAN, "&particle", "&partcle", r"nearest known group is (&\w+)", r"\1"),
    "group_twice": (CLEAN, ", charge", " / &particle charge", "join the two", ", charge"),
    "key": (CLEAN, "speed", "sped", NEAREST, r"\1"),
    "abbreviation": (CLEAN, "tolerance", "tol", NEAREST, r"\1"),
    "bare_temperature": (ARGON, "temperature_k", "temperature", r"'(\w+)' is in kelvins", r"\1"),
    "species_charge": (ions("charge_number = 2"), "charge_number", "charge", NEAREST, r"\1"),
    "species_speed": (ions("drift = 9"), "drift", "speed", NEAREST, r"\1"),
    "drift_x": (ions("drift = 9"), "drift", "drift_x", NEAREST, r"\1"),
    "parallel_speed": (CLEAN, "v_th", "v_th_par", NEAREST, r"\1"),
    "parallel_temperature": (ARGON, "temperature_k", "temperature_par_k", NEAREST, r"\1"),
    "particle_charge": (CLEAN, "charge", "charge_number", NEAREST, r"\1"),
    "angle": (edited("psi_min = 0, psi_max = 180, npsi = 2", "psi = 9"), "psi", "theta", NEAREST,
              r"\1"),
    "other_group": (FIELD, "&background magnetic_field = 3e-5", "&solver magnetic_field = 3e-5",
                    r"move it to (&\w+)", r"\1 magnetic_field = 3e-5"),
    # Values
    "decimal_comma": (CLEAN, "charge = 0.5", "charge = 0,5", r"point, write ([^;]*)", r"\1"),
    "decimal_comma_and_exponent": (FIELD, "magnetic_field = 3e-5", "magnetic_field = 0,3e-4",
                                   r"point, write ([^;]*)", r"\1"),
    "thousands": (ARGON, "charge = -1000", "charge = -1,000", r"thousands, write ([^;]*)", r"\1"),
    "millions": (edited("32.0", "3e6"), "speed = 3e6", "speed = 3 000 000",
                 r"thousands, write ([^;]*)", r"\1"),
    "count_with_a_comma": (edited("npsi = 2", "npsi = 1200"), "npsi = 1200", "npsi = 1,200",
                           r"write ([^;]*)", r"\1"),
    "decimal_commas_in_a_list": (CLEAN, "1.5, 1.5", "1,5, 1,5", r"if it is one, write ([\d.]+)",
                                 r"\1, \1"),
    "field_as_a_vector": (
        edited("3e-5", "5e-5, direction = 3e-5, 4d-5, 0", FIELD).replace("mach = 1.5", "speed = 0"),
        "5e-5, direction = 3e-5, 4d-5, 0", "3e-5, 4d-5, 0", r"direction: magnetic_field = (.*)",
        r"\1"),
    "drift_as_a_vector": (DRIFT, "100, drift_y = 200, drift_z = 300", "100,200,300",
                          r"as drift, (\w+) and (\w+)", r"100, \1 = 200, \2 = 300"),
    "loose_sign": (ARGON, "-1000", "- 1000", "remove the blank after the sign", "-1000"),
    "product": (CLEAN, "32.0", "4*8", "work out any product", "32"),
    "sum": (CLEAN, "32.0", "30 + 2", "arithmetic worked out", "32"),
    "bare_exponent": (CLEAN, "1e-3", "1-3", r"write (\S+),", r"\1"),
    "quoted_number": (CLEAN, "32.0", "'32'", "without quotes", "32"),
    "brackets": (CLEAN, "1.5, 1.5, 48", "[1.5, 1.5, 48]", "without brackets", "1.5, 1.5, 48"),
    "keyword": (CLEAN, "'maxwellian'", "'maxwell'", r"choose ('\w+')", r"\1"),
    "keywords": (edited("&run", "&run fields = 'induced', 'electric'"), "'induced', 'electric'",
                 "'induced, electric'", "each in its own quotes", "'induced', 'electric'"),
    # Rules
    "no_units": (ARGON, "units = 'si'", "", r"or set (units = '\w+')", r"\1"),
    "no_kind": (CLEAN, "kind = 'polar',", "", r"or set (kind = '\w+')", r"\1,"),
    "no_model": (ions("model = 'kappa', kappa = 3"), "model = 'kappa',", "", r"or set (.*)",
                 r"\1,"),
    "gyration_in_si": (FIELD, " /\n&background magnetic_field = 3e-5", " /\n&species omega_c = 72",
                       r"give (\w+) in (&\w+)", r" /\n\2 \1 = 3e-5"),
    "electrons_with_a_mass": (KINETIC, CHOSEN, "model = 'static'",
                              r"set (model = '\w+').*, with (.*)", r"\1, \2"),
    "cold_electrons": (edited("ev = 3", "ev = 0", KINETIC).replace("mach = 1.5", "speed = 1e6"),
                       "mass_amu = 5.4858e-4, " + CHOSEN, "model = 'static'",
                       r"give mass_amu and set (.*), with (.*)", r"mass_amu = 5.4858e-4, \1, \2"),
    "magnetised_fermi_gas": (KINETIC + "&background magnetic_field = 1 /", CHOSEN,
                             "model = 'fermi'", r"set (model = '\w+').*, with (.*)", r"\1, \2"),
    "missing_key": (CLEAN, ", v_th = 1.0", "", r"add (\w+) = ", r", \1 = 1.0"),
    "missing_end": (RANGE, "x_max = -1e-3,", "", r"add (\w+) = ", r"\1 = -1e-3,"),
    "missing_count": (RANGE, ", nz = 2", "", r"add (\w+) = ", r", \1 = 2"),
    "reversed_range": (RANGE, "x_min = -2e-3, x_max = -1e-3", "x_min = -1e-3, x_max = -2e-3",
                       r"write (.*)", r"\1"),
    "two_speeds": (CLEAN, "speed = 32.0", "speed = 32.0, mach = 4", "keep only one", "speed = 32"),
    # Sweeps
    "swept_key": (SWEEP, "particle.speed", "particle.sped", NEAREST, r"particle.\1"),
    "swept_key_alone": (SWEEP, "particle.speed", "speed", r"write (.*)", r"\1"),
    "swept_key_of_other_group": (SWEEP, "particle.speed", "grid.speed", r"write (.*)", r"\1"),
    "swept_key_with_a_unit": (
        MASSIVE + "&sweep key = 'particle.energy_ev', values = 2000 /", "_ev', values = 2000",
        "_kev', values = 2", r"is 'energy(\w+)' .*electronvolts.*convert the values",
        r"\1', values = 2000"),
    "reversed_sweep": (SWEEP, "min = 1, max = 4", "min = 4, max = 1", "swap", "min = 1, max = 4"),
    "short_range": (SWEEP, ", count = 3", "", r"add (\w+) = ", r", \1 = 3"),
    "no_second_key": (TWO_KEYS, "key2 = 'particle.charge',", "", r"needs (\w+); add it",
                      r"\1 = 'particle.charge',"),
}


@pytest.mark.parametrize("row", ROWS)
def test_advice_gives_the_deck_that_was_meant(check, row):
    meant, piece, slip, pattern, mended = ROWS[row]
    said = check(edited(piece, slip, meant), status=None).stderr
    found = re.search(pattern, said)
    assert found, said
    followed, clean = check(edited(piece, found.expand(mended), meant)), check(meant)
    assert followed.stdout == clean.stdout
    assert followed.stderr.count("\n") == clean.stderr.count("\n")


@pytest.mark.parametrize("deck, typed, pattern, mended, meant", [
    (CLEAN, "speed=4", r"write (.*)", r"\1=4", edited("32.0", "4")),
    (MASSIVE, "mass_amu=9", r"write (\S+) or species.mass_amu", r"\1=9",
     edited("= 4 ", "= 9 ", MASSIVE)),
    (CLEAN, "particle.npsi=3", r"write (.*)", r"\1=3", edited("npsi = 2", "npsi = 3")),
    (CLEAN, "ions.v_th=2", r"write (.*)", r"\1=2", edited("v_th = 1.0", "v_th = 2")),
    (CLEAN, "partcle.speed=4", r"nearest is (\w+)", r"\1.speed=4", edited("32.0", "4")),
    (CLEAN, "species.ion.v_th=2", r"write species.N.(\w+).*: 1 or (\w+)", r"species.\2.\1=2",
     edited("v_th = 1.0", "v_th = 2")),
    (CLEAN, "particle.speed=4,5", r"write (.*)", r"\1", edited("32.0", "4.5")),
    (SWEEP, "particle.speed=32", r"drop the sweep with --set (.*)", r"particle.speed=32 \1", CLEAN),
    (TWO_KEYS, "particle.charge=0.5", r"second key with --set (.*)", r"particle.charge=0.5 \1",
     SWEEP),
], ids=lambda value: value if len(value) < 20 else "")
def test_advice_for_an_override(check, deck, typed, pattern, mended, meant):
    [error] = errors(check(deck, "--set", typed, status=2))
    words = shlex.split(re.search(pattern, error).expand(mended))
    assert check(deck, *(f"--set={word}" for word in words)).stdout == check(meant).stdout


def test_decimal_comma_with_a_unit_takes_two_steps(check):
    item = "magnetic_field = 0,03 mT"
    for _ in range(2):
        said = check(edited("magnetic_field = 3e-5", item, FIELD), status=2).stderr
        item = re.search("write ([^;\n]*)", said)[1]
    assert item == "magnetic_field = 3e-5"


@pytest.mark.parametrize("values", ["0, 3e-5, 0", "0,3e-5,0", "0, 3", "1 2", "1.5,2", "0,30,0 uT"])
def test_every_key_of_one_number_says_so(etawake, check, values):
    paths = [f"{section.split()[0]}.{key}"
             for section in etawake("check", "--markdown").stdout.split("### &")[1:]
             for key in re.findall(r"^\| `(\w+)` \|.*\| (?:a number|a whole|degrees)",
                                   section, re.M)]
    deck = ARGON.replace("&species model", "!")
    said = check(deck, *(f"--set={path}={values}" for path in paths), status=2).stderr
    assert re.findall(r"^--set ([\w.]+)=.* takes one number", said, re.M) == paths
    assert len(paths) > 50 and "decimal" not in said and "write" not in said
