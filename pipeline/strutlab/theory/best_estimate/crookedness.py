"""The crookedness to try in a column's own plane, where its size or its side is not wholly known."""

import math
from dataclasses import dataclass, replace

import numpy as np

from strutlab.model.column import Column
from strutlab.model.sections.section import AXES
from strutlab.theory.best_estimate.member_in_space import acting_eccentricities
from strutlab.theory.members.deviation import (
    Deviation,
    choose_deviation,
    crookedness_of,
    known_roughness,
    measured_deviation,
)
from strutlab.theory.members.table_one import REFINED, roughness_text

# Only an eccentricity ties a bow to one side of the section. One below this share of the bow does so only in part.
TELLING_ECCENTRICITY = 0.05
# A seen deviation this many times the unseen one leaves no doubt of the side.
CLEARLY_SEEN = 3.0
# One standard deviation, as a share: of a K that is only the usual one, and of a deviation from a log.
ASSUMED_DOUBT, LOGGED_DOUBT = 1.2, 0.1


@dataclass(frozen=True)
class TrialCrookedness:
    stated: tuple[Deviation, ...]  # the weakest of these counts
    mirrored: tuple[Deviation, ...]  # the same, were a measured one on the section's other side
    certainty: float  # from 0 to 1, that it is on the stated side
    assumed: float  # what K would give in this plane
    roughness_share: float  # of K, that the other plane and the twist take: no more than was measured in this one
    doubt: float  # one standard deviation, in mm
    measured: bool

    def beside(self, deviation: Deviation, column: Column) -> Deviation:
        """What stays in this plane while another is crooked. K is for one plane at a time; a measured excess stays."""
        if not self.measured:
            return replace(deviation, crookedness=0.0)
        moved = math.copysign(self.roughness_share * self.assumed, deviation.total(column.rig))
        return replace(deviation, crookedness=deviation.crookedness - moved)


def assumed_crookedness(column: Column) -> float:
    return crookedness_of(column, known_roughness(column)[0], column.roughness_exponent if column.roughness else 2.0)


def crookedness_to_try(column: Column, unseen_roughness: float, *, lopsided: bool, in_plane: bool) -> TrialCrookedness:
    """`lopsided`: bending to the other side would not be a mirror image."""
    deviation, assumed = choose_deviation(column), assumed_crookedness(column)
    unequal = len(set(deviation.eccentricities)) > 1
    if not measured_deviation(column):
        # Crooked against its eccentricity, a column is the stronger only if that is even and it stays in its plane.
        either_way = unequal or (deviation.eccentric and not in_plane)
        both = (deviation, _mirrored(column, deviation)) if lopsided or either_way else (deviation,)
        return TrialCrookedness(both, (), 1.0, assumed, 1.0, ASSUMED_DOUBT * assumed, measured=False)
    logged = column.total_deviation is not None
    stated = _with_unseen(column, deviation, 0.0 if logged else unseen_roughness)
    mirrored = _with_unseen(column, _mirrored(column, deviation), 0.0 if logged else unseen_roughness)
    total = abs(stated[0].total(column.rig))
    if logged:
        telling = abs(column.rig.eccentric_deviation)
    else:
        acting = acting_eccentricities(column)[:, AXES.index(column.axis or "minor")]
        telling = float(np.abs(acting).max()) * (column.geometric_deviation is None)
    certainty = min(1.0, telling / max(TELLING_ECCENTRICITY * abs(stated[0].crookedness), 1e-300))
    doubt = LOGGED_DOUBT * total if logged else crookedness_of(column, REFINED.average)
    share = min(1.0, total / assumed) if assumed else 1.0
    lopsided |= unequal and certainty < 1
    return TrialCrookedness(stated, mirrored if lopsided else (), certainty, assumed, share, doubt, measured=True)


def _mirrored(column: Column, deviation: Deviation) -> Deviation:
    if column.total_deviation is None and column.geometric_deviation is None and column.bow is not None:
        return choose_deviation(replace(column, bow=-column.bow))
    offset = column.rig.eccentric_deviation * (column.total_deviation is not None)  # a log's deviation holds it
    return replace(deviation, crookedness=-deviation.crookedness - 2 * offset, sag=-deviation.sag)


def _with_unseen(column: Column, deviation: Deviation, roughness: float) -> tuple[Deviation, ...]:
    """As a root sum of squares. Where a bow all but cancels an eccentricity, it could turn the column either way."""
    if not roughness:
        return (deviation,)
    seen, unseen = deviation.total(column.rig), crookedness_of(column, roughness)
    added = math.copysign(math.hypot(seen, unseen) - abs(seen), seen)
    source = f"{deviation.source}, with K = {roughness_text(roughness)} for what a gauge misses"
    cancels = deviation.crookedness * column.rig.eccentric_deviation < 0 and abs(seen) < CLEARLY_SEEN * unseen
    signs = (1, -1) if cancels else (1,)
    return tuple(replace(deviation, crookedness=deviation.crookedness + sign * added, source=source) for sign in signs)
