"""Frees a measured curve of what the machine, and not the rock, has put into it."""
import numpy as np

from ..arrays import Array, Mask

# A spike is at most this many samples wide. It leaves the curve by more than this share of the curve's range,
# and by this many times the steps on either side, so the sharp peak of a brittle rock is none.
WIDEST_SPIKE, LEAST_SPIKE, SPIKE_OVER_STEP = 8, 0.05, 3
# The elastic line is the steepest chord that rises by this share of the peak.
CHORD = 0.3
# An offset is ignored below this share of the elastic travel to the peak.
LEAST_OFFSET = 0.02
# A stress below this share of the peak is the noise of a machine that has not yet met the specimen.
IDLE = 0.002


def spikes(values: Array) -> Mask:
    """The samples that jump away from their neighbours and come back."""
    found = np.zeros(len(values), dtype=bool)
    if len(values) < 5:
        return found
    least = LEAST_SPIKE * np.ptp(np.percentile(values, [5, 95], method="nearest"))
    for width in range(1, min(WIDEST_SPIKE, len(values) - 4) + 1):
        windows = np.lib.stride_tricks.sliding_window_view(values, width + 4)
        inner, (earlier, before, after, later) = windows[:, 2:-2], windows[:, [0, 1, -2, -1]].T
        jumps = np.maximum(inner - np.maximum(before, after)[:, None],
                           np.minimum(before, after)[:, None] - inner)
        step = np.abs([before - earlier, (after - before) / (width + 1), later - after]).max(axis=0)
        is_out = jumps > np.maximum(least, SPIKE_OVER_STEP * step)[:, None]
        # Good samples may lie between two spikes.
        starts, places = np.nonzero(is_out & is_out[:, :1] & is_out[:, -1:])
        found[starts + places + 2] = True
    return found


def spikes_at_ends(stress: Array) -> Mask:
    """The first and last two samples, where they stand far above all the others."""
    found = np.zeros(len(stress), dtype=bool)
    if len(stress) > 8:
        inner, ends = stress[2:-2], [0, 1, -2, -1]
        found[ends] = stress[ends] - inner.max() > max(LEAST_SPIKE * np.ptp(inner),
                                                       3 * SPIKE_OVER_STEP * np.diff(inner).max())
    return found


def first_loading(x: Array) -> Mask:
    """The samples that go further than all before them, which leaves out the loops of any unloading."""
    return np.r_[True, x[1:] > np.maximum.accumulate(x)[:-1]][:len(x)]


def seated(x: Array, stress: Array) -> tuple[Array, Array, float]:
    """The curve counted from where its elastic line has no stress, and that place.

    The line replaces the toe below it, in which the platens settle and the ends' roughness closes.
    """
    rising = first_loading(stress)
    peak = stress.max()
    if rising.sum() < 3 or stress[0] > CHORD * peak:
        return x, stress, 0
    levels = np.linspace(max(stress[0], 0), (1 - CHORD) * peak, 50)
    # Each level counts from the last time that the curve is below it, so that a flat start has no part in it.
    envelope = np.minimum.accumulate(stress[:int(stress.argmax()) + 1][::-1])[::-1]
    low, high = (np.interp(each, envelope, x[:len(envelope)]) for each in (levels, levels + CHORD * peak))
    best = int(np.argmax(high - low <= 1.001 * (high - low).min()))
    compliance = (high[best] - low[best]) / (CHORD * peak)
    offset = float(low[best] - compliance * levels[best])
    if abs(offset) <= LEAST_OFFSET * compliance * peak:
        return x, stress, 0
    above = (x >= low[best]) & (x > offset)
    return np.r_[0, x[above] - offset], np.r_[0, stress[above]], offset


def after_contact(x: Array, stress: Array) -> tuple[Array, Array, float]:
    """The curve counted from the last sample before its peak that has hardly any stress, and that place."""
    idle = np.flatnonzero(stress[:int(stress.argmax())] <= IDLE * stress.max())
    start = int(idle[-1]) if len(idle) else 0
    if not len(idle) or abs(x[start]) <= LEAST_OFFSET * (x[stress.argmax()] - x[start]):
        return x, stress, 0
    return x[start:] - x[start], stress[start:], float(x[start])
