"""Decks as people and programs write them read like the clean one."""

import re

import pytest
from deck_tools import CLEAN, check_fixture, edited, run_tool, scale, settings  # noqa: F401

RESOLVED = """\
&run
  title = 'Wake'
  output = 'wake.h5'
  units = 'normalized'
/
&particle
  speed = 32
  charge = 0.5
/
&species
  name = 'ions'
  model = 'maxwellian'
  omega_p = 1
  v_th = 1
  drift = 0
  collision_rate = 0
/
&species
  name = 'electrons'
  model = 'static'
  k_debye = 0.125
/
&grid
  kind = 'polar'
  r = 2*1.5, 48
  psi_min = 0
  psi_max = 180
  npsi = 2
/
&solver
  method = 'romberg'
  tolerance = 0.001
/
"""

LINES = CLEAN.splitlines(True)
RADII = "r = 1.5, 1.5, 48"
FORMS = {
    "clean": CLEAN,
    "resolved": RESOLVED,
    "capitals": re.sub(r"&\w+|\w+ =|'static'|'polar'|'romberg'", lambda m: m[0].upper(), CLEAN),
    "mixed_case": edited("&particle speed", "&Particle sPeed"),
    "any_order": "".join(LINES[i] for i in (5, 2, 4, 1, 3, 0)),
    "free_text": "Bob's R&D run, 1/3 of $HOME\n" + CLEAN.replace("/\n", "/\nand so on: a/b\n"),
    "text_after_slash": edited("0.5 /", "0.5 / half a charge"),
    "one_line": CLEAN.replace("\n", " "),
    "ampersand_end": edited(" /", " &end"),
    "dollar_end": edited("&", "$").replace(" /", " $END"),
    "bare_dollar": edited("&", "$").replace(" /", " $"),
    "bare_ampersand": edited(" /", "\n&"),
    "spare_end": edited(" /", " /\n&END"),
    "tight_slash": edited(" /", "/"),
    "bang_comments": "! &run title = 'no' /\n" + edited(", ", ", ! it's 1/3 &more\n"),
    "hash_comments": "# &run title = 'no' /\n" + edited(", ", " # speed = 3 /\n"),
    "blanks": edited(", ", " "),
    "tabs": edited(", ", "\t").replace(" ", "\t"),
    "new_lines": edited(", ", "\n").replace(" = ", "\n=\n"),
    "no_blanks": edited(", ", ",").replace(" = ", "="),
    "trailing_comma": edited(" /", ", /"),
    "crlf": edited("\n", " ! note\r\n"),
    "cr": edited("\n", " ! note\r"),
    "no_final_newline": CLEAN.rstrip(),
    "utf8_mark": CLEAN.encode("utf-8-sig"),
    "utf16_little": ("\ufeff" + CLEAN).encode("utf-16-le"),
    "utf16_big": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf16_unmarked": CLEAN.encode("utf-16-le"),
    "latin1_comment": ("! 5 µm, Ångström\n" + CLEAN).encode("latin-1"),
    "non_breaking_spaces": edited(" ", "\u00a0"),
    "latin1_non_breaking_spaces": edited(" ", "\u00a0").encode("latin-1"),
    "d_exponent": edited("1e-3", "1d-3").replace("1.0", "1.D0"),
    "bare_points": edited("0.5", "+.5").replace("32.0", "32."),
    "whole_real": edited("npsi = 2", "npsi = 2.0"),
    "whole_exponent": edited("npsi = 2", "npsi = 0.2e1"),
    "double_quotes": edited("'", '"'),
    "unquoted_words": edited("'", ""),
    "padded_strings": re.sub(r"'([\w.]+)'", r"'\1      '", CLEAN),
    "repeat": edited(RADII, "r = 2*1.5, 48"),
    "elements": edited(RADII, "r(3) = 48, r(1) = 1.5, r(2) = 1.5"),
    "amended": edited(RADII, "r = 3*1.5, r(3) = 48"),
    "section": edited(RADII, "r(1:3) = 1.5, 1.5, 48"),
    "stride": edited(RADII, "r(1:3:2) = 1.5, 48, r(2) = 1.5"),
    "fills_onward": edited(RADII, "r(1) = 1.5, 1.5, 48"),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_like_the_clean_deck(check, form):
    done = check(FORMS[form])
    assert settings(done.stdout) == RESOLVED
    assert done.stderr == ""


@pytest.mark.parametrize("typed, encoding, resolved", [
    ("'Bob''s \"wake\"'", "utf-8", "'Bob''s \"wake\"'"),
    ('"Bob\'s ""wake"""', "utf-8", "'Bob''s \"wake\"'"),
    ("'a/b ! c # d &end $'", "utf-8", "'a/b ! c # d &end $'"),
    ("'5 µm à Genève'", "latin-1", "'5 µm à Genève'"),
    ("'λ – “𝜑”'", "utf-16", "'λ – “𝜑”'"),
    ("'two \nlines'", "utf-8", "'two lines'"),
    ("run#2", "utf-8", "'run#2'"),
])
def test_title_keeps_its_text(check, typed, encoding, resolved):
    assert f"  title = {resolved}\n" in check(edited("'Wake'", typed).encode(encoding)).stdout


def test_locale_with_decimal_commas_changes_nothing(check, tmp_path):
    numbers = tmp_path / "numbers"
    numbers.write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\n'
                       "END LC_NUMERIC\n")
    run_tool("localedef", "--force", "-i", numbers, tmp_path / "comma")
    env = {"LOCPATH": str(tmp_path), "LC_ALL": "", "LANG": "C", "LC_NUMERIC": "comma"}
    if run_tool("locale", "decimal_point", env=env).stdout != ",\n":
        pytest.fail("needs the character maps, which Debian has in locales", pytrace=False)
    output = check(CLEAN, env=env).stdout
    assert settings(output) == RESOLVED
    assert scale(output, "total Debye length") == pytest.approx(8 / 65**0.5, rel=1e-5)


def test_numbers_keep_every_bit(check):
    radii = [0.1, 1 / 3, 2 / 3 * 1e-99, 1e23, 1 + 2**-52, 9007199254740993.0]
    output = check(edited(RADII, "r = " + ", ".join(map(repr, radii)))).stdout
    printed = re.search(r"  r = (.*?)\n  psi_min", output, re.DOTALL)[1]
    assert [float(word) for word in printed.split(",")] == radii


FORTRAN = """\
program decks
  implicit none
  character(40) :: title = '', output = '', fields(3) = '', units = '', name = '', model = ''
  character(40) :: kind = '', method = '', file = '', action
  real(8) :: speed = 0, charge = 0, omega_p = 0, v_th = 0, k_debye = 0, drift = 0, kappa = 0
  real(8) :: collision_rate = 0, r(3) = 0, psi_min = 0, psi_max = 0, x_min = 0, tolerance = 0
  integer :: npsi = 0, nx = 0
  namelist /run/ title, output, fields, units
  namelist /particle/ speed, charge
  namelist /species/ name, model, omega_p, v_th, k_debye, kappa, drift, collision_rate
  namelist /grid/ kind, r, psi_min, psi_max, npsi, x_min, nx, file
  namelist /solver/ method, tolerance
  call get_command_argument(1, action)
  if (action == 'write') then
    title = 'Wake'; output = 'wake.h5'; write (*, nml=run)
    speed = 32; charge = 0.5d0; write (*, nml=particle)
    name = 'ions'; model = 'maxwellian'; omega_p = 1; v_th = 1; write (*, nml=species)
    name = 'electrons'; model = 'static'; omega_p = 0; v_th = 0; k_debye = 0.125d0
    write (*, nml=species)
    kind = 'polar'; r = [1.5d0, 1.5d0, 48d0]; psi_max = 180; npsi = 2; write (*, nml=grid)
    method = 'romberg'; tolerance = 1d-3; write (*, nml=solver)
  else
    read (*, nml=run); read (*, nml=particle); read (*, nml=species); read (*, nml=species)
    read (*, nml=grid); read (*, nml=solver)
    print '(a)', trim(title), trim(fields(2)), trim(model), trim(method)
    print *, speed, charge, omega_p, k_debye, r, psi_max, npsi, tolerance
  end if
end program
"""


@pytest.fixture(scope="module")
def fortran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fortran")
    (folder / "decks.f90").write_text(FORTRAN)
    run_tool("gfortran", "decks.f90", "-o", "decks", cwd=folder, check=True)
    return folder / "decks"


def test_deck_that_gfortran_writes(check, fortran):
    deck = run_tool(fortran, "write", check=True).stdout
    assert "&PARTICLE" in deck and "wake.h5    " in deck
    assert settings(check(deck).stdout) == RESOLVED


def test_gfortran_reads_the_resolved_deck(check, fortran):
    output = check(CLEAN, "--set", "run.title=Bob's 1/3!", "--set", "run.fields=induced,electric",
                   "--set", f"particle.speed={1 / 3!r}", "--set", "grid.npsi=1e5").stdout
    *words, numbers = run_tool(fortran, "read", input=output, check=True).stdout.splitlines()
    assert words == ["Bob's 1/3!", "electric", "static", "romberg"]
    assert list(map(float, numbers.split())) == [
        1 / 3, 0.5, 1, 0.125, 1.5, 1.5, 48, 180, 100000, 1e-3]


def test_syntax_takes_any_namelist(etawake, tmp_path):
    (tmp_path / "other.nml").write_text(
        "&mesh cells(1:2, 3) = 2*4, on = .true., z = (1.0, -2), a%b(2)%c = 'x', gap = 1,,3 /\n"
        "&empty /\n")
    assert "2 groups" in etawake("check", "--syntax", "other.nml").stdout
    assert "unknown group &mesh" in etawake("check", "other.nml", status=2).stderr
