"""Links as arrays: their ends, plans and outages."""

import numpy as np

from scenarios.fleet import UNLIMITED, Arrays
from scenarios.frame import Frame
from scenarios.layouts import LINK
from scenarios.months import format_month
from scenarios.problems import unknown
from scenarios.tables import Table


def link_ends(frame: Frame, table: Table) -> tuple[np.ndarray, np.ndarray]:
    return frame.zone_of(table, "from_zone"), frame.zone_of(table, "to_zone")


def link_arrays(frame: Frame) -> tuple[Arrays, Arrays]:
    """The constants and the monthly arrays of the links."""
    links, zones = frame.tables["links"], np.arange(len(frame.zones))
    from_zone, to_zone = link_ends(frame, links)
    for row in np.flatnonzero((from_zone == to_zone) & (from_zone >= 0)).tolist():
        frame.problems.add(links.place(row, "to_zone"), "a link joins two different zones")
    undated = (links["planned_mw"] > 0) & np.isnan(links["planned_in_service"])
    for row in np.flatnonzero(undated).tolist():
        frame.problems.add(links.place(row, "planned_in_service"), "planned_mw needs its month")
    arrival = links["planned_in_service"] + links["delay_months"] - frame.start
    arrived = links["planned_mw"] * (np.arange(frame.months + 1)[:, None] >= arrival)

    technologies = frame.tables["technologies"]
    row_of_costs = technologies["technology"] == LINK
    if len(links) and not row_of_costs.any():
        frame.problems.add(technologies.origin, f"there are links, so a row '{LINK}' is needed")
    constants = {
        "link_starts_in": from_zone[:, None] == zones,
        "link_ends_in": to_zone[:, None] == zones,
        "initial_link_capacity": links["capacity_mw"] + arrived[0],
        "planned_link_capacity": links["planned_mw"] - arrived[0],
        "link_potential": np.nan_to_num(links["potential_mw"], nan=UNLIMITED),
        "link_fixed_cost": technologies["fixed_cost_usd_per_mw_month"][row_of_costs].sum(),
        "link_construction_time": technologies["construction_months"][row_of_costs].max(initial=1),
        "toll": links["toll_usd_mwh"],
        "loss": links["loss_factor"],
    }
    monthly = {
        "planned_link_arrivals": np.diff(arrived, axis=0),
        "link_availability": _availability(frame),
    }
    return constants, monthly


def _availability(frame: Frame) -> np.ndarray:
    calendar = frame.start + np.arange(frame.months)
    availability = np.ones((frame.months, len(frame.tables["links"])))
    derating = frame.tables["link_availability"]
    for row, links in enumerate(_links_named(frame, derating, np.zeros(len(derating), bool))):
        if 0 <= (offset := derating["month"][row] - frame.start) < frame.months:
            availability[offset, links] = derating["availability"][row]
    outages = frame.tables["outages"]
    for row, links in enumerate(_links_named(frame, outages, outages["both_ways"])):
        first, last = outages["first_month"][row], outages["last_month"][row]
        if last < first:
            cause = f"{format_month(last)} is before the first month, {format_month(first)}"
            frame.problems.add(outages.place(row, "last_month"), cause)
        during = ~((calendar < first) | (calendar > last))  # an empty month bounds nothing
        availability[np.ix_(during, np.array(links, int))] = 0
    return availability


def _links_named(frame: Frame, table: Table, both_ways: np.ndarray) -> list[list[int]]:
    ends = zip(*link_ends(frame, frame.tables["links"]), strict=True)
    position = {pair: link for link, pair in enumerate(ends)}

    def name(a: int, b: int) -> str:
        return f"{frame.zones[a]} -> {frame.zones[b]}"

    named = []
    for row, (a, b) in enumerate(zip(*link_ends(frame, table), strict=True)):
        pairs = [(a, b), (b, a)] if both_ways[row] else [(a, b)]
        named.append([position[pair] for pair in pairs if pair in position])
        if not named[-1] and min(a, b) >= 0:
            cause = unknown("link", name(a, b), [name(*pair) for pair in position])
            frame.problems.add(table.place(row), cause)
    return named
