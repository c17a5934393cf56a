import pytest

import strutlab
from random_columns import column_of
from strutlab.theory.best_estimate.collapse import refusal

LEVEL = {"modulus": 200_000, "metal": "carbon_steel", "orientation": "horizontal", "density": "7850 kg/m3"}
WEIGHT = 7850e-9 * 9.80665  # N/mm³


def predict(length, **column):
    return strutlab.predict(length=length, **LEVEL | column)


@pytest.mark.parametrize("theory", ["ultimate", "best_estimate"])
def test_a_level_strip_gets_a_load_only_until_its_weight_yields_it(theory):
    strip = {"shape": "rectangle", "width": 20, "thickness": 3, "proof_stress": 100}
    yields = (8 * 100 * 3 / 6 / WEIGHT) ** 0.5  # w L²/8 = σ b t²/6
    assert predict(0.99 * yields, **strip).predictions[theory].load > 0
    for share in (1.01, 1.3, 3):
        assert "yields or buckles under its own weight" in predict(share * yields, **strip).not_applicable[theory]


def test_a_blade_on_edge_is_declined_beyond_two_thirds_of_the_weight_that_twists_it_over():
    blade = {"shape": "rectangle", "width": 100, "thickness": 2, "proof_stress": 355, "axis": "major"}
    bending, torsion = 200_000 * 100 * 2**3 / 12, 200_000 / 2.6 * 100 * 2**3 / 3 * (1 - 0.63 * 2 / 100)
    buckles = (28.3 * (bending * torsion) ** 0.5 / (200 * WEIGHT)) ** (1 / 3)  # Prandtl's w L³ = 28.3 √(EI GJ)
    short, *long = (buckles * share ** (1 / 3) for share in (0.64, 0.69, 1.1, 30))
    assert refusal(column_of(LEVEL | blade | {"length": short, "cross_length": short})) is None
    for length in long:
        assert "twist it over" in predict(length, cross_length=length, **blade).not_applicable["best_estimate"]


def test_weight_about_the_weak_axis_does_not_twist_an_angle_over():
    angle = {"shape": "angle", "width": 20, "depth": 20, "thickness": 2, "proof_stress": 100}
    found = predict(4000, **angle).predictions
    assert found["best_estimate"].load == pytest.approx(found["ultimate"].load, rel=0.02)


def test_a_density_in_the_wrong_unit_is_warned_of():
    bar = {"shape": "round", "diameter": 20, "proof_stress": 355}
    assert not predict(500, **bar).warnings
    assert "density of 7.85e+12 kg/m³" in predict(500, density=7850, **bar).warnings[0]
