"""Clear a nodal market case."""

from dataclasses import replace
from pathlib import Path

from cordillera.cases.limits import check_limits
from cordillera.cases.nodal_results import Outcome, summarise, tabulate
from cordillera.cases.result import ClearedCase, write_case
from cordillera.language import speaking
from dispatch.limits import DEFAULT_GAP, DEFAULT_TIME_LIMIT
from dispatch.nodal.clearing import clear, on_single_node
from dispatch.nodal.intraday import Position, clear_sessions
from scenarios.bundled import locate_case
from scenarios.cases.matpower import read_matpower_case
from scenarios.cases.nodal import NodalDay, read_nodal_case
from scenarios.problems import InputError


def clear_nodal(
    case: str | Path,
    *,
    losses: bool | None = None,
    dc_convention: str | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float = DEFAULT_TIME_LIMIT,
    decimal: str | None = None,
    out: str | Path | None = None,
    plots: bool = True,
    lang: str = "en",
) -> ClearedCase:
    """Clear a folder of tables, a workbook, a MATPOWER .m file or a bundled case.

    `losses` overrides the case's own setting. `dc_convention`, for .m files, is "matpower" (the
    default) or "pglib". Each search for commitments ends at the relative `gap` or after
    `time_limit` seconds; the summary's `status` says which. Files are written only to `out`.
    """
    check_limits(gap, time_limit)
    with speaking(lang):
        day = _read(locate_case(case, "nodal"), dc_convention, decimal)
    if losses is not None:
        day = replace(
            day, sessions=[replace(s, case=replace(s.case, losses=losses)) for s in day.sessions]
        )
    positions = clear_sessions(day.sessions, gap=gap, time_limit=time_limit)
    outcome = Outcome(day, positions, _on_single_node(positions[-1], gap, time_limit))
    cleared = ClearedCase("nodal", summarise(outcome), tabulate(outcome))
    if out is not None:
        drawings = None
        if plots:
            from cordillera.figures.nodal import nodal_drawings

            drawings = nodal_drawings(positions, outcome.single_node)
        write_case(cleared, out, lang=lang, drawings=drawings)
    return cleared


def _read(path: Path, convention: str | None, decimal: str | None) -> NodalDay:
    if path.suffix.lower() == ".m" and not path.is_dir():
        return read_matpower_case(path, convention or "matpower")
    if convention is not None:
        raise InputError("--dc-convention: applies only to MATPOWER .m files")
    return read_nodal_case(path, decimal)


def _on_single_node(final: Position, gap: float, time_limit: float) -> Position:
    """The whole day cleared at once, after the fact and without the network."""
    session = replace(final.session, case=on_single_node(final.session.case, final.schedule))
    if len(session.case.buses) == 1 and session.first == 0:
        return final
    return Position(session, *clear(session.case, gap=gap, time_limit=time_limit))
