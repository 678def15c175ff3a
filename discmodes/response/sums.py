"""The sums over poles, as compiled loops: on given potentials, and as whole matrices through a tree.

A symmetric matrix of order K is packed as its K // 2 + 1 wrapped diagonals: u uᵀ is u[i] u[(i + s) % K].
"""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Index, Real
from discmodes.basics.compiled import compiled

SQUARINGS = 5
n = 2**SQUARINGS
FOREVER = 1e100  # the memory of a plain pole
ELLIPSE = 2.0  # proxies serve where the distances to the two ends of their cell add up to so many widths
HELD = 64  # residues that are formed at once, so that they stay in the cache


@compiled
def resolvent(omega: complex, d: Real, t: Real, values: Real) -> None:
    """Fill values[:, pole] with Re and Im of what stands for 1/x, and of its derivative; x = ω − d.

    That is (1 − qⁿ)/x with q = 1/(1 − i x t/n), here as a product that does not cancel at x = 0.
    """
    real, imag, slope_real, slope_imag = values[0], values[1], values[2], values[3]
    for pole in range(len(d)):
        x = complex(omega.real - d[pole], omega.imag)
        rate = n / t[pole] if t[pole] < FOREVER else 0.0  # or the powers would underflow, which is slow
        z = complex(rate + x.imag, x.real)
        inverse = _times(z, 1 / (z.real**2 + z.imag**2))
        q = power = _times(inverse, rate)
        value = complex(inverse.imag, -inverse.real)
        for _ in range(SQUARINGS):
            value += value * power
            power *= power
        power = _times(power * q, t[pole])
        slope = (complex(power.imag, -power.real) - value) * x.conjugate()
        slope = _times(slope, 1 / (x.real**2 + x.imag**2 + FOREVER**-2))
        real[pole], imag[pole], slope_real[pole], slope_imag[pole] = (
            value.real,
            value.imag,
            slope.real,
            slope.imag,
        )


@compiled
def _times(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@compiled
def respond(d: Real, weight: Real, t: Real, l: Index, omega: Complex, Psi: Real, totals: Complex) -> None:
    """Turn Ψ[wave, Re or Im, pole] into F = weight Ψ/(ω − d), in place.

    Add Σ Ψ F, its derivative in ω and Σ Ψ* F to totals[l, which, wave], where a negative l counts back.
    """
    values = np.empty((4, len(d)))
    ends = [k for k in range(1, len(l) + 1) if k == len(l) or l[k] != l[k - 1]]
    for wave in range(len(omega)):
        resolvent(omega[wave], d, t, values)
        start = 0
        for stop in ends:
            sums = _weigh(Psi[wave], weight, values, start, stop)
            for which in range(3):
                totals[l[start], which, wave] += sums[which]
            start = stop


@compiled
def _weigh(
    parts: Real, weight: Real, values: Real, start: int, stop: int
) -> tuple[complex, complex, complex]:
    energy_re = energy_im = slope_re = slope_im = power_re = power_im = 0.0
    real, imag = parts[0], parts[1]
    for pole in range(np.uint64(start), np.uint64(stop)):
        Psi = complex(real[pole], imag[pole])
        weighted = _times(Psi, weight[pole])
        F = complex(values[0, pole], values[1, pole]) * weighted
        energy, power = Psi * F, Psi.conjugate() * F
        slope = Psi * weighted * complex(values[2, pole], values[3, pole])
        energy_re, slope_re, power_re = energy_re + energy.real, slope_re + slope.real, power_re + power.real
        energy_im, slope_im, power_im = energy_im + energy.imag, slope_im + slope.imag, power_im + power.imag
        real[pole], imag[pole] = F.real, F.imag
    return complex(energy_re, energy_im), complex(slope_re, slope_im), complex(power_re, power_im)


class Terms(NamedTuple):
    """Poles whose residues are sign · u uᵀ."""

    d: Real
    memory: Real
    sign: Real
    u: Real


class Proxies(NamedTuple):
    """Poles that stand for many, each with a packed matrix for its residue."""

    d: Real
    memory: Real
    residues: Real


class Cells(NamedTuple):
    """Each is followed by those inside it. A pair is a range of indices."""

    low: Real
    high: Real
    memory: Real
    """The shortest of all the poles in it."""
    after: Index
    """The next cell that is not inside it."""
    own: Index
    """The terms that are in no smaller cell."""
    far: Index
    """The proxies that stand for all its poles, from afar."""
    near: Index
    """Those that stand for its own terms from anywhere, if they are many."""


@compiled
def is_far(low: float, high: float, t: float, omega: complex, window: float) -> bool:
    """Whether 1/(ω − d) is smooth from low to high, and |q|⁻² is over `window` for memories from t up."""
    left, right, height = low - omega.real, omega.real - high, max(omega.imag, 0.0)
    around = np.sqrt(left**2 + height**2) + np.sqrt(right**2 + height**2)
    gap = max(left, right, 0.0)
    return around >= ELLIPSE * (high - low) and (n / t + omega.imag) ** 2 + gap**2 >= window * (n / t) ** 2


@compiled
def grow(d: Real, t: Real, start: float, size: float, windows: Real, limits: Real, order: Index) -> Real:
    """Halve the stretch of this size again and again, and sort `order` by cell.

    `limits` are the floor, the `window` of `is_far`, the fewest terms worth splitting, and the least
    width · memory: a term stays in the smallest cell that is as wide as that. Gives a row for each cell: low,
    high, shortest memory, after, the range of its own terms, and the middle and width of its stretch.
    """
    floor, window, fewest, least = limits
    cells, count, spare = np.empty((2 * len(d), 8)), 0, order.copy()
    stack = [(start, size, 0, len(d), -1)]
    while stack:
        start, size, first, last, parent = stack.pop()
        if parent >= 0:  # all its parts are done
            cells[parent, 3] = count
            continue
        shortest, distant = FOREVER, True
        for k in range(first, last):
            shortest = min(shortest, t[order[k]])
        low, high = d[order[first]], d[order[last - 1]]
        for k in range(len(windows)):
            nearest = min(max((low + high) / 2, windows[k, 0]), windows[k, 1])
            distant &= is_far(low, high, shortest, complex(nearest, floor), window)
        own, rest, lower = first, 0, 0
        for k in range(first, last):
            if distant or last - first <= fewest or t[order[k]] * size < 2 * least:
                order[own], own = order[k], own + 1
            else:
                spare[rest], rest, lower = order[k], rest + 1, lower + (d[order[k]] < start + size / 2)
        for k in range(rest):
            order[own + k] = spare[k]
        if own > first or 0 < lower < rest:
            for k, value in enumerate((low, high, shortest, 0.0, 1.0 * first, 1.0 * own, start + size / 2)):
                cells[count, k] = value
            cells[count, 7] = 0 if distant else size
            stack.append((start, size, first, last, count))
            count += 1
        if lower < rest:
            stack.append((start + size / 2, size / 2, own + lower, last, -1))
        if lower:
            stack.append((start, size / 2, own, own + lower, -1))
    return cells[:count]


@compiled
def sampled(d: Real, t: Real, line: Complex) -> Real:
    """Each pole's resolvent at some points, by (Re and Im at one point after another, pole)."""
    values = np.empty((2 * len(line) + 2, len(d)))
    for k in range(len(line)):
        resolvent(line[k], d, t, values[2 * k :])
    return values[:-2]


@compiled
def fill(terms: Terms, cells: Cells, proxies: Proxies, some: Index, line: Complex, fit: Real) -> None:
    """Give the proxies of these cells the residues of their own terms.

    Near proxies get the shares that `fit` makes of a pole's values on the `line`, which is in units of the
    first one's memory, from its d.
    """
    room, points = np.empty((HELD, proxies.residues.shape[1]), terms.u.dtype), np.empty_like(line)
    for cell in some:
        (first, far), last = cells.far[cell], cells.near[cell, 1]
        for k in range(len(line) * (last > far)):
            points[k] = proxies.d[far] + _times(line[k], 1 / proxies.memory[far])
        for start in range(cells.own[cell, 0], cells.own[cell, 1], HELD):
            stop = min(start + HELD, cells.own[cell, 1])
            d, t, rows = terms.d[start:stop], terms.memory[start:stop], np.arange(stop - start)
            _residues(terms, start, stop, room)
            # Not from the near proxies: where poles pile up, those lie far outside the far ones' range.
            _add(proxies.residues[first:far], _lagrange(proxies.d[first:far], d), 1.0, room, rows)
            if last > far:
                shares = np.dot(fit.T, sampled(d, t, points))
                _add(proxies.residues[far:last], shares, 1 / proxies.memory[far], room, rows)


@compiled
def gather(cells: Cells, proxies: Proxies) -> None:
    """Add to each cell's far proxies those of the cells inside it."""
    residues = proxies.residues
    for cell in range(len(cells.low) - 1, -1, -1):
        child = cell + 1
        while child < cells.after[cell]:
            given, far = cells.far[child], cells.far[cell]
            shares = _lagrange(proxies.d[far[0] : far[1]], proxies.d[given[0] : given[1]])
            _add(residues[far[0] : far[1]], shares, 1.0, residues, np.arange(given[0], given[1]))
            child = cells.after[child]


@compiled
def matrices(terms: Terms, cells: Cells, proxies: Proxies, window: float, omega: Complex, M: Complex) -> None:
    """Fill M[0, point] with the sum at each point, and M[1, point] with its derivative."""
    size, kind = terms.u.shape[1], terms.u.dtype
    total, room = (
        np.empty((4, proxies.residues.shape[1]), kind),
        np.zeros((HELD, proxies.residues.shape[1]), kind),
    )
    rows, in_room = np.zeros(len(proxies.d), np.int64), np.arange(HELD)
    for point in range(len(omega)):
        total[:] = 0
        cell = count = 0
        while cell < len(cells.low):
            far = is_far(cells.low[cell], cells.high[cell], cells.memory[cell], omega[point], window)
            chosen = cells.far if far else cells.near
            for row in range(chosen[cell, 0], chosen[cell, 1]):
                rows[count], count = row, count + 1
            if chosen[cell, 0] == chosen[cell, 1]:
                for start in range(cells.own[cell, 0], cells.own[cell, 1], HELD):
                    stop = min(start + HELD, cells.own[cell, 1])
                    _residues(terms, start, stop, room)
                    own = in_room[: stop - start]
                    values = _ringing(omega[point], terms.d[start:], terms.memory[start:], own)
                    _add(total, values, 1.0, room, own)
            cell = cells.after[cell] if far else cell + 1
        values = _ringing(omega[point], proxies.d, proxies.memory, rows[:count])
        _add(total, values, 1.0, proxies.residues, rows[:count])
        for which in range(2):
            for s in range(size // 2 + 1):
                for i in range(size):
                    j = i + s - size * (i + s >= size)
                    value = complex(total[2 * which, s * size + i], total[2 * which + 1, s * size + i])
                    M[which, point, i, j] = M[which, point, j, i] = value


@compiled
def _ringing(omega: complex, d: Real, t: Real, rows: Index) -> Real:
    """The `resolvent` of these rows."""
    values = np.empty((6, len(rows)))
    for k in range(len(rows)):
        values[4, k], values[5, k] = d[rows[k]], t[rows[k]]
    resolvent(omega, values[4], values[5], values)
    return values[:4]


@compiled
def _add(totals: Real, shares: Real, factor: float, residues: Real, rows: Index) -> None:
    """totals += factor · shares @ residues[rows], four by four. BLAS would spend longer on copying them."""
    f, last = np.zeros((4, len(rows) + 3), totals.dtype), len(rows) - 1
    for done in range(0, len(totals), 4):
        first = min(done, len(totals) - 4)
        total = totals[first : first + 4]
        for part in range(4):
            for k in range(len(rows)):
                f[part, k] = factor * shares[first + part, k] * (first + part >= done)
        for k in range(0, len(rows), 4):
            r0, r1, r2, r3 = rows[k], rows[min(k + 1, last)], rows[min(k + 2, last)], rows[min(k + 3, last)]
            factors = _four(f, 0, k), _four(f, 1, k), _four(f, 2, k), _four(f, 3, k)
            for j in range(total.shape[1]):
                a, b, c, e = residues[r0, j], residues[r1, j], residues[r2, j], residues[r3, j]
                total[0, j] += _dot(factors[0], a, b, c, e)
                total[1, j] += _dot(factors[1], a, b, c, e)
                total[2, j] += _dot(factors[2], a, b, c, e)
                total[3, j] += _dot(factors[3], a, b, c, e)


@compiled
def _four(f: Real, row: int, k: int) -> tuple[float, ...]:
    return f[row, k], f[row, k + 1], f[row, k + 2], f[row, k + 3]


@compiled
def _dot(f: tuple[float, ...], a: float, b: float, c: float, e: float) -> float:
    return f[0] * a + f[1] * b + f[2] * c + f[3] * e


@compiled
def _residues(terms: Terms, start: int, stop: int, packed: Real) -> None:
    size = terms.u.shape[1]
    own, twice = np.empty(size, terms.u.dtype), np.empty(2 * size, terms.u.dtype)
    for k in range(stop - start):
        for i in range(size):
            twice[i] = twice[size + i] = terms.u[start + k, i]
            own[i] = terms.sign[start + k] * terms.u[start + k, i]
        for s in range(size // 2 + 1):
            for i in range(size):
                packed[k, np.uint64(s * size + i)] = own[i] * twice[np.uint64(i + s)]


@compiled
def _lagrange(nodes: Real, d: Real) -> Real:
    """By (j, k): the polynomial that is 1 at node j and 0 at the others, at d[k]."""
    shares = np.ones((len(nodes), len(d)))
    for j in range(len(nodes)):
        for other in range(len(nodes)):
            if other != j:
                for k in range(len(d)):
                    shares[j, k] *= (d[k] - nodes[other]) / (nodes[j] - nodes[other])
    return shares
