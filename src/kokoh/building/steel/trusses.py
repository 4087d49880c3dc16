"""Knows the members of a truss by what they meet. A bar is (2, 3), its ends; the others are (n, 2, 3), none upright."""

import numpy as np

from kokoh.arrays import Bools, Floats

GUSSET_M = 0.25  # how far short of another's face a member of a truss may stop
_ONE_PLANE = 0.98
_LEAST_SINE = 0.08
_SQUARE = 0.15
_ALONG = np.linspace(0.05, 0.95, 37)[:, None]


def closes_a_triangle(post: Floats, others: Floats, depths_m: Floats) -> bool:
    """Whether one of the others at its foot and one at its head meet, in one upright plane."""
    at_foot, at_head = _reaches(post, others, depths_m)
    plans, ways = _ways(others[..., :2]), _ways(others)
    ends_on = _reaches(others.reshape(-1, 3), others, depths_m).reshape(len(others), 2, -1).any(axis=1)
    askew = (np.abs(plans @ plans.T) > _ONE_PLANE) & (1 - (ways @ ways.T) ** 2 > _LEAST_SINE**2)
    return bool(((ends_on | ends_on.T) & askew)[np.ix_(at_foot, at_head)].any())


def joins_two_chords(diagonal: Floats, others: Floats, depths_m: Floats) -> bool:
    """Whether each of its ends reaches one of the others that the other end does not, in its own upright plane."""
    in_plane = np.abs(_ways(others[..., :2]) @ _ways(diagonal[:, :2])) > _ONE_PLANE
    first, second = _reaches(diagonal, others, depths_m) & in_plane
    return bool((first & ~second).any() and (second & ~first).any())


def carries_purlins(chord: Floats, others: Floats, depths_m: Floats) -> bool:
    """Whether two or more level bars lie on it, square to it in plan."""
    ways, points = _ways(others), chord[0] + _ALONG * (chord[1] - chord[0])
    square = (np.abs(ways[:, :2] @ _ways(chord[:, :2])) < _SQUARE) & (np.abs(ways[:, 2]) < _LEAST_SINE)
    distances_m = _distances_m(points, others)
    places = distances_m.argmin(axis=0)
    on_it = square & (distances_m.min(axis=0) <= depths_m / 2 + GUSSET_M) & (places > 0) & (places < len(points) - 1)
    return len(set(places[on_it & (others[:, 0, 2] > points[places, 2])].tolist())) > 1


def _ways(bars: Floats) -> Floats:
    runs = bars[..., 1, :] - bars[..., 0, :]
    return runs / np.linalg.norm(runs, axis=-1, keepdims=True).clip(1e-9)


def _reaches(points: Floats, bars: Floats, depths_m: Floats) -> Bools:
    return _distances_m(points, bars) <= depths_m / 2 + GUSSET_M


def _distances_m(points: Floats, bars: Floats) -> Floats:
    """(points, bars)"""
    runs, apart = bars[:, 1] - bars[:, 0], points[:, None] - bars[:, 0]
    shares = ((apart * runs).sum(axis=2) / (runs**2).sum(axis=1).clip(1e-9)).clip(0, 1)
    return np.linalg.norm(apart - shares[..., None] * runs, axis=2)
