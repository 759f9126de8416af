"""How well tables are fitted, and how honestly. Tables of formulas are set against the built-in
models, and others against the values in tests/reference/tables."""

import functools
import re

import converged
import numpy as np
import pytest
from conftest import REFERENCE
from pytest import approx
from python_tools import ew
from sample_tools import sample
from scipy.special import wofz

X = np.array([-14.0, -8, -3, -0.3, 0, 4])
Y = np.array([2.0, 0, 0.5, 0.3, 2, 0])
pytestmark = pytest.mark.filterwarnings("ignore:.*(the table is|f rises from 0)")

WARNINGS = {"cut_table", "coarse_table", "noisy_table", "weighted_table"}


def bell(v, v_th=1.0):
    return np.exp(-v**2 / (2 * v_th**2)) / (np.sqrt(2 * np.pi) * v_th)


def kinds(**table):
    across = {"v_th_perp": 1} if "v_x" in table and "v_perp" not in table else {}
    return set(ew.Tabulated(omega_p=1, **table, **across).fit.warnings)


def solved(*species, speed=0.0):
    wake = ew.Plasma(*species).wake(speed, tolerance=1e-7)
    return wake, wake.phi_ratio


def histogram(particles, step):
    edges = np.arange(particles.min() - 1, particles.max() + 1, step)
    return {"v_x": edges[1:] - step / 2, "f": np.histogram(particles, edges)[0], "v_th_perp": 1}


@pytest.mark.parametrize("method", ["romberg", "spectral"])
@pytest.mark.parametrize("name, bound", [
    ("druyvesteyn", 1e-6), ("slowing_down", 1e-6), ("exchange", 1e-6), ("loss_cone", 1e-4),
    ("heated", 1e-4), ("counts", 3e-3)])
def test_the_reference_tables_are_met(name, bound, method):
    deck = REFERENCE / "tables" / f"table_{name}.nml"
    result = ew.load_deck(deck, {"solver.method": method}).solve()
    expected = np.genfromtxt(deck.with_suffix(".csv"), delimiter=",", names=True)["phi_ratio"]
    error = abs(result.phi_ratio - expected).max()
    assert error < bound and error < 5 * result.fit_effect + 1e-6 and result.fit_effect < 3 * bound
    assert not result.fits[0].warnings


def draw_axis(dice, low, high, count):
    """Even, jittered, or with steps that grow away from 0."""
    places = np.linspace(0, 1, count)
    kind = dice.pick("even", "jittered", "stretched")
    if kind == "jittered":
        places[1:-1] += [(dice.random() - 0.5) * 0.8 / count for _ in range(count - 2)]
    if kind == "stretched":
        ends = np.arcsinh([low / 2, high / 2])
        return 2 * np.sinh(ends[0] + places * (ends[1] - ends[0]))
    return low + places * (high - low)


def draw_table(dice, layout):
    """The columns of a core with a warmer part, which may drift, and the same as species."""
    share, v_th = dice.pick(0, dice.spread(0.01, 0.5)), dice.spread(1.2, 3)
    drift = 0 if layout == "v" else (2 * dice.random() - 1) * v_th
    across = 1 if layout == "v" else dice.spread(0.6, 1.7)
    parts = [(1 - share, 0, 1), (share, drift, v_th)][:2 if share else 1]
    reach = dice.pick(7.5, 7.5, 2.5 + 4 * dice.random()) * parts[-1][2]
    count = int(reach / dice.spread(0.15 if layout == "two" else 0.01, 0.3))
    first = draw_axis(dice, 0, reach, count) if layout == "v" else draw_axis(
        dice, min(drift, 0) - reach, max(drift, 0) + reach, 2 * count)
    if layout == "v":
        table = {"v": first, "f": sum(n * bell(first, s) / s**2 for n, _, s in parts)}
    elif layout == "v_x":
        table = {"v_x": first, "f": sum(n * bell(first - m, s) for n, m, s in parts)}
    else:
        v_x, v_perp = map(np.ravel, np.meshgrid(first, across * draw_axis(dice, 0, reach, count)))
        table = {"v_x": v_x, "v_perp": v_perp,
                 "f": sum(n * bell(v_x - m, s) * bell(v_perp, across * s) / s for n, m, s in parts)}
    species = [{"omega_p": np.sqrt(n), "drift": m, "v_th": s,
                "v_th_perp": across * (1 if layout == "v_x" else s)} for n, m, s in parts]
    keys = {"v_th_perp": across} if layout == "v_x" else {}
    return table, keys, species, reach >= 7.5 * parts[-1][2]


def add_noise(dice, f):
    """Returns whether it did."""
    rng = np.random.default_rng(int(dice.random() * 1e9))
    kind, level = dice.pick(None, None, "counts", "added", "relative"), dice.spread(1e-4, 0.05)
    if kind == "counts":
        f[:] = rng.poisson(f / f.max() / level**2)
    elif kind:
        f += level * (f.max() if kind == "added" else f) * rng.normal(size=f.size)
    return kind is not None


@pytest.mark.parametrize("layout, dice", [
    (layout, dice) for layout, short, long in [("v", 15, 300), ("v_x", 15, 300), ("two", 5, 100)]
    for dice in sample(f"table {layout}", short, long)])
def test_a_drawn_table_is_as_right_as_it_claims(layout, dice):
    table, keys, species, is_whole = draw_table(dice, layout)
    is_noisy = add_noise(dice, table["f"])
    unit, speed = dice.spread(1e-6, 1e6), dice.spread(0.3, 5)
    order = np.argsort([dice.random() for _ in table["f"]])
    table = {name: column[order] * (dice.spread(1e-20, 1e20) if name == "f" else unit)
             for name, column in table.items()}
    electrons = ew.Static(k_debye=0.3 / unit)
    ions = ew.Tabulated(omega_p=1, **table, **{key: unit * value for key, value in keys.items()})
    wake, found = solved(ions, electrons, speed=speed * unit)
    _, expected = solved(*(ew.Maxwellian(**{key: value * (1 if key == "omega_p" else unit)
                                            for key, value in own.items()}) for own in species),
                         electrons, speed=speed * unit)
    error = abs(found(unit * X, unit * Y) - expected(unit * X, unit * Y)).max()
    if is_whole and not is_noisy:
        assert error < (1e-4 if layout == "two" else 1e-6) and not wake.fits[0].warnings
    else:
        assert error < 10 * wake.fit_effect + 1e-4
        assert error < 0.03 or WARNINGS & set(wake.fits[0].warnings)


@pytest.mark.parametrize("kappa", [2, 4, 20])
@pytest.mark.parametrize("speeds", [np.geomspace(0.01, 3000, 500), np.arange(0, 300, 0.05)],
                         ids=["logarithmic", "even"])
def test_a_kappa_table_gives_the_built_in_wake(kappa, speeds):
    f = (1 + speeds**2 / (2 * kappa - 3))**(-kappa - 1)
    _, found = solved(ew.Tabulated(v=speeds, f=f, omega_p=1), speed=2)
    _, expected = solved(ew.Kappa(omega_p=1, v_th=1, kappa=kappa), speed=2)
    assert found(X, Y) == approx(expected(X, Y), abs=1e-6)


def test_the_longest_table_is_as_good():
    v_x = np.linspace(-8, 8, 100000)
    _, found = solved(ew.Tabulated(v_x=v_x, f=bell(v_x), v_th_perp=1, omega_p=1), speed=2)
    _, expected = solved(ew.Maxwellian(omega_p=1, v_th=1), speed=2)
    assert found(X, Y) == approx(expected(X, Y), abs=1e-6)


def test_the_fit_has_the_moments_of_its_table():
    v_x, v_perp = np.linspace(-12, 18, 61), np.linspace(0, 4, 33)
    f = 5 * np.outer(bell(v_x - 3, 2), bell(v_perp, 0.5) * bell(0, 0.5))
    for values in {"f": f}, {"dn": 2 * np.pi * v_perp * f}:
        fit = ew.Tabulated(v_x=v_x, v_perp=v_perp, omega_p=1, **values).fit
        assert [fit.density, fit.drift, fit.v_th, fit.v_th_perp] == approx([5, 3, 2, 0.5], rel=1e-3)
        assert fit.values == approx(fit.columns[next(iter(values))], abs=1e-5)
    v = np.linspace(0, 24, 97)
    f = 5 * bell(v, 3) * bell(0, 3)**2
    for table in ({"v": v, "f": f}, {"v": v, "dn": 4 * np.pi * v**2 * f},
                  {"energy": v**2 / 2, "dn": 4 * np.pi * v * f}):
        fit = ew.Tabulated(omega_p=1, **table).fit
        assert [fit.density, fit.drift, fit.v_th, fit.v_th_perp] == approx([5, 0, 3, 3], rel=1e-6)
        assert fit.values == approx(list(table.values())[1], abs=1e-7)


@pytest.mark.parametrize("apart, is_stable", [(1.30, True), (1.315, False)])
def test_two_streams_in_a_table_turn_unstable_where_re_w_vanishes(apart, is_stable):
    """That is at 1.3069 thermal speeds."""
    v_x = np.linspace(-9, 9, 181)
    streams = ew.Tabulated(v_x=v_x, f=bell(v_x - apart) + bell(v_x + apart), v_th_perp=1, omega_p=1)
    if is_stable:
        assert np.isfinite(solved(streams, speed=3)[1](X, Y)).all()
    else:
        with pytest.raises(ew.UnstableError):
            solved(streams, speed=3)


def refusal(*species):
    with pytest.raises(ew.UnstableError) as caught:
        solved(*species)
    return str(caught.value)


@pytest.mark.parametrize("share", [0.05, 1e-5])
@pytest.mark.parametrize("axes", [1, 2])
def test_a_bump_on_the_tail_is_refused_with_its_wave(share, axes):
    v_x, v_perp = np.linspace(-8, 14, 111), np.linspace(0, 7, 29)
    f = (1 - share) * bell(v_x) + share * bell(v_x - 7)
    table = {"f": f, "v_th_perp": 1} if axes == 1 else {
        "v_perp": v_perp, "f": np.outer(f, bell(v_perp))}
    found = refusal(ew.Tabulated(v_x=v_x, omega_p=1, **table))
    expected = refusal(ew.Maxwellian(omega_p=np.sqrt(1 - share), v_th=1),
                       ew.Maxwellian(omega_p=np.sqrt(share), v_th=1, drift=7))
    assert growth(found) == approx(growth(expected), rel=0.02)


def growth(message):
    numbers = re.findall(r"\d[\d.]*(?:e-?\d+)?", message.split("unstable")[1])
    return [float(number) for number in numbers[:2]]


@functools.lru_cache(maxsize=None)
def ring_rate():
    """Across x, the ring is a row of Maxwellians with the drifts 7 cos(angle)."""
    drifts = 7 * np.cos(np.linspace(0, np.pi, 65)[1::2])

    def response(speed, v_th):
        zeta = speed / (np.sqrt(2) * v_th)
        return (1 + 1j * np.sqrt(np.pi) * zeta * wofz(zeta)) / v_th**2

    def rate(k):
        def parts(pair):
            speed = complex(*pair)
            value = k**2 + response(speed - drifts, 1).mean() + response(speed, 0.3)
            return np.array([value.real, value.imag])

        return k * converged.roots(parts, [4.3, 0.85], 1e-10)[1]

    return max(map(rate, np.linspace(0.14, 0.2, 7)))


def tilted(v_th):
    """Next to isotropic, but it leaves a plasma no symmetry."""
    return ew.Maxwellian(omega_p=1, v_th=v_th, v_th_perp=1.01 * v_th, axis=(1, 1, 1))


@pytest.mark.parametrize("scale", [1, 1.74])
@pytest.mark.parametrize("core", [ew.Maxwellian(omega_p=1, v_th=0.3), tilted(0.3)],
                         ids=["symmetric", "oblique"])
def test_a_ring_round_a_cold_core_is_unstable_across_x(core, scale):
    """Nothing drifts. The scale changes the rounding, which may put the one peak a hair off 0."""
    v_x, v_perp = np.linspace(-7, 7, 57), np.linspace(0, 14, 71)
    ring = ew.Tabulated(v_x=v_x, v_perp=v_perp, f=scale * np.outer(bell(v_x), bell(v_perp - 7)),
                        omega_p=1)
    assert growth(refusal(ring, core))[0] == approx(ring_rate(), rel=0.02)


@pytest.mark.parametrize("dice", sample("histograms", 12, 400))
def test_noise_is_no_instability_and_a_bump_in_it_is_one(dice):
    rng = np.random.default_rng(int(dice.random() * 1e9))
    count, step = int(dice.spread(300, 3e5)), dice.spread(0.02, 0.5)
    particles = rng.normal(size=count) - rng.exponential(dice.spread(0.1, 5), count)
    table = histogram(particles, step)
    if dice.chance(0.3):  # as a code that shares each particle among cells
        table["f"] = np.convolve(table["f"], [1, 2, 1], "same")
    assert np.isfinite(solved(ew.Tabulated(omega_p=1, **table))[1](X, Y)).all()
    beam = rng.normal(8, 1, max(count // 20, 600))
    refusal(ew.Tabulated(omega_p=1, **histogram(np.r_[particles, beam], step)))


@pytest.mark.parametrize("dice", sample("histograms of two axes", 3, 60))
def test_a_histogram_of_two_axes_is_stable_and_near_its_wake(dice):
    rng = np.random.default_rng(int(dice.random() * 1e9))
    count, step = int(dice.spread(1e4, 5e5)), dice.spread(0.1, 0.4)
    edges = [np.arange(-6, 6, step), np.arange(0, 6, step)]
    along, *across = rng.normal(size=(3, count))
    counts = np.histogram2d(along, np.hypot(*across), edges)[0]
    v_x, v_perp = (own[1:] - step / 2 for own in edges)
    _, found = solved(ew.Tabulated(v_x=v_x, v_perp=v_perp, dn=counts, omega_p=1), speed=2)
    _, expected = solved(ew.Maxwellian(omega_p=1, v_th=np.sqrt(1 + step**2 / 12)), speed=2)
    assert found(X, Y) == approx(expected(X, Y), abs=10 / np.sqrt(count))


@pytest.mark.parametrize("dice", sample("added noise on two axes", 3, 60))
def test_noise_in_the_empty_part_of_two_axes_adds_no_particles(dice):
    rng = np.random.default_rng(int(dice.random() * 1e9))
    v_x, v_perp, level = np.linspace(-7, 8, 61), np.linspace(0, 7.5, 31), dice.spread(1e-4, 0.01)
    f = np.outer(bell(v_x), bell(v_perp))
    f += level * f.max() * rng.normal(size=f.shape)
    _, found = solved(ew.Tabulated(v_x=v_x, v_perp=v_perp, f=f, omega_p=1), speed=2)
    _, expected = solved(ew.Maxwellian(omega_p=1, v_th=1), speed=2)
    assert found(X, Y) == approx(expected(X, Y), abs=0.005 + 2 * level)


def test_a_boltzmann_solvers_even_cells_of_energy_are_not_cut_off_at_zero():
    energy = 0.25 * (np.arange(100) + 0.5)
    assert not kinds(energy=energy, f=np.exp(-energy))


def test_each_fault_of_a_table_draws_its_own_warning():
    v, v_x, rng = np.linspace(0, 7, 71), np.linspace(-7, 7, 141), np.random.default_rng(1)
    assert kinds(v=v, f=bell(v)) == kinds(v_x=v_x, f=bell(v_x)) == set()
    assert kinds(v=v[:28], f=bell(v[:28])) == kinds(v_x=v_x[:90], f=bell(v_x[:90])) == {"cut_table"}
    assert kinds(v=v[12:], f=bell(v[12:])) == {"cut_table"}
    assert kinds(v_x=v_x, v_perp=v[:25], f=np.outer(bell(v_x), bell(v[:25]))) == {"cut_table"}
    assert kinds(v=v[::12], f=bell(v[::12])) == {"coarse_table"}
    assert kinds(v_x=v_x[::14], f=bell(v_x[::14] - 0.3)) == {"coarse_table"}
    assert kinds(v_x=v_x, f=rng.poisson(100 * bell(v_x))) == {"noisy_table"}
    assert kinds(v=v, f=bell(v) * (1 + 0.2 * rng.normal(size=v.size))) == {"noisy_table"}
    assert kinds(v=v, f=v**2 * bell(v)) == {"weighted_table"}
    assert kinds(energy=v**2 / 2, f=v * bell(v)) == {"weighted_table"}
    assert "weighted_table" in kinds(v_x=v_x[::2], v_perp=v[::2],
                                     f=np.outer(bell(v_x[::2]), v[::2] * bell(v[::2])))
