"""A section as fibres spread over its plane, for a column that bends both ways and twists.

x lies in the column's own plane of bending and y across it, in radii of gyration about its own axis. A fibre's levers
are 1, x, y, its warping ω, and the square of its distance from the shear centre.
"""

from dataclasses import dataclass

import numpy as np

from strutlab.model.arrays import Floats, Integers
from strutlab.model.column import Column
from strutlab.model.material import Material
from strutlab.model.sections.section import AXES, Section
from strutlab.model.sections.torsion import sectorial_coordinates
from strutlab.theory.fibres.corners import Corners
from strutlab.theory.fibres.fibre_section import RESIDUAL_STEP, initial_pattern, slices, two_points, wall_metal
from strutlab.theory.fibres.usual_curves import with_usual_curve
from strutlab.theory.fibres.wall_points import GAUSS, THROUGH, WallPoints

# The walls are cut into about this many pieces, and a solid section into this many each way. Each has Gauss's points.
PIECES, CELLS = 22, 8
SPOKES = 40
# Walls thicker than this share of the least radius of gyration bend much about their own midlines.
THICK = 0.25
# Fibres of no area fill the count up to a multiple of this, so that more columns can be solved together.
PADDING = 32
# The greatest strain is sought at the outline's farthest point in each of this many directions.
FACES = 32


@dataclass(frozen=True, eq=False)
class SpaceFibres:
    levers: Floats  # a row for each of the five
    area: Floats  # as shares of the whole
    residual: Floats  # compression, as a share of the proof stress
    material: Integers  # which of `materials`
    materials: tuple[Material, ...]
    faces: Floats  # the levers of points on the outline


def in_own_plane(column: Column, principal: Floats) -> Floats:
    """Principal x and y, along the last axis, as the column's own."""
    return principal[..., ::-1] if column.axis == "major" else principal


def build_space_fibres(column: Column, corners: Corners | None = None) -> SpaceFibres:
    column = with_usual_curve(column)
    section, radius, torsion = column.section, column.radius_of_gyration, column.section.torsion
    if section.walls:
        place, area, residual, kind = _on_walls(column, corners)
    else:
        place, area = _in_solid(section)
        residual, kind = np.zeros_like(area), np.zeros(area.size, dtype=np.intp)
    area = area / area.sum()
    if column.initial_stress:
        residual = initial_pattern(column, in_own_plane(column, place[:, :2])[:, 0], area)

    # Points of the outline join the fibres, with no area, to have their levers found alike.
    count, outline = area.size, _outline(section)
    place = np.vstack([place, outline])
    area, residual = (np.pad(each, (0, len(outline))) for each in (area, residual))

    # Midlines miss a little of the true properties. Each lever is cleared of those before it, and scaled to suit.
    units = np.ones((1, area.size))
    for lever in place.T:
        lever = lever - (units * area) @ lever @ units
        units = np.vstack([units, lever / np.sqrt(max(area @ lever**2, 1e-30))])
    sizes = np.sqrt(np.array([section.minor.inertia, section.major.inertia, torsion.warping]) / section.area)
    x, y, warping = sizes[:, None] * units[1:]
    squares = (x - torsion.shear_centre[0]) ** 2 + (y - torsion.shear_centre[1]) ** 2
    if torsion.betas_known:  # ∫ r² x dA = β2 I_minor, and likewise for y
        missing = sizes[:2] * (torsion.beta2, torsion.beta1) - (units[1:3] * area) @ squares
        squares += missing @ units[1:3]
    residual = np.clip(residual - (units[:3] * area) @ residual @ units[:3], -0.999, 0.999)

    x[count:], y[count:] = outline[:, :2].T
    handed = -1 if column.axis == "major" else 1  # exchanging x and y turns ω over
    own = in_own_plane(column, np.column_stack([x, y])).T / radius
    levers = np.vstack([np.ones_like(x), own, handed * warping / radius**2, squares / radius**2])
    spare = (0, -count % PADDING)
    return SpaceFibres(
        np.pad(levers[:, :count], ((0, 0), spare)),
        np.pad(area[:count], spare),
        np.pad(residual[:count], spare),
        np.pad(kind, spare),
        (column.material, corners.material) if corners else (column.material,),
        levers[:, count:],
    )


def _outline(section: Section) -> Floats:
    """Principal x and y, and ω, of the points that may be strained most."""
    points, angles = np.array(section.fibres), np.linspace(0, 2 * np.pi, FACES, endpoint=False) + np.pi / FACES
    points = points[(points @ [np.cos(angles), np.sin(angles)]).argmax(axis=0)]
    return np.column_stack([points, _warping(section, points) if section.walls else points.prod(axis=1)])


def _on_walls(column: Column, corners: Corners | None) -> tuple[Floats, Floats, Floats, Integers]:
    """Each fibre's principal x and y and its ω; its area; its residual stress; and its material."""
    section, points = column.section, WallPoints.of(column.section)
    point, area, residual, kind = wall_metal(column, corners, points)
    (wall, along), lengths = points.place, np.array([wall.length for wall in section.walls])
    wall, along, middle, across = wall[point], along[point], points.middle[point], points.across[point]

    gained = _through_wall(middle - section.torsion.shear_centre, across)
    fields = np.column_stack([middle, _warping(section, middle), across, gained, residual])

    counts = np.ceil(PIECES * lengths / lengths.sum() - 0.3).clip(1)
    piece = np.minimum(np.floor(along / lengths[wall] * counts[wall]), counts[wall] - 1)
    fillet = np.where(across.any(axis=1), 0, point)
    keys = np.column_stack([wall, piece, np.round(residual / (2 * RESIDUAL_STEP)), kind, fillet])
    keys, group = np.unique(keys, axis=0, return_inverse=True)
    share = two_points(group, along, area, residual)[1]
    paired = np.column_stack([two_points(group, along, area, field)[2] for field in fields.T])

    thick = max(wall.thickness for wall in section.walls) > THICK * np.sqrt(section.minor.inertia / section.area)
    through = THROUGH if thick else GAUSS
    place = (paired[:, :3] + through[:, None, None] * paired[:, 3:6]).reshape(-1, 3)
    kinds = np.tile(keys[:, 3], 2 * through.size).astype(np.intp)
    return place, np.tile(share, through.size), np.tile(paired[:, 6], through.size), kinds


def _warping(section: Section, points: Floats) -> Floats:
    """ω at points in or beside the walls. The part of it that is linear in x and y is cleared later."""
    at_node = sectorial_coordinates(section.rounded_walls)
    rows = np.array([(*w.start, *w.end, at_node[w.start], at_node[w.end]) for w in section.rounded_walls])
    span, arms = rows[:, 2:4] - rows[:, :2], points[:, None] - rows[:, :2]
    share = np.clip((arms * span).sum(axis=2) / (span**2).sum(axis=1), 0, 1)
    wall = np.linalg.norm(arms - share[..., None] * span, axis=2).argmin(axis=1)
    share = share[np.arange(wall.size), wall]
    (x, y), middle = section.torsion.shear_centre, rows[wall, :2] + share[:, None] * span[wall]
    on_midline = rows[wall, 4] + share * (rows[wall, 5] - rows[wall, 4]) - x * middle[:, 1] + y * middle[:, 0]
    return np.asarray(on_midline + _through_wall(middle - (x, y), points - middle))


def _through_wall(arm: Floats, offset: Floats) -> Floats:
    """What ω gains over an offset from the midline, at that arm from the shear centre."""
    return np.asarray(arm[:, 1] * offset[:, 0] - arm[:, 0] * offset[:, 1])


def _in_solid(section: Section) -> tuple[Floats, Floats]:
    """Rings and spokes for a round bar. Any other has its spread of metal along x times its spread along y."""
    if section.form == "round":
        rings = ((np.arange(CELLS // 2)[:, None] + 0.5 + GAUSS).ravel())[:, None]
        angles = 2 * np.pi * (np.arange(SPOKES) + 0.5) / SPOKES
        x, y, area = rings * np.cos(angles), rings * np.sin(angles), np.repeat(rings, SPOKES)
        x, y = (each * section.minor.extreme_fibre / (CELLS // 2) for each in (x, y))
    else:
        spreads = []
        for axis in AXES:
            position, metal = slices(section, axis)
            spreads.append(two_points(np.arange(position.size) * CELLS // position.size, position, metal, 0 * metal))
        x, y = np.meshgrid(spreads[0][0], spreads[1][0], indexing="ij")
        area = np.outer(spreads[0][1], spreads[1][1]).ravel()
    return np.column_stack([x.ravel(), y.ravel(), (x * y).ravel()]), area
