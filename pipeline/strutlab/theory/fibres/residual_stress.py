"""Residual stresses along the column, by how it was made. Compression is positive, in shares of the proof stress.

Cold-formed sections get none: theirs are mostly bending stresses through the wall, which a coupon's curve already
holds (Gardner and Cruise 2009). Nor do extrusions, solid bars, and hot-finished or round hollow sections.
"""

from dataclasses import dataclass

import numpy as np

from strutlab.model.arrays import Floats
from strutlab.model.column import Column
from strutlab.model.sections.walls import Wall, junctions
from strutlab.theory.fibres.stress_strain import STAINLESS
from strutlab.theory.fibres.wall_points import WallPoints

# Cooling after rolling leaves stresses that do not grow with the grade, so ECCS takes them as shares of this, in MPa.
ROLLED_REFERENCE = 235.0
# ECCS's shares for a wide I-section and a deep one. It steps at a depth of 1.2 widths; here it passes between these.
DEPTHS, ROLLED_SHARES = (1.1, 1.3), (0.5, 0.3)
# A box's walls have a plateau of tension beside the weld from a width of 20 thicknesses. It grows between these.
WIDE_WALLS = (15.0, 25.0)


@dataclass(frozen=True)
class Weld:
    """Tension holds its peak over a plateau beside the weld, then falls in a straight line to the compression.

    Each pair is the plateau's width and the fall's, as shares of the wall's width.
    """

    peak: float
    outstand: tuple[float, float]
    web: tuple[float, float]
    source: str


CARBON_WELD = Weld(1.0, (0.05, 0.3), (0.075, 0.05), "ECCS")
AUSTENITIC_WELD = Weld(0.8, (0.225, 0.1), (0.025, 0.225), "Yuan et al.")
DUPLEX_WELD = Weld(0.6, (0.225, 0.1), (0.025, 0.225), "Yuan et al.")
WELDS = {"austenitic": AUSTENITIC_WELD, "duplex": DUPLEX_WELD, "ferritic": DUPLEX_WELD}


def describe(column: Column) -> str | None:
    """The pattern that the column gets, if any."""
    section = column.section
    if column.initial_stress:
        return "the stated initial stress"
    if column.stress_relieved or len(section.walls) < 2 or section.form in ("tube", "arc"):
        return None
    if column.fabrication == "welded":
        softening = ", but no softening beside the welds" * (column.material.metal == "aluminium")
        return f"welding stresses after {_weld(column).source}{softening}"
    rolled = column.fabrication == "hot_rolled" and not section.closed and column.material.metal != "aluminium"
    return "rolling stresses after ECCS" if rolled else None


def linear_pattern(x: Floats, area: Floats, extreme_fibre: float) -> Floats:
    """A unit compression in the extreme fibre, falling in a straight line to a tension at the axis."""
    mean = np.abs(x) @ area / area.sum()
    return np.asarray((np.abs(x) - mean) / max(extreme_fibre - mean, mean))


def fabrication_pattern(column: Column, points: WallPoints) -> Floats:
    """At each point, for a column that `describe` gives a pattern. Each wall balances by itself.

    A root fillet lies between two walls, belongs to neither, and is left free of stress.
    """
    meeting, (number, along) = junctions(column.section.walls), points.place
    stress = np.zeros_like(along)
    for index, wall in enumerate(column.section.walls):
        here = (number == index) & points.across.any(axis=1)
        ends = ((wall.start, along[here]), (wall.end, wall.length - along[here]))
        if not here.any() or not (joined := [distance for node, distance in ends if len(meeting[node]) > 1]):
            continue
        distance = np.minimum.reduce(joined)
        if column.fabrication == "welded":
            plateau, fall = _weld_widths(column, wall, len(joined))
            tension = np.clip((plateau + fall - distance) / fall, 0, 1)
            share = min(float(np.average(tension, weights=points.area[here])), 0.5)
            stress[here] = _weld(column).peak * (share - tension) / (1 - share)
        else:
            stress[here] = _rolled_peak(column) * (2 * distance * len(joined) / wall.length - 1)
    return stress


def _weld(column: Column) -> Weld:
    return WELDS.get(column.material.metal or "", CARBON_WELD)


def _weld_widths(column: Column, wall: Wall, welds: int) -> tuple[float, float]:
    width, thickness = wall.length, wall.thickness
    if not column.section.closed:
        plateau, fall = _weld(column).web if welds == 2 else _weld(column).outstand
        return plateau * width, fall * width
    wide = float(np.interp(width / thickness, WIDE_WALLS, (0, 1)))
    if column.material.metal in STAINLESS:
        return wide * (thickness + 0.025 * width), min(5 * thickness, width / 2)
    return wide * 1.5 * thickness, min(1.5 * thickness, width / 2)


def _rolled_peak(column: Column) -> float:
    sizes = column.section.sizes
    depth = DEPTHS[-1]
    if column.section.form in ("i", "unequal_i"):
        depth = 2 * sizes["depth"] / (sizes["width"] + sizes.get("bottom_width", sizes["width"]))
    return float(np.interp(depth, DEPTHS, ROLLED_SHARES)) * min(1.0, ROLLED_REFERENCE / column.material.proof_stress)
