"""Answer a query with a response."""

import numpy as np

from discmodes.response.matrix import Response
from discmodes.response.responder import Strip
from discmodes.spectrum.margin import candidates, find_margin
from discmodes.spectrum.polish import Polished, polish
from discmodes.spectrum.query import Query, Roots
from discmodes.spectrum.search import Search, Zeros


def find_roots(T: Response, query: Query, modes: Polished | None = None) -> Roots:
    """`modes` are given if another solver has found them."""
    poles = None
    nyquist, margins, zeros = None, Polished.none(T.rank), None if modes is None else Zeros(modes)
    if followed := query.known and _followed(T, query):
        zeros, margins = Zeros(followed[0], len(followed[0].omega)), followed[1]
    elif not zeros or query.margin_in:
        search = Search(T, query.region, bool(query.margin_in), query.hints)
        zeros = zeros or (Zeros(margins) if query.most == 0 else search.zeros(query.most))
        poles = search.poles
        if query.margin_in and not (zeros.found.omega.imag > (query.margin_under or np.inf)).any():
            margins, nyquist = find_margin(search, query.margin_in)
    assert zeros
    omega, mass, edge, vectors = Polished(
        *(np.concatenate(each) for each in zip(zeros.found, margins, strict=True))
    )
    V = T.potential(vectors.T)
    return Roots(omega, mass, edge, V, None, None, nyquist, *zeros[1:], T.effort, bool(followed), poles=poles)


def _followed(T: Response, query: Query) -> tuple[Polished, Polished] | None:
    """The known modes and candidates for the margin on this level, unless one of them is lost."""
    assert query.known
    starts = np.array([each.omega for each in query.known])
    strip = Strip([(x, x) for x in starts.real.tolist()], starts.imag.min())
    for accuracy in T.accuracies:
        fast = T.approximation(strip, accuracy)
        found = polish(T, fast, query.known)
        if len(found.omega) == len(starts):
            break
    else:
        return None
    is_mode = found.edge == 0
    margins = candidates(found, query.margin_in) if query.margin_in else Polished.none(T.rank)
    if (np.abs(found.omega - starts) > fast.scale(starts) / 2)[is_mode].any():
        return None
    if query.margin_in and not len(margins.mass):
        return None
    modes = found.only(is_mode)
    return modes.only(np.argsort(-modes.omega.imag)), margins
