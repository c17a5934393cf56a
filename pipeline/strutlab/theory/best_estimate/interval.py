"""How far a test may lie from the best estimate: the doubt in the column's inputs, and its family's scatter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from strutlab.model.column import Column
from strutlab.theory.best_estimate.collapse import Collapse
from strutlab.theory.best_estimate.families import standing
from strutlab.theory.fibres.path_following import AnyColumn, follow
from strutlab.theory.fibres.usual_curves import USUAL_EXPONENT_DOUBT, usual_curve
from strutlab.theory.prediction import Interval

COVERAGE_FACTOR = 1.96
# Pins resist and clamps give. That puts this standard deviation on the critical load: 5 % of the effective length.
ENDS_DOUBT = 0.1
# The load's sensitivity to the modulus is found by dividing that by this.
SOFTER = 1.1


@dataclass(frozen=True)
class Doubts:
    """Standard deviations of the load's logarithm."""

    modulus: float
    ends: float
    proof_stress: float
    crookedness: float
    exponent: float  # only where it is assumed

    @property
    def total(self) -> float:
        return math.hypot(*vars(self).values())


def doubts_of(columns: Sequence[Column], collapses: Sequence[Collapse]) -> list[Doubts]:
    """The weakest analysis is run again with each input changed.

    Scaling the modulus and the proof stress together scales the load, so their sensitivities add up to one.
    """
    changed = [_changed(column, collapse) for column, collapse in zip(columns, collapses, strict=True)]
    paths, found = iter(follow([strut for struts in changed for strut in struts])), []
    for column, collapse, struts in zip(columns, collapses, changed, strict=True):
        to_modulus = min(max(-math.log(collapse.load_after(next(paths), SOFTER), SOFTER), 0.0), 1.0)
        crooked, *rounder = (abs(math.log(collapse.load_after(next(paths)))) for _ in struts[1:])
        if collapse.branches:  # a fall over a cliff is no normal error, so the interval just reaches both its levels
            crooked = max(abs(math.log(load / collapse.strength.load)) for load in collapse.branches) / COVERAGE_FACTOR
        modulus, proof = to_modulus * column.spread.modulus, (1 - to_modulus) * column.spread.proof_stress
        found.append(Doubts(modulus, to_modulus * ENDS_DOUBT, proof, crooked, sum(rounder)))
    return found


def _changed(column: Column, collapse: Collapse) -> list[AnyColumn]:
    strut = collapse.analysis.strut
    struts = [strut.changed(softer=SOFTER), strut.changed(more_crooked=collapse.analysis.doubt)]
    if usual := usual_curve(column):
        exponent = usual.exponent / math.exp(USUAL_EXPONENT_DOUBT)
        materials = tuple(replace(material, exponent=exponent) for material in strut.fibres.materials)
        struts.append(replace(strut, fibres=replace(strut.fibres, materials=materials)))  # type: ignore[arg-type]
    return struts


def interval_of(column: Column, load: float, mode: str, doubts: Doubts) -> Interval:
    family, untested = standing(column, mode)
    factor = math.exp(COVERAGE_FACTOR * math.hypot(doubts.total, family.scatter))
    inputs = (f"{size:.0%} from the {name.replace('_', ' ')}" for name, size in vars(doubts).items() if size >= 0.005)
    scatter = f"{family.scatter:.0%} found in {family.count} tests of {family.name}"
    above = f", which lie {math.expm1(family.bias):.0%} above their estimates" * (family.bias >= 0.01)
    basis, middle = f"standard deviations of {', '.join([*inputs, scatter])}{above}", load * math.exp(family.bias)
    return Interval(middle / factor, middle * factor, basis, untested)
