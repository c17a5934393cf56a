import json
import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from strutlab.model.column import Column, Roughness
from strutlab.model.ends import END_NAMES
from strutlab.model.material import Material
from strutlab.model.rig import RIGS
from strutlab.model.sections.custom import handbook_section
from strutlab.model.sections.shapes import build_section
from strutlab.theory import donnell, tangent_modulus
from strutlab.theory.fibres.fibre_section import build_fibres
from strutlab.theory.prediction import NotApplicable
from strutlab.theory.ultimate import load_path, predict, predict_many

BAR = build_section("rectangle", {"width": 20, "thickness": 10})
BEAM = build_section("i", {"width": 200, "depth": 200, "flange_thickness": 12, "web_thickness": 8})
TEE = build_section("tee", {"width": 100, "depth": 60, "flange_thickness": 8, "web_thickness": 6})
BOX = build_section("box", {"width": 100, "depth": 140, "thickness": 4})
ROD = build_section("round", {"diameter": 20})
STEEL = Material(200_000, 235)


def column(length, ends="pinned", section=BAR, material=STEEL, amplitude=None, **changes):
    """`length` is the effective one. The first mode's amplitude is a thousandth of it, unless given."""
    bow = (length / 1000 if amplitude is None else amplitude) * RIGS[ends].bow_per_deviation
    return Column(
        section, material, length / RIGS[ends].effective_length_factor, length, ends, **{"bow": bow, **changes}
    )


@pytest.mark.parametrize(("length", "peak"), [(200, 48_863), (300, 30_564), (500, 12_226)])
def test_pinned_bar_has_the_peak_of_opensees(length, peak):
    assert predict(column(length, material=Material(200_000, 300))).load == approx(peak, rel=0.002)


# OpenSeesPy's peaks, from benchmarks/collapse_loads.py.
@pytest.mark.parametrize(
    ("case", "peak"),
    [
        (column(250, "fixed"), 34_756),
        (column(250, "fixed-pinned"), 34_823),
        (column(250, "fixed-free"), 34_743),
        (column(250, eccentricity=3.0), 15_672),
        (column(250, eccentricity=-1.0), 26_115),
        (column(250, "fixed-pinned", eccentricity=2.0), 23_028),
        (column(200, material=Material(200_000, 235, 5)), 29_332),
        (column(200, "fixed", material=Material(200_000, 235, 30)), 36_718),
        (column(150, material=Material(200_000, 235, 8), amplitude=0.03), 37_937),
        (column(4500, section=BEAM), 1_034_422),
        (column(4500, section=BEAM, fabrication="hot_rolled"), 810_467),
    ],
)
def test_ends_eccentricity_rounded_curves_and_residual_stresses_agree_with_opensees(case, peak):
    assert predict(case).load == approx(peak, rel=0.003)


@pytest.mark.parametrize(
    ("axis", "length", "gain"), [("minor", 2000, 304_163 / 292_075), ("major", 3000, 378_384 / 355_966)]
)
def test_root_fillets_strengthen_a_rolled_column_as_in_opensees(axis, length, gain):
    sizes = {"width": 100, "depth": 96, "flange_thickness": 8, "web_thickness": 5}
    sections = [build_section("i", sizes, root_radius=radius) for radius in (0, 12)]
    sharp, filleted = predict_many([column(length, section=s, axis=axis, fabrication="hot_rolled") for s in sections])
    assert filleted.load / sharp.load == approx(gain, rel=0.001)


@pytest.mark.parametrize("exponent", [None, 5, 30])
def test_a_vanishing_bow_gives_the_tangent_modulus_load_or_just_above(exponent):
    material = Material(200_000, 300, exponent)
    cases = [column(n, ends, material=material, amplitude=0.0) for n in (180, 300, 600) for ends in ("pinned", "fixed")]
    for case, found in zip(cases, predict_many(cases), strict=True):
        assert 0.997 < found.load / tangent_modulus.predict(case).load < 1.06


@settings(max_examples=30)
@given(
    st.sampled_from([BAR, ROD, BEAM, BOX, TEE]),
    st.sampled_from(list(END_NAMES)),
    st.floats(10, 300),
    st.floats(-5, -2),
)
def test_perfectly_plastic_peak_lies_between_first_yield_and_the_perfect_column(section, ends, slenderness, log_bow):
    length = slenderness * math.sqrt(section.minor.inertia / section.area)
    case = column(length, ends, section, amplitude=length * 10**log_bow)
    assert donnell.predict(case).load <= predict(case).load <= 1.0005 * tangent_modulus.predict(case).load


def test_an_eccentric_stub_reaches_the_plastic_interaction_curve():
    # M/M_p + (P/P_y)² = 1, with M = P e and e = M_p/P_y.
    stub = column(5, amplitude=0.0, eccentricity=2.5)
    assert predict(stub).load == approx(47_000 * (math.sqrt(5) - 1) / 2, rel=0.005)


def test_a_batch_gives_the_numbers_of_one_by_one_and_keeps_its_order():
    cases = [
        column(250),
        column(250, material=Material(200_000)),
        column(3000, "fixed", BOX, Material(200_000, 300, 6, metal="duplex"), fabrication="welded"),
        column(400, material=Material(70_000, 300, 20), eccentricity=1.0),
        column(900, section=TEE),
        column(250, foundation=1.0),
        column(250, initial_stress=235),
    ]
    found = predict_many(cases)
    assert found == [predict(case) for case in cases]
    assert [index for index, each in enumerate(found) if isinstance(each, NotApplicable)] == [1, 5, 6]


def test_the_deviation_comes_from_the_log_then_the_bow_then_a_roughness():
    bowed = predict(column(250))
    factor = math.pi**2 * 5 * 0.25 / 250**2
    rough = predict(column(250, bow=None, roughness=Roughness(factor, "the stated K")))
    logged = predict(column(250, bow=9.0, total_deviation=-0.25))
    assert (rough.load, logged.load) == approx((bowed.load, bowed.load), rel=1e-6)
    assert "measured bow" in bowed.basis and "stated K" in rough.basis and "under load" in logged.basis
    assert "Table I" in predict(column(250, bow=None)).basis


def test_a_logged_deviation_already_holds_the_eccentricity():
    logged = column(250, eccentricity=1.0, total_deviation=0.25 + 4 / math.pi)
    assert predict(logged).load == approx(predict(column(250, eccentricity=1.0)).load, rel=1e-6)


def test_an_unsymmetric_section_bends_to_its_weaker_side_unless_an_eccentricity_says_which():
    sides = [predict(column(900, section=TEE, amplitude=3 * s, eccentricity=1e-9 * s)).load for s in (1, -1)]
    assert max(sides) > 1.02 * min(sides)
    assert predict(column(900, section=TEE, amplitude=3)).load == approx(min(sides), rel=1e-3)


@pytest.mark.parametrize("section", [BEAM, BOX, TEE])
@pytest.mark.parametrize("axis", ["minor", "major"])
@pytest.mark.parametrize("fabrication", ["welded", "hot_rolled"])
def test_fibres_have_the_sections_inertia_and_stresses_that_balance(section, axis, fabrication):
    fibres = build_fibres(column(2000, section=section, axis=axis, fabrication=fabrication))
    moments = [fibres.area @ fibres.position**power for power in range(3)]
    resultants = [fibres.area @ (fibres.residual * fibres.position**power) for power in range(2)]
    assert moments + resultants == approx([1, 0, 1, 0, 0], abs=1e-9)


def test_a_welded_flange_has_the_published_compression_at_its_tips():
    for metal, share in (("carbon_steel", 0.25), ("austenitic", 0.8 * 0.275 / 0.725)):
        fibres = build_fibres(column(2000, section=BEAM, material=replace(STEEL, metal=metal), fabrication="welded"))
        assert fibres.residual[fibres.position.argmax()] == approx(share, abs=0.01)


def test_an_initial_stress_weakens_the_column_but_less_than_it_hastens_first_yield():
    stressed = column(250, initial_stress=80)
    assert donnell.predict(stressed).load < predict(stressed).load < 0.97 * predict(column(250)).load


def test_a_handbook_section_comes_close_to_the_real_one():
    handbook = handbook_section(BEAM.area, BEAM.minor, BEAM.major, BEAM.torsion)
    for axis in ("minor", "major"):
        real, guessed = (predict(column(5000, section=section, axis=axis)) for section in (BEAM, handbook))
        assert guessed.load == approx(real.load, rel=0.02)
        assert "handbook" in guessed.basis


@pytest.mark.parametrize("ends", list(END_NAMES))
def test_the_path_starts_on_southwells_curve_and_passes_the_peak(ends):
    case = column(400, ends, total_deviation=-0.4)
    path = load_path(case, 0.4375)
    load, deflection = np.array(path.load), np.array(path.deflection)
    elastic = slice(1, int(np.argmax(load > 0.9 * donnell.predict(case).load)))
    southwell = -0.4 * RIGS[ends].modes[0].shape(0.4375) / (case.euler_stress * 200 / load[elastic] - 1)
    assert southwell.size > 5
    assert deflection[elastic] == approx(southwell, rel=0.01)
    assert load.max() == approx(predict(case).load, rel=5e-4)
    assert load[-1] < 0.9 * load.max()
    assert json.loads(json.dumps(asdict(path), allow_nan=False))["station"] == 0.4375


def test_a_stub_that_never_peaks_is_called_a_lower_bound():
    assert "lower bound" in predict(column(10, material=Material(200_000, 300, 3))).basis
