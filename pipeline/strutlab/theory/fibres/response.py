"""A column's path to collapse, and the strength that it shows."""

from dataclasses import dataclass

import numpy as np

from strutlab.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Response:
    """The points of a path, from no load."""

    load: Floats
    curvature: Floats
    strain: Floats  # the largest compression anywhere
    peaked: bool  # False if the load still rose at the largest strain or twist, or the steps ran out
    axial: Floats  # the strain at each station's centroid
    harm: Floats  # from 0 to 1: how near the worst snap or dip so far came to being the collapse

    @property
    def strength(self) -> float:
        """The highest load. What it gains after a snap or a dip counts less the more harm that did."""
        highest = np.maximum.accumulate(self.load)
        return float(highest[-1] - np.diff(highest) @ self.harm[1:] ** 2)

    def until(self, strain: float) -> "Response":
        """The path cut where it first reaches a strain."""
        return self.cut_at(self.strain, strain)

    def cut_at(self, measure: Floats, limit: float) -> "Response":
        """The path cut where a measure of its points first reaches a limit."""
        if measure.max() <= limit:
            return self
        last = max(int(np.argmax(measure > limit)), 1)
        share = (limit - measure[last - 1]) / (measure[last] - measure[last - 1])

        def cut(values: Floats) -> Floats:
            return np.concatenate([values[:last], [values[last - 1] + share * (values[last] - values[last - 1])]])

        peaked = self.peaked and int(np.argmax(self.load)) < last
        return Response(cut(self.load), cut(self.curvature), cut(self.strain), peaked, cut(self.axial), cut(self.harm))
