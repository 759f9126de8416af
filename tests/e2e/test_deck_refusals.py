"""A bad deck is refused with its place, the text found and a remedy; so is one past a limit."""

import resource

import pytest
from conftest import SANITIZED
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors, place_of, scale  # noqa: F401

SPEED = "speed = 32.0"
IONS = "model = 'maxwellian', omega_p = 1.0, v_th = 1.0"
RADII = "r = 1.5, 1.5, 48"
BEAM = "&species omega_p = 1, v_th = 1, drift = 10 /\n"

# The deck, the text that the error points at, and what it must say.
REFUSALS = {
    "unknown_group": (edited("&particle", "&partcle"), "&partcle", "&partcle", "is &particle"),
    "unknown_key": (edited("speed", "sped"), "sped", "unknown key 'sped'", "is 'speed'"),
    "key_of_other_group": (edited(SPEED, SPEED + ", nx = 3"), "nx", "'nx'", "move it to &grid"),
    "fraction": (edited("32.0", "1/3"), "/3", "speed = 1/3", "slash ends the group", "decimal"),
    "spaced_fraction": (edited("32.0", "1 / 3"), "/ 3", "1 / 3", "slash ends the group"),
    "named_divisor": (edited("32.0", "4 / pi"), "/ pi", "4 / pi", "slash ends the group"),
    "last_divisor": (edited("0.5", "1 / sqrt(2)"), "/ sqrt", "1 / sqrt(2)", "write a decimal"),
    "loose_sign": (edited("0.5", "- 7"), "7", "charge = - is followed by '7'"),
    "unquoted_path": (edited("'wake.h5'", "out/a.h5"), "/a.h5", "slash ends the group",
                      "in quotes, as 'out/a.h5'"),
    "absolute_path": (edited("'wake.h5'", "/out/a.h5"), "/out", "in quotes, as '/out/a.h5'"),
    "decimal_comma": (edited("32.0", "1,5"), "1,5", "speed = 1,5", "takes one number",
                      "decimal point"),
    "product": (edited("32.0", "4*8"), "8, charge", "4*8", "does not multiply"),
    "bare_exponent": (edited("1e-3", "1-3"), "1-3", "1-3 is ambiguous", "write 1e-3"),
    "fractional_count": (edited("npsi = 2", "npsi = 1.5"), "1.5 /", "npsi = 1.5", "whole number"),
    "zero_count": (edited("npsi = 2", "npsi = 0"), "0 /\n&solver", "npsi = 0", "from 1 to"),
    "negative_speed": (edited("v_th = 1.0", "v_th = -1"), "-1", "v_th = -1", "0 or more"),
    "nan": (edited("32.0", "nan"), "nan", "speed = nan", "finite number"),
    "overflow": (edited("32.0", "1e999"), "1e999", "speed = 1e999", "1e+100"),
    "beyond_the_solver": (edited("32.0", "1e31"), "speed", "1e+31", "from 0 to 1e+30"),
    "underflow": (edited("32.0", "1e-999"), "1e-999", "speed = 1e-999", "1e-100"),
    "unit": (edited("32.0", "32km"), "32km", "speed = 32km", "normalized units"),
    "quoted_number": (edited("32.0", "'32'"), "'32'", "speed = '32'", "without quotes"),
    "small_kappa": (edited("'maxwellian'", "'kappa', kappa = 1.2"), "1.2", "kappa = 1.2",
                    "above 1.5"),
    "tight_tolerance": (edited("1e-3", "1e-12"), "1e-12", "tolerance = 1e-12", "from 1e-11"),
    "unknown_keyword": (edited("'maxwellian'", "'maxwell'"), "'maxwell'", "'maxwell'",
                        "choose 'maxwellian'"),
    "no_value": (edited("32.0", ""), "speed", "speed has no value", "give one"),
    "key_twice": (edited("0.5", "0.5, speed = 4"), "speed", "twice", "line 2, column 11"),
    "element_twice": (edited(RADII, "r(1) = 1, 2, r(2) = 3"), "r(2)", "twice", "line 5, column 33"),
    "gap_in_list": (edited(RADII, "r(2) = 240"), "r(2)", "r(1) has no value", "give every"),
    "past_subscript": (edited(RADII, "r(1:2) = 1, 2, 77"), "77", "77", "widen the"),
    "group_twice": (CLEAN + "&particle k_max = 9 /", "&particle", "twice", "line 2, column 1"),
    "speed_and_mach": (edited("0.5", "0.5, mach = 4"), "mach", "speed at line 2, column 11",
                       "keep only one"),
    "list_and_range": (edited(RADII, "nr = 1, " + RADII), RADII, "nr at line 5", "keep only one"),
    "unclosed_quote": (edited("'romberg'", "'romberg"), "'romberg", "unclosed quote", "'romberg",
                       "close it with '"),
    "unclosed_before_quote": (edited("'Wake'", "'Wake"), "'Wake", "unclosed quote"),
    "nested_group": (edited("0.5 /", "0.5"), "&species name = 'ions'", "inside &particle",
                     "began at line 2, column 1"),
    "unclosed_group": (edited("1e-3 /", "1e-3"), "&solver", "never closed", "end it with /"),
    "key_after_group": (edited("32.0,", "32.0 /\n"), "charge", "outside any group", "&particle"),
    "curly_quotes": (edited("'Wake'", "‘Wake’"), "‘", "curly quote ‘", "plain '"),
    "curly_double_quotes": (edited("'Wake'", "“A wake”"), "“", "curly quote “", 'plain "'),
    "typographic_minus": (edited("0.5", "−0.5"), "−", "typographic minus −", "plain -"),
    "column_counts_characters": (edited("'Wake', output", "'λλλ', outptu"), "outptu", "'output'"),
    "unused_by_model": (edited(IONS, IONS + ", kappa = 3"), "kappa",
                        "not used with model = 'maxwellian'", "set model = 'kappa'"),
    "unused_by_units": (edited(IONS, IONS + ", density = 1e15"), "density",
                        "not used with units = 'normalized' (the default)", "set units = 'si'"),
    "unused_by_si": (edited("= 40", "= 40, v_th = 1", ARGON), "v_th", "not used with units = 'si'"),
    "unused_by_grid": (edited(RADII, RADII + ", nx = 3"), "nx", "not used with kind = 'polar'",
                       "set kind = 'cartesian'"),
    "missing_key": (edited(", v_th = 1.0", ""), "&species name = 'ions'", "add v_th = "),
    "missing_end": (edited("psi_max = 180,", ""), "npsi", "add psi_max"),
    "reversed_range": (edited("180", "-5"), "psi_max", "psi_max = -5 is not above psi_min = 0"),
    "mach_without_sound": (edited(SPEED, "mach = 2").replace("0.125", "0"), "mach",
                           "no electrons", "give speed"),
    "moving_in_driven_flow": (
        edited("'maxwellian'", "'field_driven', collision_rate = 1").replace("'romberg'", "''"),
        "speed", "field_driven", "set speed = 0"),
    "unstable": (CLEAN + BEAM, "drift", "unstable", "Penrose", "degrees", "would make it stable"),
    "collisions_with_romberg": (edited(IONS, IONS + ", collision_rate = 0.1"), "method",
                                "'romberg'", "collision", "spectral"),
}


@pytest.mark.parametrize("fault", REFUSALS)
def test_refusal(check, fault):
    deck, pointed_at, *phrases = REFUSALS[fault]
    done = check(deck, status=2)
    [error] = errors(done)
    assert error.startswith("deck.nml:%d:%d: error: " % place_of(pointed_at, deck))
    assert [phrase for phrase in phrases if phrase not in error] == []
    assert done.stdout == ""


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_error_comes_in_one_pass(check, ending):
    deck = CLEAN
    for old, new in [("'wake.h5'", "out/a.h5"), ("speed", "sped"), ("v_th = 1.0", "v_th = -1"),
                     ("0.125", "0,125"), ("npsi = 2", "npsi = 1.5"), ("1e-3", "1-3")]:
        deck = edited(old, new, deck)
    found = errors(check(deck.replace("\n", ending), status=2))
    assert sorted(int(error.split(":")[1]) for error in found) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("deck, said", [
    ("", "no namelist group"),
    (b"\x89HDF\r\n\x1a\n\0\0\0", "not a text file"),
    (edited("&particle", "!"), "no &particle group"),
    (edited("&species", "!"), "no &species group"),
], ids=["empty", "binary", "no_particle", "no_species"])
def test_fault_of_the_whole_file(check, deck, said):
    [error] = errors(check(deck, status=2))
    assert error.startswith("deck.nml: error: ") and said in error


def test_a_result_in_place_of_a_deck_names_the_way_to_its_deck(check):
    [error] = errors(check(b"\x89HDF\r\n\x1a\n\0\0\0", status=2))
    assert "etawake info --deck" in error


def test_unreadable_deck(etawake):
    assert "absent.nml: error: cannot open" in etawake("check", "absent.nml", status=2).stderr
    assert ".: error: cannot read" in etawake("check", ".", status=2).stderr


def test_control_characters_never_reach_the_terminal(check):
    done = check(edited("'Wake'", "'\x1b[2J'"), status=2)
    assert "\\x1b[2J" in done.stderr and "\x1b" not in done.stderr


def cap_memory_and_time():
    """The cap on time only ends a runaway. AddressSanitizer maps terabytes, so it has no other."""
    resource.setrlimit(resource.RLIMIT_CPU, (80 if SANITIZED else 20,) * 2)
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_DATA, (256 << 20,) * 2)


CAPPED = {"preexec_fn": cap_memory_and_time, "env": {"OMP_NUM_THREADS": "1"}}
MIB = 1 << 20


def sweep(count):
    return CLEAN + f"&sweep key = 'particle.speed', values = {count}*2 /"


def square(npsi):
    return edited(RADII, "r_min = 1, r_max = 2, nr = 131072").replace("npsi = 2", f"npsi = {npsi}")


# A deck of a given size, the largest size allowed, and what one more must be told.
LIMITS = {
    "bytes": (lambda size: CLEAN.ljust(size, "\n"), MIB, "limit of 1 MiB"),
    "species": (lambda count: CLEAN + "&species omega_p = 1, v_th = 1 /\n" * (count - 2), 64,
                "limit of 64"),
    "repeats": (lambda count: edited(RADII, f"r = 7, {count - 1}*1"), 10**6, "limit of 1000000"),
    "subscript": (lambda count: edited(RADII, f"r = 999999*1, r({count}) = 2"), 10**6,
                  "limit of 1000000"),
    "cases": (sweep, 10**4, "limit of 10000"),
    "points": (square, 2**17, "limit of 2^34"),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_limit_is_exact(check, limit):
    deck, most, said = LIMITS[limit]
    assert scale(check(deck(most), **CAPPED).stdout, "points") > 0
    [error] = errors(check(deck(most + 1), status=2, **CAPPED))
    assert said in error


FLOODS = {
    "huge_repeat": edited(RADII, "r = 99999999999999999999*1"),
    "huge_subscript": edited(RADII, "r(99999999999999999999) = 1"),
    "huge_count": edited("npsi = 2", "npsi = 1e30"),
    "many_species": CLEAN + "&species /\n" * 90000,
    "many_long_lists": CLEAN + "&grid x = 1000000*1 /\n" * 40000,
    "many_long_sections": CLEAN + "&grid " + "x(1:1000000) = 1 " * 50000 + "/",
    "many_long_blank_lists": CLEAN + "&run " + "fields(1) = 1000000*'' " * 40000 + "/",
    "brackets": "&run " + "(" * (MIB - 9),
    "quotes": "&run " + "' " * (MIB // 2 - 9),
    "slashes": "&run title = " + "a/" * (MIB // 2 - 9),
    "one_word": "&run " + "a" * (MIB - 9),
    "ampersands": "a" + "&a" * (MIB // 2 - 9),
    "comments_after_words": "a &b\n" + "! &b\n" * (MIB // 5 - 9),
    "blanks": "&run title" + " " * (MIB - 99) + "x",
    "units": edited(RADII, "r = " + "1m " * (MIB // 3 - 999)),
    "keys_with_units": CLEAN + "&sweep " + "min=1m " * (MIB // 7 - 999) + "/",
    "names_with_units": edited(RADII, "r_mm=1 " * (MIB // 7 - 999)),
    "bad_values": edited(RADII, "r = " + "x " * (MIB // 2 - 999)),
}


@pytest.mark.parametrize("flood", FLOODS)
def test_flood_is_refused_quickly_and_briefly(check, flood):
    done = check(FLOODS[flood], status=2, **CAPPED)
    assert 1 <= len(errors(done)) <= 100 and len(done.stderr) < 30000


def test_endless_input_is_cut_off(etawake):
    assert "not a text file" in etawake("check", "/dev/zero", status=2, **CAPPED).stderr
