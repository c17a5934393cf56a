"""What becomes of many columns that can go no farther along their paths: they snap, and may come to rest again.

At a fork or a corner, or where the falling path loops back, equilibrium alone does not say which way a column goes. So
it is loaded just above its peak, and left to move against a viscous drag:

    R(q) + μ K₀ (q − q_last) = 0,

where R is what is out of balance and K₀ is the unloaded stiffness. The drag μ is eased as the movement slows, and the
column is at rest once none is left. It can rest only where it is stable.
"""

import numpy as np

from strutlab.model.arrays import Floats, Mask

# The load stands this share above the peak. A peak within that is missed by no more.
NUDGE = 0.002
# A step aims to add this share to the curvature. It is refused at twice that.
SNAP_STEP = 0.25
# The drag starts at the first of these, falls by at most the second in a step, and is nil below the third.
FIRST_DRAG, EASING, LEAST_DRAG = 0.01, 0.1, 1e-6
# A snap is harmless up to the yield strain. It is the collapse once it has added this share to that, or to its own.
FATAL_SNAP = 0.5
# A twisting column survives a dip of these shares of its load, at these many yield strains.
DIP_STRAINS, SURVIVED_DIPS = (1.5, 3.0), (0.15, 0.03)


class Snaps:
    """Each array has a row a column."""

    def __init__(self, count: int) -> None:
        self.drag = np.zeros(count)
        self.harm = np.zeros(count)  # from 0 to 1: how near its worst snap or dip came to being the collapse
        self.harmless_strain = np.ones(count)

    @property
    def under_way(self) -> Mask:
        return self.drag > 0

    def begin(self, columns: Mask, strain: Floats) -> None:
        self.drag[columns] = FIRST_DRAG
        self.harmless_strain[columns] = np.maximum(strain[columns], 1.0)

    def advance(self, columns: Mask, reach: Floats, caution: Floats, strain: Floats) -> None:
        """`reach` is how far the step went, as a share of its aim."""
        self.drag[columns] *= (np.clip(reach, EASING**caution, 2) * (self.drag > LEAST_DRAG))[columns]
        self._suffer(columns, (strain / self.harmless_strain - 1) / FATAL_SNAP)

    def dip(self, columns: Mask, depth: Floats, strain: Floats) -> None:
        """`depth` is the share of its peak that the load has lost."""
        self._suffer(columns, depth / np.interp(strain, DIP_STRAINS, SURVIVED_DIPS))

    def _suffer(self, columns: Mask, harm: Floats) -> None:
        self.harm[columns] = np.clip(harm, self.harm, 1)[columns]
