"""Follow the particles of `discmodes sample` with REBOUND's tree code, and write snapshots for `measure`.

`python with_rebound.py runs/NAME` reads the sample there, which must have a seeded mode and Plummer
softening, and writes runs/NAME/snapshots/. It imports nothing of discmodes: copy it and change it.
"""

import json
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import rebound

E_FOLDS, SNAPSHOTS = 2, 16
STEP = 0.15  # radians of the fastest orbit, outside the softening length
OPENING_ANGLE = 0.25  # at 0.5 the tree's pull on a disc is 1.6% too weak, and the disc swells

folder = Path(sys.argv[1])
sample = json.loads((folder / "particles.json").read_text(encoding="utf-8"))["sample"]
curve = np.genfromtxt(folder / "rigid_curve.csv", delimiter=",", names=True)
if not sample["mode"] or not sample["softening"] or sample["softening_kernel"] != "plummer":
    sys.exit("the sample needs --mode and --amplitude, and its spec a Plummer softening")
with h5py.File(folder / "particles.h5") as file:
    x, v, masses = (file["PartType2"][name][:] for name in ("Coordinates", "Velocities", "Masses"))

simulation = rebound.Simulation()
simulation.G, simulation.softening = sample["units"]["G"], sample["softening"]
simulation.integrator, simulation.gravity = "leapfrog", "tree"
simulation.root_size, simulation.opening_angle2 = 8 * np.abs(x).max(), OPENING_ANGLE**2
for mass, (X, Y, Z), (vx, vy, vz) in zip(masses, x, v, strict=True):
    simulation.add(m=mass, x=X, y=Y, z=Z, vx=vx, vy=vy, vz=vz)

interval = E_FOLDS / sample["mode"]["omega"][1] / SNAPSHOTS
Omega = np.sqrt(curve["v2_total"]) / curve["r"]
steps = int(np.ceil(interval * Omega[curve["r"] > sample["softening"]].max() / STEP))
simulation.dt = interval / steps


def rigid_kick(dt: float) -> None:
    """The force that the particles do not give."""
    simulation.serialize_particle_data(xyz=x, vxvyvz=v)
    r = np.linalg.norm(x, axis=1, keepdims=True)
    v[:] -= dt * x * np.interp(r, curve["r"], curve["v2_rigid"] / curve["r"] ** 2, right=0)
    simulation.set_serialized_particle_data(vxvyvz=v)


shutil.rmtree(folder / "snapshots", ignore_errors=True)
(folder / "snapshots").mkdir()
for number in range(SNAPSHOTS + 1):
    for _ in range(steps if number else 0):
        rigid_kick(simulation.dt / 2)
        simulation.steps(1)
        rigid_kick(simulation.dt / 2)
    # A copy of the first file keeps its header and its units.
    name = shutil.copy(folder / "particles.h5", folder / "snapshots" / f"snapshot_{number:03}.hdf5")
    with h5py.File(name, "r+") as file:
        file["Header"].attrs["Time"] = simulation.t
        file["PartType2/Coordinates"][:], file["PartType2/Velocities"][:] = x, v
    print(f"snapshot {number} of {SNAPSHOTS}, t = {simulation.t:.4g}", flush=True)
