"""Every example in the manual runs, prints what the page quotes, and draws what it shows."""

import re

import h5py
import numpy as np
import pytest
from conftest import BUILD, SOURCE, need, slow
from install_tools import Installation
from manual_tools import check_links, manual
from python_tools import ew

# A reader may follow these with no checkout at hand.
WITHOUT_CHECKOUT = ["tutorial", "paper", "scan", "dust", "stopping", "magnetised", "measured",
                    "commands", "library", "python", "dynamics"]
WITH_EXAMPLES = [page for page in manual.PAGES
                 if any(block.is_run and not block.is_measurement
                        for block in manual.blocks_of(page))]


def follow(page, folder, environment):
    for tool in "cc", "gfortran", "pkg-config":
        need(tool)
    printed = manual.follow(page, folder, environment)
    assert [quote for quote in manual.quotes_of(page)
            if not any(quote in line for line in printed)] == []
    for picture in manual.pictures_of(page):
        assert (folder / picture).read_bytes().startswith(b"\x89PNG")


def follow_in_checkout(page, folder):
    manual.lay_out_checkout(folder, BUILD)
    follow(page, folder, manual.build_environment(BUILD))


@pytest.fixture(name="installed", scope="module")
def installed_fixture(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("installed"))


@slow
@pytest.mark.parametrize("name", WITHOUT_CHECKOUT)
def test_with_an_installed_copy(name, installed, tmp_path):
    follow(installed.find(f"{name}.md"), tmp_path, {
        **installed.env, "PATH": f"{installed.find('bin/etawake').parent}:{installed.env['PATH']}",
        "PYTHONPATH": str(installed.find("_library.txt").parents[1])})


def test_the_installed_pages_keep_their_links(installed):
    check_links(list(installed.find("tutorial.md").parent.glob("*.md")))


@pytest.mark.parametrize("page", [
    page for page in WITH_EXAMPLES if page.stem in ("tutorial", "library")
    or page.stem not in (*WITHOUT_CHECKOUT, "validity")], ids=lambda page: page.stem)
def test_in_a_checkout(page, tmp_path):
    follow_in_checkout(page, tmp_path)


def test_the_comparisons_quote_what_their_decks_give(tmp_path):
    page = SOURCE / "docs/validity.md"
    follow_in_checkout(page, tmp_path)
    with h5py.File(tmp_path / "coptic.h5") as table:
        for x, phi in zip(table["first_maximum_x"], table["first_maximum_phi"]):
            assert f"| {phi:.3f} at {-x:.2f} |" in page.read_text("utf-8")
    forces = []
    for case in sorted(tmp_path.glob("opendust.case-*.h5")):
        with h5py.File(case) as result:
            forces.append(f"{40939 * 1.602176634e-7 * result['e_y'][0, 0]:.3f}")
    assert f"| etawake, pN | {' | '.join(forces)} |\n" in page.read_text("utf-8")


def ions(**keys):
    return ew.Maxwellian(omega_p=1, v_th=1, **keys)


SPEEDS = np.linspace(0, 8, 41)
PLASMAS = {
    "Maxwellian, kappa or Lorentzian": ([ew.Kappa(omega_p=1, v_th=1, kappa=3)], {}),
    "a measured distribution": ([ew.Tabulated(v=SPEEDS, f=np.exp(-SPEEDS**2 / 2), omega_p=1)], {}),
    "ions that collide with a gas": ([ions(collision_rate=0.5)], {}),
    "a magnetic field along the flow": ([ions(omega_c=1, collision_rate=0.5)], {}),
    "degenerate electrons": ([ew.Fermi(omega_p=1, v_fermi=2, k_fermi=2, theta=1)], {}),
    "a magnetic field across the flow": ([ions(omega_c=1, collision_rate=0.5)], {"angle": 90}),
    "streams that cross": ([ions(drift_y=0.3), ions(drift_z=0.3)], {}),
    "your own response function": ([ew.Custom(lambda u, speed: -1 / (u * speed + 1j)**2)], {}),
}
RESULTS = {
    "potential and field": lambda wake: wake().field(-1, 1),
    "charge density": lambda wake: wake().charge_density(-1, 1),
    "wake of a bunch": lambda wake: wake(sigma_x=1, sigma_perp=1).phi(-1, 1),
    "drag": lambda wake: wake(k_max=5).drag().force,
    "table of forces": lambda wake: wake().force_table(1).pair([0.3, 0.4, 0]),
    "crystal's modes": lambda wake: wake().chain(0.5, trap_frequency=9).modes(1).frequencies,
}


@pytest.mark.filterwarnings("ignore::etawake.errors.EtawakeWarning")
@pytest.mark.parametrize("row", PLASMAS)
def test_the_readme_says_what_each_plasma_gives(row):
    text = (SOURCE / "README.md").read_text("utf-8")
    [heading, cells] = [re.search(rf"^\| {name} \| (.*) \|$", text, re.M)[1].split(" | ")
                        for name in ("plasma", row)]
    species, background = PLASMAS[row]
    plasma = ew.Plasma(*species, ew.Static(k_debye=1), **background)

    def wake(**keys):
        return plasma.wake(speed=0.5, tolerance=1e-2, **keys)

    assert heading == list(RESULTS)
    for result, cell in zip(RESULTS.values(), cells):
        if cell == "no":
            with pytest.raises((ew.InputError, ew.UnsupportedError)):
                result(wake)
        else:
            assert np.isfinite(result(wake)).all()
