"""The --gap and --time-limit of the markets that search among on/off choices."""

from scenarios.problems import Problems


def check_limits(gap: float, time_limit: float) -> None:
    problems = Problems()
    if not 0 <= gap < 1:
        problems.add("--gap", f"expected a share from 0 to below 1 (0.001 is 0.1%), found {gap:g}")
    if not time_limit > 0:
        problems.add("--time-limit", f"expected more than 0 seconds, found {time_limit:g}")
    problems.raise_if_any()


def warn_if_unproven(status: str, what: str = "this schedule") -> None:
    """Print a warning unless a summary's `status` is "optimal"."""
    if status != "optimal":
        advice = "a longer --time-limit" if status == "time_limit" else "a wider --gap"
        print(f"Warning: {what} is feasible, but not proven optimal within --gap; try {advice}")
