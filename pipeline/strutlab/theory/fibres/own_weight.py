"""Whether a level column stands under its own weight, before it is loaded. A path can start only from there."""

from dataclasses import replace

import numpy as np

from strutlab.model.material import Material
from strutlab.theory.fibres.equilibrium import FibreColumn
from strutlab.theory.fibres.space_equilibrium import SpaceBatch, SpaceColumn
from strutlab.theory.prediction import NotApplicable

# Under this share of its weight a column responds linearly.
SLIGHT = 1e-3
# Beyond this share of the weight that twists it over, the doubt in its stiffness is all the load that it has left.
MOST_OF_BUCKLING = 2 / 3

YIELDS = NotApplicable("lying level, it yields or buckles under its own weight alone")
TWISTS = NotApplicable("lying level, its own weight alone is over two thirds of what would twist it over")


def overcome_by_weight(strut: FibreColumn | SpaceColumn) -> NotApplicable | None:
    if isinstance(strut, SpaceColumn):
        strain, buckling = _in_space(strut)
    else:
        curvature = strut.stations.elastic_curvature(strut.weight_moment)[0]
        strain, buckling = float(np.abs(np.outer(curvature, strut.fibres.edges)).max()), 0.0
    if buckling > MOST_OF_BUCKLING:
        return TWISTS
    return YIELDS if strain >= min(1.0, strut.strain_limit) * (1 - buckling) else None


def _in_space(strut: SpaceColumn) -> tuple[float, float]:
    """The strain of the straight elastic column, and its weight as a share of that which buckles it sideways.

    Under w times its weight the stiffness is K₀ + w G + w² H. The share is the largest 1/w that makes it singular.
    Without H, a column bent about its weak axis would seem to buckle too.
    """
    metals = tuple(Material(metal.modulus, metal.proof_stress) for metal in strut.fibres.materials)
    fibres = replace(strut.fibres, residual=0 * strut.fibres.residual, materials=metals)
    plain = replace(strut, fibres=fibres, crookedness=0 * strut.crookedness)
    batch = SpaceBatch([replace(plain, weight_moment=w * strut.weight_moment) for w in (SLIGHT, -SLIGHT, 0)])
    down, up = np.linalg.solve(batch.elastic[2], batch.elastic[:2])
    one = np.eye(len(up))
    pencil = np.block([[(up - down) / (2 * SLIGHT), (one - (up + down) / 2) / SLIGHT**2], [one, 0 * one]])
    return float(batch.largest_strain(batch.start).max()) / SLIGHT, float(np.linalg.eigvals(pencil).real.max())
