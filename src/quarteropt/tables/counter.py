"""Turn a meter's cumulative readings into the amounts between them."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from quarteropt.notes import note
from quarteropt.tables.clock import HOUR, duration, to_legal_time, usual_step
from quarteropt.tables.remarks import Notes, on_rows
from quarteropt.tables.stamps import DAY
from quarteropt.tables.table import Table

# A step this many times larger than nine in ten is no consumption.
_JUMP = 100
_MOST_RESETS = 60
_NEAREST_LEAPS, _CLOSE_ROWS, _TRIES = 100, 12, 20


def rises_like_a_counter(values: np.ndarray, is_called_so: bool) -> bool:
    """A demand falls about as often as it rises. A counter falls only where something happened to it."""
    values = values[values > 0]
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    resets = np.count_nonzero(values[1:] < 0.5 * values[:-1])
    if is_called_so:
        return bool(rises > 100 and falls < 0.2 * rises)
    # The level of a counter dwarfs its steps, unlike that of a demand that climbs through each day.
    is_high = rises > 100 and np.median(values) > 200 * np.median(steps[steps > 0])
    return bool(is_high and falls < 0.05 * rises and resets <= max(_MOST_RESETS, 0.001 * rises))


def amounts(
    times: np.ndarray, readings: np.ndarray, table: Table, max_gap_hours: float, late: int, notes: Notes
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each interval's start, its seconds, its amount, and the row that ends it.

    Midnight on the file's own clock is `late` seconds after that of UTC+1.
    """
    moments = times - 1

    def remark(rows: np.ndarray, what: str | Callable[[np.ndarray], str]) -> None:
        notes.append(on_rows(table, rows, moments[rows], what))

    step = usual_step(times)
    rises = np.diff(readings) / np.maximum(np.diff(times) / step, 1)
    usual = float(np.quantile(rises[rises > 0], 0.9)) if (rises > 0).any() else 0.0
    stray = _strays(times, readings, step, _JUMP * usual)
    remark(np.flatnonzero(stray), note("a reading that the later ones do not continue is left out"))
    rows = np.flatnonzero(~stray)
    times, readings = times[rows], readings[rows]
    readings, leaps = _without_excursions(times, readings, step, usual)
    remark(rows[leaps + 1], note("the readings leap and come back. Only what they gain in all is counted"))
    seconds, used = np.diff(times), np.diff(readings)

    jumps = _jumps(times, readings, step, _JUMP * usual)
    old, new = readings[jumps], readings[jumps + 1]
    around = 10 ** np.ceil(np.log10(np.maximum(old, 1))) - old + new
    most = usual * np.maximum(seconds[jumps] / step, 1)
    rolls = (new < old) & (around <= 10 * most)
    restarts = ~rolls & (new < old) & (new > 0) & (new <= 2 * most)
    used[jumps] = np.select([rolls, restarts], [around, new], 0)
    remark(rows[jumps[rolls] + 1], note("the counter rolls over, and is continued"))
    remark(
        rows[jumps[~rolls] + 1],
        note("the readings jump, as at a change of meter. The jump is not counted"),
    )
    remark(
        rows[np.flatnonzero(used < 0) + 1],
        note("a reading steps back. That is taken off the consumption after it"),
    )
    used = np.diff(np.maximum.accumulate(np.append(0, used.cumsum())))
    unknown = jumps[~rolls & ~restarts]
    before = np.maximum(unknown - 1, 0)
    used[unknown] = used[before] * seconds[unknown] / np.maximum(seconds[before], 1)

    is_beat = (seconds == np.roll(seconds, 1)) | (seconds == np.roll(seconds, -1))
    spread = (seconds > max(1.5 * step, 900)) & ~(is_beat & (seconds <= HOUR))
    beat = np.minimum(np.minimum(np.roll(seconds, 1), np.roll(seconds, -1)), HOUR)
    too_long = seconds > max(HOUR * max_gap_hours, HOUR) + 1.5 * np.maximum(step, beat * (beat == HOUR))
    if (spread := spread & ~too_long).any():
        gaps = seconds[spread]
        remark(
            rows[1:][spread],
            lambda used: note(
                "readings are missing, so the consumption is spread evenly over up to {time!s}",
                time=duration(gaps[used].max()),
            ),
        )
    kept = (seconds > 0) & ~too_long
    starts, seconds, used, rows = times[:-1][kept], seconds[kept], used[kept], rows[1:][kept]
    if not len(rows):
        return starts, seconds, used, rows

    ends = times[[0, -1]]
    late *= any(map(_is_midnight, ends - late)) and not any(map(_is_midnight, ends))
    # A year of rows has no reading before its first interval, or none after its last.
    for edge, missing in ((0, starts[0] % HOUR or seconds[0]), (-1, -times[-1] % HOUR or seconds[-1])):
        moment = starts[0] - missing if edge == 0 else times[-1] + missing
        if (
            missing <= 1.5 * seconds[edge]
            and _is_midnight(moment - late)
            and not _is_midnight(times[edge] - late)
        ):
            what = (
                note(
                    "the last {time!s} have no reading, and are estimated from this one",
                    time=duration(missing),
                )
                if edge
                else note(
                    "the first {time!s} have no reading, and are estimated from this one",
                    time=duration(missing),
                )
            )
            remark(rows[[edge]], what)
            used[edge] *= 1 + missing / seconds[edge]
            seconds[edge] += missing
            starts[edge] -= missing * (edge == 0)
    return starts, seconds, used, rows


def between_readings(
    times: np.ndarray, readings: np.ndarray, table: Table, notes: Notes
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The starts, ends and amounts of readings that are days apart, and so too few to tell what is usual."""
    rows, slips = np.flatnonzero(~np.isnan(readings)), list[int]()
    for _ in range(_MOST_RESETS):
        found = _slip(readings[rows])
        if not len(found):
            break
        slips += rows[found].tolist()
        rows = np.delete(rows, found)
    if slips:
        notes.append(
            note(
                "{file}, line {line}: a reading that does not fit those around it is left out ({count:,} "
                "such).",
                file=table.source,
                line=table.lines[min(slips)],
                count=len(slips),
            )
        )
    seconds, used = np.diff(times[rows]), np.diff(readings[rows])
    for at in np.flatnonzero(used < 0)[:_TRIES]:
        notes.append(
            note(
                "{file}, line {line}: the readings fall, as at a change of meter. The time since the reading "
                "before is left out.",
                file=table.source,
                line=table.lines[rows[at + 1]],
            )
        )
    for at in np.flatnonzero((seconds == 0) & (used > 0))[:1]:
        if not (used[max(at - 1, 0) : at + 2] < 0).any():
            notes.append(
                note(
                    "{file}, line {line}: two readings have the same time, as at a change of meter. The step "
                    "between them is not counted.",
                    file=table.source,
                    line=table.lines[rows[at + 1]],
                )
            )
    kept = (seconds > 0) & (used >= 0)
    return times[rows[:-1]][kept], times[rows[1:]][kept], used[kept]


def _slip(readings: np.ndarray) -> np.ndarray:
    """The first readings without which the counter does not fall: a slip of the pen, or a run of zeros."""
    for at in np.flatnonzero(np.diff(readings) < 0):
        after = at + 1 + int(np.argmax(readings[at + 1 :] != readings[at + 1]))
        is_dip = readings[after] >= readings[at]
        is_spike = at > 0 and readings[at + 1] >= readings[at - 1]
        # Where either could be at fault, leaving out both loses no consumption.
        if is_dip or is_spike:
            return np.arange(at + (not is_spike), after if is_dip else at + 1)
    return np.array([], int)


def _is_midnight(time: int) -> bool:
    return bool(to_legal_time(np.array([time]))[0] % DAY == 0 or time % DAY == 0)


def _jumps(times: np.ndarray, readings: np.ndarray, step: int, limit: float) -> np.ndarray:
    change = np.diff(readings)
    too_fast = change > limit * np.maximum(np.diff(times) / step, 1)
    return np.flatnonzero(too_fast | (change < -limit) | (readings[1:] < 0.5 * readings[:-1]))


def _strays(times: np.ndarray, readings: np.ndarray, step: int, limit: float) -> np.ndarray:
    """Rows between a jump and the next, if the counter then goes on where it was: zeros and error codes."""
    stray, jumps = np.zeros(len(times), bool), _jumps(times, readings, step, limit)
    done = -1
    for away, back in pairwise(jumps):
        gain, steps = readings[back + 1] - readings[away], (times[back + 1] - times[away]) / step
        returns = (readings[away + 1] - readings[away]) * (readings[back + 1] - readings[back]) < 0
        is_still = steps <= 4 or np.ptp(readings[away + 1 : back + 1]) == 0
        if away > done and returns and is_still and 0 <= gain <= limit * max(steps, 1):
            stray[away + 1 : back + 1], done = True, back
    return stray


def _without_excursions(
    times: np.ndarray, readings: np.ndarray, step: int, usual: float
) -> tuple[np.ndarray, np.ndarray]:
    """The readings without dips and spikes of any length, and the first leap of each.

    Leaps that cancel are no change of meter. What they leave over is the consumption in their intervals.
    """
    readings, change, steps = readings.copy(), np.diff(readings), np.maximum(np.diff(times) / step, 1)
    leaps, firsts = np.flatnonzero((change < 0) | (change > 2 * usual * steps)), []
    # After one of a counter's daily resets, a large draw would look like its return.
    resets = readings[1:] < 0.5 * readings[:-1]
    for fall in np.flatnonzero((change < -3 * usual) & ~(resets & (resets.sum() > _MOST_RESETS))):
        at = int(np.searchsorted(leaps, fall))
        near = leaps[max(at - _NEAREST_LEAPS, 0) : at + _NEAREST_LEAPS]
        if change[fall] < 0 and (found := _cancelling(int(fall), near, change, steps, usual)):
            first, end, own = found
            change[own] = max(change[own].sum(), 0) * steps[own] / steps[own].sum()
            readings[first + 1 : end] = np.minimum(
                readings[first] + change[first : end - 1].cumsum(), readings[end]
            )
            firsts.append(first)
    return readings, np.array(sorted(firsts), int)


def _cancelling(
    fall: int, leaps: np.ndarray, change: np.ndarray, steps: np.ndarray, usual: float
) -> tuple[int, int, np.ndarray] | None:
    """The closest two rows around a fall between which the leaps cancel, and the intervals that they hide."""
    is_large = (change[leaps] < -3 * usual) | (change[leaps] > -change[fall] / 4)
    leaps = leaps[is_large | (np.abs(leaps - fall) <= _CLOSE_ROWS)]
    at, sums = int(np.searchsorted(leaps, fall)), np.append(0, change[leaps].cumsum())
    lows, highs = np.nonzero(sums[at + 1 :] - sums[: at + 1, None] >= 1e-9 * change[fall])
    for best in np.argsort(leaps[at + highs] - leaps[lows], kind="stable")[:_TRIES]:
        own = leaps[lows[best] : at + highs[best] + 1]
        whole = np.arange(own[0], own[-1] + 1)
        # A reading that is stuck has counted nothing meanwhile.
        own = whole if np.count_nonzero(change[whole]) == len(own) else own
        if change[own].sum() <= 10 * usual * steps[own].sum():
            return int(whole[0]), int(whole[-1]) + 1, own
    return None
