import pytest
from pytest import approx

import strutlab
from random_columns import TOLERANCES, check, column_of, loads, plastic_capacity

STEEL = {"modulus": 210_000, "proof_stress": 355, "metal": "carbon_steel"}
BEAM = STEEL | {"shape": "i", "width": 100, "depth": 200, "flange_thickness": 8.5, "web_thickness": 5.6}
PLASTIC_MOMENT = 355 * (100 * 8.5 * 191.5 + 5.6 * 183**2 / 4)
# One for each shape, of those that take a quarter of a second.
QUICK_SEEDS = (11, 15, 25, 28, 35, 39, 49, 50, 53, 54, 58, 68, 72, 80, 93, 126)

HARD_SEEDS = {
    "welded and level, so yielding under its own weight": 12,
    "a knee in the twist that a long step passes over": 157,
    "bending that reverses near the squash load": 229,
    "bending that reverses below the proof stress": 1189,
    "a lip too short to hold its fold": 2221,
    "a flat bar that twists once it hardens": 2528,
    "a flat bar that twists under a load far off centre": 4256,
    "an angle that snaps to another twist": 217,
    "a channel whose eccentricities all but cancel its crookedness": 871,
    "two ways of twisting that buckle in one step": 6473,
    "a stub whose bending reverses in its plane": 4035,
    "a zed that twists far between pins": 5384,
    "an eccentricity that a clamp takes": 2554,
    "a twist in either sense beside a measured bow": 3787,
    "root fillets as near to one wall as to another": 4666,
    "root fillets beside welds": 5672,
    "a flat bar held across its plane": 6800,
    "a hat that is weaker when crooked against its eccentricity": 9022,
    "a braced zed whose end section carries the whole moment": 10376,
    "a welded cruciform that leaves its plane as it yields": 11706,
    "a braced beam that turns towards its minor axis": 11988,
    "a measured bow beside a far smaller eccentricity": 9876,
    "a hat near a cliff, whose mirror image twists the other way": 13230,
    "a narrow cruciform that its twist stiffens": 13882,
    "an end section that hardens up to the largest strain": 14036,
    "a level blade that its weight nearly twists over": 15152,
}


@pytest.mark.parametrize("seed", HARD_SEEDS.values(), ids=HARD_SEEDS)
def test_a_hard_column_keeps_the_invariants(seed):
    assert [miss for miss in check(seed) if not miss.share <= TOLERANCES[miss.invariant]] == []


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_a_random_column_of_each_shape_keeps_the_invariants(seed):
    assert [miss for miss in check(seed) if not miss.share <= TOLERANCES[miss.invariant]] == []


def test_the_bound_is_the_plastic_capacity_of_a_rectangle():
    bar = column_of(STEEL | {"shape": "rectangle", "width": 10, "thickness": 20, "length": 100})
    assert plastic_capacity(bar, (0, 10)) == approx(200 * (2**0.5 - 1), rel=1e-4)  # n² + m = 1


def test_a_braced_beam_carries_no_more_than_its_plastic_moment():
    far_off = BEAM | {"length": 2000, "cross_eccentricity": 300}
    knife_edges = {"ends": "fixed", "cross_length": 2000}
    found = loads([far_off | held for held in ({"restraint": "x"}, {"restraint": "axis"}, knife_edges)])
    assert all(0.7 < load * 300 / PLASTIC_MOMENT < 1 for load in found)


def test_clamps_take_the_moment_in_both_planes():
    fixed = BEAM | {"length": 1500, "ends": "fixed"}
    centred, eccentric = loads([fixed, fixed | {"cross_eccentricity": 300}])
    assert eccentric == approx(centred, rel=0.005)


def test_the_load_does_not_jump_where_the_signature_curve_loses_its_minimum():
    thin = BEAM | {"flange_thickness": 3, "web_thickness": 2, "length": 300}
    narrow, wider = loads([thin | {"width": 22.4}, thin | {"width": 22.6}])
    assert wider == approx(narrow, rel=0.02)


def test_a_bow_of_unknown_side_gives_the_weaker_load_and_names_the_other():
    channel = STEEL | {"shape": "channel", "width": 40, "depth": 100, "thickness": 6, "length": 900, "bow": 1}
    weak, strong = loads([channel | {"eccentricity": -0.1, "bow": -0.9}, channel | {"eccentricity": 0.1, "bow": 0.9}])
    best = strutlab.predict(**channel, eccentricity=1e-6).predictions["best_estimate"]
    other = float(best.basis.split("on the other it carries ")[1].split(" kN")[0])
    assert (best.load, 1e3 * other) == approx((weak, strong), rel=0.01)
    assert strong > 1.1 * weak


def test_an_initial_stress_of_zero_takes_away_the_rolling_stresses():
    rolled = BEAM | {"length": 2000, "fabrication": "hot_rolled"}
    as_rolled, relieved, unstated = loads([rolled, rolled | {"initial_stress": 0}, BEAM | {"length": 2000}])
    assert relieved == approx(unstated)
    assert as_rolled < 0.96 * relieved
