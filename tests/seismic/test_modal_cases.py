"""The modal cases of two Indonesian design studies, as recalculated, through the product's own modal analysis."""

import numpy as np
import pytest
from pytest import approx
from seismic.sketch import E_KPA, frame

from kokoh.codes.sni1726.base_shear import close_modes, modal_scale, modes_needed
from kokoh.codes.sni1726.editions import SNI_1726_2012
from kokoh.codes.sni1726.spectrum import Spectrum
from kokoh.seismic.earthquake import modal_base_shear_kn
from kokoh.seismic.framing import Shears
from kokoh.seismic.lateral import fundamental_mode


def test_office_09_modes():
    in_x = [0.055, 0.748, 0.816, 0.824, 0.896, 0.918, 0.919, 0.972, 0.973, 0.982, 0.983, 0.983]
    in_y = [0.678, 0.766, 0.812, 0.907, 0.915, 0.915, 0.97, 0.972, 0.973, 0.975, 0.982, 0.992]
    assert [1 + fundamental_mode(np.diff(sums, prepend=0)) for sums in (in_x, in_y)] == [2, 1]
    assert [modes_needed(np.diff(sums, prepend=0)) for sums in (in_x, in_y)] == [6, 4]
    periods = np.array([0.8, 0.769, 0.657, 0.285, 0.28, 0.255, 0.148, 0.145, 0.135, 0.11, 0.103, 0.1])
    assert close_modes(periods).tolist() == [True, True, False] * 3 + [True, True]


@pytest.mark.parametrize(
    ("spectrum", "weight", "periods", "sums", "expected"),
    [
        (
            Spectrum(0.464, 0.37333),
            18886.34,
            [0.781, 0.749, 0.645, 0.276, 0.272, 0.248, 0.142, 0.139, 0.131, 0.107, 0.1, 0.096],
            [0.052, 0.739, 0.808, 0.814, 0.888, 0.913, 0.915, 0.968, 0.969, 0.978, 0.978, 0.978],
            (837.532, 1.11171),
        ),
        (
            Spectrum(0.528, 0.42667),
            18894.46,
            [0.783, 0.751, 0.65, 0.277, 0.273, 0.248, 0.142, 0.139, 0.131, 0.107, 0.1, 0.096],
            [0.043, 0.744, 0.81, 0.816, 0.887, 0.913, 0.915, 0.967, 0.969, 0.978, 0.978, 0.979],
            (960.429, 1.10365),
        ),
        (
            Spectrum(0.6, 0.64),
            19000.86,
            [0.787, 0.756, 0.652, 0.278, 0.273, 0.25, 0.143, 0.14, 0.103, 0.096, 0.077, 0.073],
            [0.052, 0.736, 0.813, 0.816, 0.893, 0.917, 0.917, 0.972, 0.983, 0.989, 0.998, 1.0],
            (1090.29, 1.11099),
        ),
    ],
)
@pytest.mark.verifies("Seismic", "corrected", "office-11, modal base shear")
def test_office_11_modal_base_shear(verify, spectrum, weight, periods, sums, expected):
    periods = np.array(periods)
    shear = modal_base_shear_kn(weight * np.diff(sums, prepend=0), spectrum.acceleration_g(periods) / 8, periods)
    scale = modal_scale(SNI_1726_2012, static_kn=spectrum.sds / 8 * weight, modal_kn=shear)
    verify("Vt, kN; scale", (shear, scale), expected, rel=1e-4)


@pytest.mark.parametrize(
    ("stiffnesses", "periods"),
    [
        ([439655.59, 261331.14, 287713.07, 191950.55, 134025.01], [0.741467, 0.309024, 0.192004, 0.155149]),
        ([394172.44, 229091.2, 246899.64, 175969.79, 128694.62], [0.787509, 0.321995, 0.201814, 0.162493]),
    ],
)
def test_office_12_periods(stiffnesses, periods):
    weights = 9.81e-3 * np.array([474512.71, 459944.62, 422173.72, 301814.1, 267595.53])
    sizes = (np.array(stiffnesses) / 9 * 4**3 / E_KPA) ** 0.25
    summary = frame(heights=(4,) * 5, weights=weights, sizes=sizes).analyse().seismic
    in_x = [period for period, (x, _) in zip(summary.periods_s, summary.mass_ratios, strict=True) if x > 1e-4]
    assert in_x[:4] == approx(periods, rel=1e-4)


def test_dual_07_shares():
    none = np.zeros((1, 2))
    walls, frames = np.array([[4527.9, 3835.1]]), np.array([[2854.5, 3547.3]])
    shears = Shears(wall_kn=walls, brace_kn=none, steel_frame_kn=none, concrete_frame_kn=frames)
    assert 100 * shears.share(walls, np.ones(1)) == approx([61.3337, 51.9492], rel=1e-5)
    assert 100 * shears.share(frames, np.ones(1)) == approx([38.6663, 48.0508], rel=1e-5)
