"""The modes of chains and monolayers, against sums written out here and a direct simulation."""

import functools
import pickle
import re

import converged
import crystal_tools as plain
import numpy as np
import pytest
from conftest import SOURCE
from matplotlib.figure import Figure
from pytest import approx
from python_tools import ew, run_python
from sample_tools import sample

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")

CORNER = 4 * np.pi / 3
# Long waves, the zone's inside, K, M, and some beyond the first zone.
WAVES = np.array([[0, 1e-3, 2e-3], [0, 0.05, -0.02], [0, 0.4, 0.3], [0, -1.1, 2], [0, CORNER, 0],
                  [0, 0, 2 * np.pi / np.sqrt(3)], [0, 7, -3], [0, 2 * np.pi + 0.1, 3.6]])
FRICTION = 0.03
STEP, STEPS = 0.05, 2500  # of the simulation
CUTOFF = 5.8  # between two rings of neighbours, so that none crosses it


def debye(length=1, **keys):
    return ew.Plasma(ew.Static(k_debye=1 / length)).wake(speed=0, **keys)


@functools.cache
def flowing(tolerance=1e-6, **keys):
    plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0.7), ew.Static(k_debye=1), **keys)
    return plasma.wake(speed=1, tolerance=tolerance)


@functools.cache
def layer():
    return flowing().monolayer(1, friction=FRICTION)


def neon(**keys):
    return ew.Plasma(ew.FieldDriven(density=2e14), ew.Static(density=2e14, temperature_ev=8),
                     units="si", gas="neon", pressure=60,
                     electric_field=220).wake(tolerance=1e-2, **keys)


# ---- The Yukawa limit ----

@pytest.mark.parametrize("kappa, tolerance", [(0.2, 1e-6), (1, 1e-3), (1, 1e-8), (4, 1e-6)])
def test_a_yukawa_layer_has_its_lattice_sums(kappa, tolerance):
    crystal = debye(1 / kappa, tolerance=tolerance).monolayer(1, trap_frequency=4, friction=0.1)
    sites = plain.layer_sites(1, 28 / kappa)
    expected = plain.matrices(sites, plain.yukawa_gradient(sites, 1 / kappa), WAVES, (4, 0, 0))
    modes = crystal.modes(WAVES[:, 1:])
    assert crystal.error < 29 * tolerance
    assert plain.matrices_of(modes, 0.1) == approx(expected, abs=crystal.error, rel=0)
    roots = np.sqrt(np.linalg.eigvalsh(expected) - 0.1**2 / 4 + 0j) - 0.05j
    assert (abs(modes.frequencies[:, :, None] - roots[:, None]).min(-1) <= modes.errors).all()
    assert (modes.errors[2:7] < 1e3 * tolerance).all()


def test_the_branches_are_named_for_their_motion_and_scale_with_the_units():
    crystal = debye(3, charge=-5).monolayer(2, trap_frequency=1.5, mass=50)
    sites, k = plain.layer_sites(2, 40), np.array([[0, 0, 0.9]])
    [matrix] = plain.matrices(sites, plain.yukawa_gradient(sites, 3) / 2, k, (1.5, 0, 0))
    modes = crystal.modes(k[0, 1:])
    assert crystal.unit_frequency == approx(0.25)
    for name, axis in ("longitudinal", 2), ("transverse", 1), ("vertical", 0):
        assert modes.branch(name) == approx(np.sqrt(matrix[axis, axis]), abs=1e-6)
        assert abs(modes.polarisations[modes.branches.index(name), axis]) == approx(1)
    assert crystal.modes([0, 0]).frequencies == approx([0, 0, 1.5], abs=1e-12)


@pytest.mark.parametrize("along_flow", [False, True])
def test_a_yukawa_chain_has_its_lattice_sums(along_flow):
    axis, trap = (0, (0, 3, 3)) if along_flow else (1, (3, 0, 4))
    crystal = debye(2).chain(1, trap_frequency=3, along_flow=along_flow,
                             side_trap_frequency=None if along_flow else 4)
    sites, k = plain.row_sites(1, 80, axis), np.array([0.01, -1, 2.5, np.pi, 9])
    expected = plain.matrices(sites, plain.yukawa_gradient(sites, 2),
                              np.outer(k, np.eye(3)[axis]), trap)
    squares = np.diagonal(expected, axis1=1, axis2=2)[:, [0, 1, 2] if along_flow else [1, 2, 0]]
    assert crystal.modes(k).frequencies**2 == approx(squares, abs=crystal.error, rel=0)


def test_a_yukawa_layer_buckles_at_the_corner_and_never_couples():
    sites = plain.layer_sites(1, 30)
    [matrix] = plain.matrices(sites, plain.yukawa_gradient(sites), np.array([[0, CORNER, 0]]))
    crystal, square = debye().monolayer(1), -matrix[0, 0].real
    found = crystal.threshold()
    assert (found.kind, found.mode_coupling, found.frictionless_coupling) == ("buckling", 0, 0)
    assert found.trap_frequency == found.buckling == approx(np.sqrt(square), abs=1e-6)
    assert found.wave_vector == approx((0, CORNER, 0), abs=1e-3)
    growth = crystal.replace(trap_frequency=2, friction=1).growth()
    assert (growth.kind, growth.frequency, growth.least_friction) == ("buckling", 0, np.inf)
    assert growth.rate == approx(np.sqrt(square - 4 + 0.25) - 0.5, abs=1e-6)


# ---- With a wake ----

def test_a_layer_with_a_wake_has_the_sum_over_its_sites():
    """The plain sum leaves out a tail, whose terms fall at least as 1/r^5 from its last ring."""
    sites = plain.layer_sites(1, 32)
    r, ring = np.unique(np.linalg.norm(sites, axis=1).round(11), return_inverse=True)
    along = sites / r[ring, None]
    turns = np.stack([np.eye(3)[[0] * len(sites)], along, np.cross([1, 0, 0], along)], axis=1)
    rings = flowing().field_gradient(0, r)
    gradients = np.swapaxes(turns, 1, 2) @ rings[ring] @ turns
    tail = 2 * abs(rings[-1]).max() * 2 * np.pi / np.sqrt(0.75) * r[-1]**2 / 3
    expected = plain.matrices(sites, gradients, WAVES, (3, 0, 0))
    assert tail < 1e-3 < 0.1 < abs(expected.imag).max()
    found = plain.matrices_of(layer().replace(trap_frequency=3).modes(WAVES[:, 1:]), FRICTION)
    assert found == approx(expected, abs=tail, rel=0)


def test_the_error_covers_the_sites_that_a_loose_tolerance_leaves_out():
    loose = flowing(1e-3).monolayer(1, trap_frequency=3, friction=0)
    tight = layer().replace(trap_frequency=3, friction=0)
    assert loose.reach < tight.reach / 4
    modes = [crystal.modes(WAVES[:, 1:]) for crystal in (loose, tight)]
    assert plain.matrices_of(modes[0], 0) == approx(plain.matrices_of(modes[1], 0), abs=loose.error)
    assert (abs(modes[0].frequencies - modes[1].frequencies) <= modes[0].errors).all()


def test_a_string_carries_waves_that_grow_one_way_unless_the_polarity_switches():
    sites, k = plain.row_sites(1.5, 40, 0), np.array([-1.2, -0.4, 0.4, 1.2])
    for switches in False, True:
        wake = flowing(1e-4, polarity_switching=switches)
        string = wake.chain(1.5, along_flow=True, trap_frequency=1)
        expected = plain.matrices(sites, wake.field_gradient(*sites.T), np.outer(k, [1, 0, 0]),
                                  (0, 1, 1))
        assert string.modes(k).frequencies**2 == approx(
            np.diagonal(expected, axis1=1, axis2=2), abs=string.error + 1e-4)
        assert (abs(expected.imag).max() < 1e-6) == switches
        growth = string.growth()
        if not switches:
            assert string.modes(growth.wave_vector[0]).frequencies.imag.max() == approx(growth.rate)
            assert string.threshold().trap_frequency == np.inf


def fastest_in_a_scan(crystal):
    """Over a fine mesh that knows nothing of the search."""
    if crystal.kind != "monolayer":
        k = np.linspace(-np.pi, np.pi, 4001)
    else:
        angle, size = np.meshgrid(np.linspace(0, np.pi / 6, 5), np.linspace(0, CORNER, 500))
        k = np.stack([size * np.cos(angle), size * np.sin(angle)], axis=-1)
    return crystal.modes(k / crystal.spacing).frequencies.imag.max()


def check_threshold(crystal, weakness=0.8):
    """Nothing grows above it, and something just below."""
    found = crystal.threshold()
    if found.trap_frequency == np.inf:
        rigid = crystal.replace(trap_frequency=1e3 * crystal.unit_frequency)
        assert fastest_in_a_scan(rigid) > 0
        assert rigid.growth().rate == approx(fastest_in_a_scan(rigid), rel=1e-2)
        return found
    above, below, weak = (crystal.replace(trap_frequency=share * found.trap_frequency)
                          for share in (1.001, 0.999, weakness))
    assert above.growth().kind is None and fastest_in_a_scan(above) < 1e-9
    assert below.growth().kind == found.kind
    assert weak.growth().rate >= fastest_in_a_scan(weak) - 1e-5 * crystal.unit_frequency
    k = np.array(found.wave_vector)[{"monolayer": [1, 2], "chain": 1, "string": 0}[crystal.kind]]
    marginal = crystal.replace(trap_frequency=found.trap_frequency).modes(k).frequencies
    assert abs(marginal - found.frequency).min() < 1e-4 * crystal.unit_frequency
    return found


@pytest.mark.parametrize("dice", sample("thresholds", 3, 80), ids=lambda dice: "")
def test_the_threshold_parts_growth_from_none(dice):
    wake = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=dice.spread(0.4, 2)),
                     ew.Static(k_debye=dice.spread(0.3, 1.5))).wake(dice.spread(0.3, 3),
                                                                    tolerance=1e-5)
    crystal = dice.pick(wake.monolayer, functools.partial(wake.chain, side_trap_frequency=1e3))(
        dice.spread(0.2, 3) * wake.scales.screening_length)
    friction = dice.pick(0, dice.spread(1e-3, 1)) * crystal.unit_frequency
    check_threshold(crystal.replace(friction=friction), 0.7 + 0.3 * dice.random())


def test_a_string_in_a_gas_has_a_threshold_and_grains_that_attract_have_none():
    string = flowing(1e-4).chain(1.5, along_flow=True, friction=0.5)
    found = check_threshold(string)
    assert found.kind == "mode coupling" and found.buckling < found.trap_frequency < np.inf
    switched = flowing(1e-4, polarity_switching=True).chain(3, along_flow=True)
    assert check_threshold(switched).kind == "rearranging"


def test_the_least_friction_stops_the_growth():
    crystal = layer().replace(trap_frequency=0.95 * layer().threshold().trap_frequency)
    least = crystal.growth().least_friction
    assert fastest_in_a_scan(crystal.replace(friction=0.99 * least)) > 0
    assert crystal.replace(friction=1.001 * least).growth().kind is None
    assert fastest_in_a_scan(crystal.replace(friction=1.001 * least)) <= 0


def test_a_ring_that_a_scan_would_miss_is_found():
    """A slow flow couples the modes so weakly that the ring is some 1e-3 of its radius wide."""
    wake = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1)).wake(speed=0.005, tolerance=1e-7)
    crystal = wake.monolayer(1, trap_frequency=3.2)
    growth = crystal.growth()
    k = np.outer(np.linspace(0.999, 1.001, 401), growth.wave_vector[1:])
    rates = crystal.modes(k).frequencies.imag.max(axis=1)
    assert growth.kind == "mode coupling" and rates.max() == approx(growth.rate, rel=1e-3)
    assert rates[0] == rates[-1] == 0


def simulate(table, sites, box, trap):
    """The vertical speeds at each step, from small random offsets, by leapfrog."""
    places = sites + 1e-4 * np.random.default_rng(1).normal(size=sites.shape)
    speeds, history = np.zeros_like(sites), []
    for _ in range(STEPS):
        push = table.forces(places, box=box, cutoff=CUTOFF) - [trap**2, 0, 0] * places
        push -= push.mean(axis=0)  # the wakes' steady pull, which only shifts the trap
        speeds = (speeds * (1 - FRICTION * STEP / 2) + STEP * push) / (1 + FRICTION * STEP / 2)
        places = places + STEP * speeds
        history.append(speeds[:, 0])
    return np.array(history)


def late_rate(amplitudes):
    """From their mean squares in the last two fifths of the time."""
    squares = np.reshape(abs(amplitudes)**2, (5, -1)).mean(axis=1)
    return np.log(squares[-1] / squares[-2]) / (2 * STEP * STEPS / 5)


def test_a_simulated_layer_grows_below_the_threshold_and_not_above():
    columns, rows = 12, 14
    sites = np.stack(np.mgrid[:columns, :rows], axis=-1).reshape(-1, 2) @ plain.ROWS
    box = (0, columns, rows * np.sqrt(0.75))
    table, found = flowing().force_table(7), layer().threshold()
    assert found.kind == "mode coupling" and found.buckling < 0.8 * found.trap_frequency
    with pytest.warns(ew.EtawakeWarning, match="beyond the cutoff"):
        table.forces(sites, box=box, cutoff=CUTOFF)
    below, above = (simulate(table, sites, box, share * found.trap_frequency)
                    for share in (0.98, 1.01))
    assert late_rate(below) > 0
    assert late_rate(above) == approx(-FRICTION / 2, rel=0.05)

    # Several of the waves that fit in the box grow. The fastest does so at its own rate.
    k = np.stack(np.mgrid[:2 * columns, :rows], axis=-1).reshape(-1, 2) * 2 * np.pi / box[1:]
    modes = layer().replace(trap_frequency=0.98 * found.trap_frequency).modes(k)
    rates = modes.frequencies.imag.max(axis=1)
    wave = np.exp(-1j * sites @ modes.wave_vectors[rates.argmax()])
    assert late_rate(below @ wave) == approx(rates.max(), rel=0.03)


# ---- In a gas ----

def test_the_gas_gives_epsteins_rate_and_the_wakes_warnings_stay():
    with pytest.warns(ew.EtawakeWarning) as told:
        wake = neon(radius=1.3e-6)
    chain = wake.chain(1e-4, mass_density=1510, trap_frequency=3000)
    assert chain.friction == approx(138.7, abs=0.05)
    assert chain.mass == approx(1510 * 4 / 3 * np.pi * 1.3e-6**3)
    assert chain.unit_frequency**2 == approx(wake.charge**2 * 2.307077e-28 / chain.mass / 1e-12)
    assert chain.modes(0).branch("vertical") == approx(
        np.sqrt(3000**2 - chain.friction**2 / 4) - 0.5j * chain.friction)
    assert wake.chain(1e-4, mass=chain.mass, epstein_factor=1.44).friction == approx(
        1.44 * 138.7, abs=0.1)
    assert {kind for kind, _ in chain.warnings} == {each.message.kind for each in told}
    assert chain.modes(0).warnings == chain.warnings


def test_a_density_in_grams_is_doubted_and_the_advice_gives_the_mass():
    with pytest.warns(ew.EtawakeWarning):
        wake = neon(radius=1.3e-6)
    with pytest.warns(ew.EtawakeWarning, match="if you meant g/cm\\^3, write 1510$"):
        light = wake.chain(1e-4, mass_density=1.51)
    heavy = wake.chain(1e-4, mass_density=1510)
    assert heavy.mass == approx(1000 * light.mass, rel=1e-12, abs=0)
    assert {*dict(light.warnings)} - {*dict(heavy.warnings)} == {"light_grain"}


def test_a_gas_without_a_radius_needs_the_friction_outright():
    wake = neon(speed=0, charge=-1)
    with pytest.raises(ew.InputError, match="give the particle a radius, or give the friction"):
        wake.chain(1e-4, mass=1e-14)
    assert wake.chain(1e-4, mass=1e-14, friction=0).friction == 0


def test_the_example_finds_coupling_above_buckling_and_draws_it(tmp_path):
    done = run_python((SOURCE / "docs/examples/monolayer.py").read_text(), cwd=tmp_path)
    damped, free, buckling = map(float, re.findall(r"([\d.]+) Hz\n", done.stdout))
    assert buckling < 22 < damped < free and "mode coupling grows" in done.stdout
    assert (tmp_path / "monolayer.png").stat().st_size > 10_000
    assert f"below {damped} Hz" in " ".join((SOURCE / "docs/dust.md").read_text().split())


# ---- Doubts and faults ----

def test_sums_that_reach_their_limit_say_so():
    wake = ew.Plasma(ew.Static(k_debye=1e-3)).wake(speed=0, tolerance=1e-8)
    with pytest.warns(ew.EtawakeWarning, match="reached their largest distance") as told:
        crystal = wake.monolayer(0.5)
    assert [kind for kind, _ in crystal.warnings] == [told[0].message.kind] == ["lattice_sums"]
    assert wake.monolayer(0.5).warnings == crystal.warnings


@pytest.mark.parametrize("make, error, words", [
    (lambda: debye().monolayer(-1), ew.InputError, "spacing is -1"),
    (lambda: debye().monolayer(np.nan), ew.InputError, "spacing is nan"),
    (lambda: debye().monolayer(500), ew.InputError, "screening lengths"),
    (lambda: debye().monolayer(40), ew.UnsupportedError, "too loose for forces this weak"),
    (lambda: debye().chain(1, mass=0), ew.InputError, "mass is 0"),
    (lambda: debye().chain(1, mass_density=1510), ew.InputError, "and a grain with a radius"),
    (lambda: debye().chain(1, mass=1, mass_density=1), ew.InputError, "either"),
    (lambda: debye().chain(1, epstein_factor=2), ew.InputError, "from 1"),
    (lambda: debye().chain(1, epstein_factor=1.2), ew.InputError, "needs a neutral gas"),
    (lambda: debye().chain(1, epstein_factor=1.2, friction=1), ew.InputError, "either"),
    (lambda: debye().chain(1, friction=-1), ew.InputError, "friction is -1"),
    (lambda: debye().chain(1, trap_frequency=np.inf), ew.InputError, "frequency is inf"),
    (lambda: debye().chain(1, side_trap_frequency=0), ew.InputError, "side_trap_frequency is 0"),
    (lambda: debye().chain(1).modes(), ew.InputError, "give trap_frequency"),
    (lambda: debye().chain(1, trap_frequency=1).modes(np.nan), ew.InputError, "finite"),
    (lambda: debye().chain(1, trap_frequency=1).modes(1).branch("x"), ew.InputError, "no branch"),
    (lambda: layer().replace(trap_frequency=1).modes([1, 2, 3]), ew.InputError, "k_y and k_z"),
    (lambda: layer().replace(side_trap_frequency=1), ew.InputError, "only a chain"),
    (lambda: neon(speed=0, charge=-1).chain(1e-4), ew.InputError, "needs its grains' mass"),
    (lambda: debye(sigma_x=1, sigma_perp=1).chain(1), ew.UnsupportedError, "bunch"),
    (lambda: ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, drift_y=1)).wake(1).monolayer(1),
     ew.UnsupportedError, "symmetric about x"),
    (lambda: ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0)).wake(1).chain(1, along_flow=True),
     ew.UnsupportedError, "zero temperature"),
    (lambda: ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1e-3)).wake(1).chain(3, along_flow=True),
     ew.UnsupportedError, "gradient accurately|do not converge"),
    (lambda: flowing().point_wake(spacing=1, x=(0, 1), across=(1, 2)), ew.InputError, "own region"),
    (lambda: flowing().point_wake(spacing=np.inf), ew.InputError, "spacing is inf"),
    (lambda: flowing().point_wake(monolayer=0.5), TypeError, "spacing=")])
def test_bad_input_is_named(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_a_pickled_crystal_keeps_its_trap():
    crystal = debye().chain(1, mass=2, trap_frequency=3).replace(friction=0.5)
    again = pickle.loads(pickle.dumps(crystal))
    assert (again.modes().frequencies == crystal.modes().frequencies).all()


# ---- Figures ----

def test_the_figure_shows_each_branch_and_shades_what_grows():
    crystal = layer().replace(trap_frequency=0.9 * layer().threshold().trap_frequency)
    upper, lower = crystal.plot(Figure().subplots(2))
    modes = crystal.modes()
    assert [line.get_label() for line in upper.lines] == list(modes.branches)
    assert np.array([line.get_ydata() for line in upper.lines]).T == approx(modes.frequencies.real)
    assert lower.lines[0].get_ydata() == approx(modes.branch("longitudinal").imag)
    assert [label.get_text() for label in lower.get_xticklabels()] == list("ΓKMΓ")
    assert "growing" in upper.get_legend_handles_labels()[1]
    assert modes.wave_vectors[modes.corners[1][1]] == approx([0, CORNER, 0])


def test_a_figure_of_chosen_wavenumbers_and_its_refusals(tmp_path):
    chain = debye().chain(1, trap_frequency=3)
    axes = ew.plot(chain.modes([0.5, 1, 2]), Figure().subplots())
    assert list(axes.lines[0].get_xdata()) == [0.5, 1, 2]
    for modes, options, words in ((chain.modes(1), {}, "along a path"),
                                  (chain.modes(), {"limit": 1}, "limit is not for"),
                                  ([chain.modes()] * 2, {}, "one crystal"),
                                  (chain.modes(), {"output": tmp_path / "a.gif"}, "film")):
        with pytest.raises(ew.InputError, match=words):
            ew.plot(modes, **options)


# ---- The point-wake fit ----

@pytest.mark.parametrize("share", [0.5, None])
def test_a_monolayers_point_wake_has_its_forces_and_its_threshold(share):
    wake, length = flowing(), flowing().scales.screening_length
    spacing = (share or 1) * length
    fit = wake.point_wake(spacing=spacing) if share else wake.point_wake(monolayer=True)
    assert fit.across_min < spacing < fit.across_max and fit.x_min < 0 < fit.x_max
    near = plain.layer_sites(spacing, 2.1)
    true = wake.field(*near.T)
    ours, usual = (abs(plain.point_wake(plain.yukawa_field, each, near) - true).max()
                   / abs(true).max() for each in (fit, wake.point_wake()))
    assert ours < 0.03 and ours < usual / 2

    # The model's own threshold, on the ray where the true one lies.
    found = wake.monolayer(spacing).threshold()
    sites = plain.layer_sites(spacing, 25)
    k = np.outer(np.linspace(0.5, 1.1, 241), found.wave_vector)
    matrix = plain.matrices(sites, plain.point_wake(plain.yukawa_gradient, fit, sites), k)
    limit = converged.sign_change(
        lambda trap: plain.growth_rates(matrix + np.diag([trap**2, 0, 0]), 0).max() - 1e-5,
        0.95 * found.trap_frequency, 1.2 * found.trap_frequency, rtol=1e-4)
    assert limit == approx(found.trap_frequency, rel=0.03)
