from discmodes.refinement.solved import solve_level


def refine(plan, kernel, problem, progress):
    return solve_level(plan, kernel, problem)
