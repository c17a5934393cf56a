"""`ultimate` beside OpenSeesPy: agreement, and speed at the same accuracy.

python benchmarks/collapse_loads.py

OpenSeesPy loads only with LD_LIBRARY_PATH at its own lib folder, so it runs in a process of its own. Its model shares
nothing with ours: corotational force-based beams, its own plasticity, and fibres laid out here from the dimensions.
"""

import importlib.util
import itertools
import json
import math
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from measurement import Measurement

ACCURACY = 0.003
MODULUS = 200_000.0
# Elements, layers through the depth, and steps to the peak or so.
FINE = (64, 48, 100)
MESHES = sorted(itertools.product((12, 16, 24, 32, 48), (12, 16, 24), (20, 40)), key=math.prod)
# Every tenth column picks the mesh, and the chosen mesh then runs them all.
SAMPLE = 10
# Each side's time is the least of this many runs.
REPEATS = 3
FACTORS = {"pinned": 1.0, "fixed": 0.5, "fixed-pinned": 0.699156, "fixed-free": 2.0}
BAR = {"shape": "rectangle", "sizes": {"width": 20, "thickness": 10}}
BEAM = {"shape": "i", "sizes": {"width": 200, "depth": 200, "flange_thickness": 12, "web_thickness": 8}}
HE_100_A = {"shape": "i", "sizes": {"width": 100, "depth": 96, "flange_thickness": 8, "web_thickness": 5}}


def case(length, ends="pinned", section=BAR, **changes):
    """`length` is the effective one, and the first mode's amplitude is a thousandth of it unless changed."""
    usual = {"proof": 235.0, "exponent": None, "eccentricity": 0.0, "rolled": False, "amplitude": length / 1000}
    usual |= {"axis": "minor", "root_radius": 0.0}
    return {**section, **usual, "effective_length": length, "ends": ends, **changes}


CHECKS = {
    "pinned": case(250),
    "fixed": case(250, "fixed"),
    "fixed-pinned": case(250, "fixed-pinned"),
    "fixed-free": case(250, "fixed-free"),
    "eccentric": case(250, eccentricity=3.0),
    "eccentric against the bow": case(250, eccentricity=-1.0),
    "eccentric, fixed-pinned": case(250, "fixed-pinned", eccentricity=2.0),
    "Ramberg-Osgood, n = 5": case(200, exponent=5.0),
    "Ramberg-Osgood, n = 30, fixed": case(200, "fixed", exponent=30.0),
    "Ramberg-Osgood, bow of L/5000": case(150, exponent=8.0, amplitude=0.03),
    "I-section": case(4500, section=BEAM),
    "I-section with rolling stresses": case(4500, section=BEAM, rolled=True),
    "HE 100 A, no root fillets": case(2000, section=HE_100_A, rolled=True),
    "HE 100 A": case(2000, section=HE_100_A, rolled=True, root_radius=12.0),
    "HE 100 A, major axis, no root fillets": case(3000, section=HE_100_A, rolled=True, axis="major"),
    "HE 100 A, major axis": case(3000, section=HE_100_A, rolled=True, axis="major", root_radius=12.0),
}


def workload(count):
    """Simulated bars of relative slenderness 0.4 to 2: half perfectly plastic, a third eccentric, a quarter fixed."""
    random = np.random.default_rng(0)
    return [
        case(
            length := float(random.uniform(90, 450)),
            "fixed" if random.random() < 0.25 else "pinned",
            proof=float(random.uniform(250, 350)),
            exponent=float(random.uniform(5, 25)) if random.random() < 0.5 else None,
            eccentricity=float(random.uniform(0, 1)) * (random.random() < 1 / 3),
            amplitude=length / float(random.uniform(700, 3000)),
        )
        for _ in range(count)
    ]


def ours(cases):
    """The loads, batched as `run` batches them, and the processor time with the sections and curves built inside it."""
    from strutlab.model.column import Column
    from strutlab.model.material import Material
    from strutlab.model.sections.shapes import build_section
    from strutlab.stages import SECONDS_TO_COMPARE
    from strutlab.theory import ultimate
    from strutlab.theory.fibres import fibre_state, stress_strain
    from strutlab.workers import spread

    fibre_state._curve.cache_clear()
    stress_strain.flow_stress.cache_clear()
    start = time.process_time()
    columns = [
        Column(
            build_section(c["shape"], c["sizes"], root_radius=c["root_radius"]),
            Material(MODULUS, c["proof"], c["exponent"]),
            c["effective_length"] / FACTORS[c["ends"]],
            c["effective_length"],
            c["ends"],
            axis=c["axis"],
            fabrication="hot_rolled" if c["rolled"] else None,
            bow=c["amplitude"] * abs(_shape(c["ends"], 0.5) - _shape(c["ends"], 1.0) / 2),
            eccentricity=c["eccentricity"],
        )
        for c in cases
    ]
    loads = np.array([prediction.load for prediction in spread(ultimate.predict_many, columns, SECONDS_TO_COMPARE, 1)])
    return loads, time.process_time() - start


def run_peer(script, work):
    """What the script answers with OpenSeesPy, or None if that is missing or does not load."""
    if importlib.util.find_spec("openseespy") is None:
        return None
    environment = dict(os.environ, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    if bundled := importlib.util.find_spec("openseespylinux"):
        environment["LD_LIBRARY_PATH"] = str(Path(bundled.origin).parent / "lib")
    command, asked = [sys.executable, script, "--peer"], json.dumps(work)
    done = subprocess.run(command, input=asked, env=environment, capture_output=True, text=True, check=False)
    return None if done.returncode else json.loads(done.stdout.splitlines()[-1])


def peer(cases, mesh):
    """OpenSeesPy's loads and processor time, if it runs."""
    answer = run_peer(__file__, [cases, mesh])
    return answer and (np.array(answer[0]), answer[1])


def measure(count=200):
    """Our time and the peer's for `count` columns."""
    cases = workload(count)
    loads, seconds = min((ours(cases) for _ in range(REPEATS)), key=lambda run: run[1])
    row = partial(Measurement, f"collapse loads of {count} columns", "OpenSeesPy", seconds, limit=1 / 30)
    if (reference := peer(cases[::SAMPLE], FINE)) is None:
        return [row(None, note="it is missing or does not load")]
    note = f"ours within {np.abs(loads[::SAMPLE] / reference[0] - 1).max():.2%} of its finest mesh"
    for mesh in MESHES:
        if (error := np.abs(peer(cases[::SAMPLE], mesh)[0] / reference[0] - 1).max()) <= ACCURACY:
            spent = min(peer(cases, mesh)[1] for _ in range(REPEATS))
            note += f"; its own {error:.2%} with (elements, layers, steps) = {mesh}"
            return [row(spent, note=note)]
    return [row(None, note=f"no mesh tried is accurate enough; {note}")]


def _shape(ends, x):
    root = np.pi / FACTORS["fixed-pinned"]
    return {
        "pinned": np.sin(np.pi * x),
        "fixed": 1 - np.cos(2 * np.pi * x),
        "fixed-pinned": np.sin(root * (1 - x)) - (1 - x) * np.sin(root),
        "fixed-free": 1 - np.cos(np.pi * x / 2),
    }[ends]


def _fibres(c, layers):
    """(position, area, residual stress with tension positive): two Gauss points to a layer."""
    across = (np.arange(layers // 2)[:, None] + 0.5 + np.array([-0.5, 0.5]) / 3**0.5).ravel() / (layers // 2) - 0.5
    s = c["sizes"]
    if c["shape"] == "rectangle":
        return [(x * s["thickness"], s["width"] * s["thickness"] / layers, 0.0) for x in across]
    peak, flange, web = 0.5 * 235 * c["rolled"], s["flange_thickness"], s["web_thickness"]
    clear, faces, points = s["depth"] - 2 * flange, (-(12**-0.5), 12**-0.5), []
    for along, face in itertools.product(across, faces):
        stress = peak * (1 - 4 * abs(along))
        points.append((face * web, along * clear, clear * web / (2 * layers), -stress))
        for level in (clear + flange) / 2, -(clear + flange) / 2:
            points.append((along * s["width"], level + face * flange, s["width"] * flange / (2 * layers), stress))
    if radius := c["root_radius"]:
        for angle, x_side, y_side in itertools.product((across + 0.5) * np.pi / 2, (1, -1), (1, -1)):
            # A strip from the web to the arc, parallel to the flange.
            span, drop = radius * (1 - np.cos(angle)), radius * (1 - np.sin(angle))
            area = span * radius * np.cos(angle) * np.pi / (4 * layers)
            points += [
                (x_side * (web / 2 + span * (0.5 + face)), y_side * (clear / 2 - drop), area, 0.0) for face in faces
            ]
    return [(y if c["axis"] == "major" else x, area, stress) for x, y, area, stress in points]


def _build(ops, c, elements, layers):
    length = c["effective_length"] / FACTORS[c["ends"]]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node in range(elements + 1):
        ops.node(node, length * node / elements, c["amplitude"] * float(_shape(c["ends"], node / elements)))
    ops.fix(0, 1, 1, int(c["ends"] != "pinned"))
    ops.fix(elements, 0, int(c["ends"] != "fixed-free"), int(c["ends"] == "fixed"))
    if c["exponent"]:
        plastic = np.append(0.0, np.geomspace(1e-6, 0.1, 2 * layers))
        stress = c["proof"] * (np.maximum(plastic, 1e-7) / 0.002) ** (1 / c["exponent"])
        ops.uniaxialMaterial("MultiLinear", 1, *np.column_stack([plastic + stress / MODULUS, stress]).ravel().tolist())
    else:
        ops.uniaxialMaterial("Steel01", 1, c["proof"], MODULUS, 1e-6)
    fibres = _fibres(c, layers)
    for tag, (_, _, residual) in enumerate(fibres if c["rolled"] else (), 2):
        ops.uniaxialMaterial("InitStrainMaterial", tag, 1, float(residual) / MODULUS)
    ops.section("Fiber", 1)
    for tag, (x, area, _) in enumerate(fibres, 2):
        ops.fiber(float(x), 0.0, float(area), tag if c["rolled"] else 1)
    ops.geomTransf("Corotational", 1)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for element in range(elements):
        ops.element("forceBeamColumn", element, element, element + 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    # An eccentricity of the bow's sign bends the column further the way that it is bowed.
    ops.load(elements, -1.0, 0.0, c["eccentricity"] * (1 if c["ends"] == "fixed-free" else -1))
    if c["ends"] == "pinned":
        ops.load(0, 0.0, 0.0, c["eccentricity"])


def _peak(ops, c, elements, layers, steps):
    """Under control of the deflection, in steps that grow with it."""
    _build(ops, c, elements, layers)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-6, 25)
    ops.algorithm("Newton")
    node = elements if c["ends"] == "fixed-free" else elements // 2
    deviation = c["amplitude"] + 4 / np.pi * c["eccentricity"] * (c["ends"] != "fixed")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    peak, share = 0.0, 4 / steps
    for _ in range(20 * steps):
        step = np.copysign(share * (abs(deviation) / 2 + abs(ops.nodeDisp(node, 2))), deviation)
        ops.integrator("DisplacementControl", node, 2, float(step))
        if ops.analyze(1):
            share /= 2
        elif (load := ops.getLoadFactor(1)) < peak:
            break
        else:
            peak = load
    return peak


def _serve():
    import openseespy.opensees as ops

    cases, mesh = json.load(sys.stdin)
    start = time.process_time()
    loads = [_peak(ops, c, *mesh) for c in cases]
    print("\n" + json.dumps([loads, time.process_time() - start]))


if __name__ == "__main__":
    if "--peer" in sys.argv:
        _serve()
    else:
        checks = list(CHECKS.values())
        if theirs := peer(checks, FINE):
            for name, load, other in zip(CHECKS, ours(checks)[0], theirs[0], strict=True):
                print(f"| {name} | {other:,.0f} | {load / other - 1:+.2%} |", flush=True)
