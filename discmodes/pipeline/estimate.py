"""What a plan will cost, known before any orbit is traced."""

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.basics.resources import usable_memory
from discmodes.methods.method import Cost
from discmodes.pipeline.job import Job
from discmodes.pipeline.plan import Plan
from discmodes.response.matrix import Effort

FIRST_ROOTS, FIRST_SUMS = 10, 200


def estimate(plan: Plan) -> Cost:
    """For the first level. Refinement goes on from there, within the plan's budget."""
    # Plain poles are as sharp as the floor is low.
    typical = float(plan.disc.potential.Omega(np.sqrt([np.prod(plan.disc.radii)]))[0])
    steps = 0 if plan.first.continuum else typical / plan.first_query.region[0].floor
    sums = FIRST_SUMS + min(10 * steps, plan.first.rows)
    cost = plan.cost(plan.first, FIRST_ROOTS, Effort(sums=sums))
    seconds, memory, disk = plan.live.cost({}, FIRST_ROOTS, sums) if plan.live else (0, 0, 0)
    return cost._replace(seconds=cost.seconds + seconds, memory=cost.memory + memory, disk=cost.disk + disk)


def refuse_oversized(job: Job) -> None:
    for plan in job.plans:
        refuse_oversized_plan(plan)


def refuse_oversized_plan(plan: Plan) -> None:
    cost, usable = estimate(plan), usable_memory()
    if cost.memory > usable:
        own = f"the first mesh grows with m, here {plan.m}, and with the populations"
        cure = cost.cure if plan.mesh or plan.l_range else f"{own}; lower either, or give a grid"
        raise InputError(
            f"{plan.label}, with a matrix of order {cost.order:,}, needs about {in_bytes(cost.memory)} "
            f"of memory, and this process may use {in_bytes(usable)}; {cure}"
        )


def in_bytes(size: float) -> str:
    if size >= 1e9:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.1f} MB" if size < 1e7 else f"{size / 1e6:.0f} MB"


def in_time(seconds: float) -> str:
    if seconds < 1:
        return f"{max(seconds, 0.1):.1f} s"
    size, unit = (1, "s") if seconds < 180 else (60, "min") if seconds < 10_800 else (3600, "h")
    return f"{float(f'{seconds / size:.2g}'):,.0f} {unit}"
