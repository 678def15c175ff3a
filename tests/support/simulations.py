"""Particles whose truth is known by formula, and files of them in the layouts of several codes."""

import h5py
import numpy as np

KPC, SUN = 3.085678e21, 1.989e33  # GADGET's own
GADGET_UNITS = {"UnitLength_in_cm": KPC, "UnitVelocity_in_cm_per_s": 1e5, "UnitMass_in_g": 1e10 * SUN}


def write(path, types, time=0.0, header=(), groups=None, table=False):
    """`types` has the positions, velocities and mass of each. With `table`, masses are in the header."""
    counts = [len(types[kind][0]) if kind in types else 0 for kind in range(6)]
    with h5py.File(path, "w") as file:
        masses = [types[kind][2] if table and kind in types else 0.0 for kind in range(6)]
        own = {"Time": time, "NumPart_ThisFile": counts, "NumPart_Total": counts, "MassTable": masses}
        file.create_group("Header").attrs.update(own | dict(header))
        for name, attributes in ({"Parameters": GADGET_UNITS} if groups is None else groups).items():
            file.require_group(name).attrs.update(attributes)
        for kind, (x, v, mass) in types.items():
            file[f"PartType{kind}/Coordinates"], file[f"PartType{kind}/Velocities"] = x, v
            if not table:
                file[f"PartType{kind}/Masses"] = np.full(len(x), mass)
    return path


def hernquist(count, a, random):
    """Positions, from M(r) ∝ r²/(r + a)²."""
    direction, root = random.standard_normal((count, 3)), np.sqrt(random.random((count, 1)))
    return a * root / (1 - root) * direction / np.linalg.norm(direction, axis=1, keepdims=True)


def pattern(times, waves, count=6000, quiet=True, spin=1):
    """A cold disc of Kuzmin's, whose stars are moved in azimuth by Re Σ size(t) shape(r) exp(2iφ).

    Each wave is a complex function of t and one of r. The stars of a quiet disc stay on their rings; the
    others start at random, and go round.
    """
    random = np.random.default_rng(3)
    r = np.sqrt((1 - 0.99 * (np.arange(count // 5) + 0.5) / (count // 5)) ** -2 - 1).repeat(5)
    Omega = (1 + r**2) ** -0.75
    first = 2 * np.pi * (random.random(count // 5)[:, None] + np.arange(5) / 5).ravel()
    first = first if quiet else 2 * np.pi * random.random(count)

    def places(t):
        phi = first + Omega * t
        turned = sum((0.5j * size(t) * shape(r) * np.exp(2j * phi)).real for size, shape in waves)
        return r * np.exp(1j * spin * (phi + turned))

    for t in times:
        x, v = places(t), (places(t + 1e-5) - places(t - 1e-5)) / 2e-5
        yield {"time": t, "positions": np.c_[x.real, x.imag], "velocities": np.c_[v.real, v.imag]}
