"""The levels of one forcing: the chain up to `assemble`, and then the `response` stage."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.forcing.driven import Parts
from discmodes.forcing.forcing import Forcing
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.kernel.projection import real_times_complex
from discmodes.patterns.shape import resonance_radii
from discmodes.pipeline import stages
from discmodes.pipeline.chain import STAGES, Assembled, Chain
from discmodes.pipeline.fingerprint import fingerprint
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.store import MemoryStore
from discmodes.refinement import torques
from discmodes.refinement.budget import Load
from discmodes.refinement.family import Family
from discmodes.refinement.refine import Refined
from discmodes.refinement.tracks import Resolution, Track
from discmodes.response.matrix import Effort
from discmodes.results.run import StageRecord
from discmodes.spheres.dressed import DressedSpheres


class ForcedLevels:
    """What refinement calls."""

    def __init__(
        self, plan: Plan, family: Family, forcing: Forcing, fastest: float, store: MemoryStore
    ) -> None:
        """No mode grows faster than `fastest`."""
        self.plan, self.family, self.forcing, self.fastest, self.store = plan, family, forcing, fastest, store
        self.omega, self._bounding = torques.frequencies(forcing, fastest)
        self.records: list[StageRecord] = []
        self._count = 0
        self._last: tuple[MultiscaleBasis, torques.Forced]

    def load(self, resolution: Resolution, tracks: Sequence[Track] = ()) -> Load:
        waves = (len(self.omega) + 3 * len(self._bounding)) // 2
        return self.plan.load(self.family, resolution, waves, Effort(sums=len(self.omega)), whole=True)

    def solve(self, resolution: Resolution, tracks: Sequence[Track]) -> tuple[list[Track], float]:
        plan, store, self._count = self.plan, self.store, self._count + 1
        chain = Chain(
            plan, self.family.level(resolution), plan.first_query, (self.family, resolution), self._count
        )
        made, basis = chain.assemble(store), chain.level.basis
        assert isinstance(basis, MultiscaleBasis)
        inputs: dict[str, object] = {"forcing": self.forcing, "fastest": self.fastest, "place": chain.place}
        inputs, spheres = inputs | chain.sphere_inputs, chain.spheres(store)
        forced = chain.keep(
            store,
            "response",
            lambda: fingerprint([chain.key("assemble"), inputs], [__name__]),
            lambda: self._measured(chain, made, Parts(self.forcing, basis.wavenumber), spheres),
            STAGES[: STAGES.index("eig")],
            inputs,
        )
        self.records += chain.records
        self._last = basis, forced
        found = torques.tracks(self.forcing, self.fastest, plan.matter.G, forced)
        if self.forcing.history:
            unresolved = float(self._unresolved(self._sources_in_time()[0]).max())
            found.append(torques.wake_track(unresolved, forced.sources))
        return found, self.load(resolution).work

    def _measured(
        self, chain: Chain, made: Assembled, parts: Parts, spheres: DressedSpheres | None
    ) -> torques.Forced:
        """The `response` stage."""
        T = stages.response(self.plan, chain.level, *made, chain.place, parts, spheres)
        is_real = not parts.values(chain.level.basis.radii())[1].any()
        return torques.measure(self.forcing, self.fastest, T, is_real)

    def wakes(self, refined: Refined) -> tuple[Wake, ...]:
        (basis, forced), plan, forcing = self._last, self.plan, self.forcing
        r, count, answers = basis.radii(), len(self.omega), (forced.dressed, forced.bare)
        Sigma_1, Sigma_1_bare = (self._density(each.source) for each in answers)
        V_1, V_forcing = real_times_complex(basis.values(r).T, forced.dressed.V[0]).T, forcing(r)
        lost, size = self._lost(forced.dressed.source)
        factor, uptake = forcing.torque_factor(plan.matter.G), forced.uptake
        by_l = factor * np.array([each.by_l.T for each in answers])
        on_spheres = dict(zip(uptake.labels, factor * uptake.L_m.sum(axis=1), strict=True)) if uptake else {}
        radii = [
            resonance_radii(plan.disc.potential, plan.m, l, self.omega.real, r[0], r[-1]) for l in (-1, 0, 1)
        ]

        def wake(k: int, dressed: Track, bare: Track) -> Wake:
            assert plan.tolerance
            status, limited_by = torques.judged((dressed, bare), plan.tolerance, refined.limit)
            return Wake(
                pattern_speed=forcing.pattern_speeds[k],
                growth_rate=forcing.growth_rate,
                torque=dressed.value.real,
                torque_bare=bare.value.real,
                error=dressed.error,
                error_bare=bare.error,
                status=status,
                limited_by=limited_by,
                torque_by_l=dict(zip(forced.bare.l.tolist(), by_l[0, k].tolist(), strict=True)),
                torque_bare_by_l=dict(zip(forced.bare.l.tolist(), by_l[1, k].tolist(), strict=True)),
                inner_lindblad=radii[0][k],
                corotation=radii[1][k],
                outer_lindblad=radii[2][k],
                r=r,
                Sigma_1=Sigma_1[k],
                Sigma_1_bare=Sigma_1_bare[k],
                V_1=V_1[k],
                V_forcing=V_forcing,
                unresolved=float(lost[k] / size[k]),
                torque_on_spheres={label: float(each[k]) for label, each in on_spheres.items()},
            )

        return tuple(wake(k, refined.tracks[k], refined.tracks[count + k]) for k in range(count))

    def evolution(self, refined: Refined) -> Evolution:
        (basis, forced), history, fastest = self._last, self.forcing.history, self.fastest
        assert history and self.plan.tolerance
        t, factor = history.times(), self.forcing.torque_factor(self.plan.matter.G)
        answers, sources = (forced.dressed, forced.bare), self._sources_in_time()
        torque = [factor * history.strength(t) * history.summed(fastest, a.overlap, t).imag for a in answers]
        gained = [factor * np.append(0, history.gains(fastest, a.overlap).imag.cumsum()) for a in answers]
        (dressed, bare, _), (growth, integral) = refined.tracks, torques.error_growth(history, fastest)
        status, limited_by = torques.judged((dressed, bare), self.plan.tolerance, refined.limit)
        error, of_spheres = dressed.error, dict[str, Real]()
        if uptake := forced.uptake:  # the disc and the spheres pull on each other too
            V, source = forced.dressed.V, forced.dressed.source
            traded = factor * np.array(torques.in_time(history, fastest, V, source))
            torque[0], gained[0] = torque[0] + traded[0], gained[0] + traded[1]
            error *= max(abs(gained[0][-1]) / dressed.size, 1)
            growth = growth + integral / np.ptp(t)  # which goes on after the forcing has ended
            for label, own in zip(uptake.labels, uptake.source, strict=True):
                of_spheres[label] = factor * np.array(torques.in_time(history, fastest, uptake.V, own))
        return Evolution(
            error=error,
            error_bare=bare.error,
            status=status,
            limited_by=limited_by,
            t=t,
            frames=np.array(history.frames),
            strength=history.strength(t),
            torque=torque[0],
            torque_bare=torque[1],
            torque_error=error * growth / integral,
            angular_momentum=gained[0],
            angular_momentum_bare=gained[1],
            r=basis.radii(),
            Sigma_1=self._density(sources[0]),
            Sigma_1_bare=self._density(sources[1]),
            unresolved=self._unresolved(sources[0]),
            torque_on_spheres={label: each[0] for label, each in of_spheres.items()},
            angular_momentum_of_spheres={label: each[1] for label, each in of_spheres.items()},
        )

    def _sources_in_time(self) -> list[Complex]:
        """With self-gravity and without, by (layer, j, time), in a frame that does not turn."""
        forced, history = self._last[1], self.forcing.history
        assert history
        t = history.times()
        turning = np.exp(-1j * self.forcing.omega * t)
        return [history.summed(self.fastest, a.source, t) * turning for a in (forced.dressed, forced.bare)]

    def _unresolved(self, source: Complex) -> Real:
        lost, size = self._lost(source)
        return lost / size.max()

    def _lost(self, source: Complex) -> tuple[Real, Real]:
        """For each column, the rms of the short waves of Σ₁ that the basis fades out, and of all of it."""
        basis, total = self._last[0], source.sum(axis=0) / np.abs(source).max()
        kept, whole = (each.density(total) for each in (basis, replace(basis, fades=False)))
        lost, size = (np.linalg.norm(basis.radii()[:, None] * each, axis=0) for each in (whole - kept, whole))
        return lost, size

    def _density(self, source: Complex) -> Complex:
        """Σ₁ in the user's unit, with a row for each column of the source."""
        units = self.plan.disc.units
        return self._last[0].density(source.sum(axis=0)).T / (units.G * units.surface_density)
