"""Progress bars, which appear only on long work."""

from tqdm import tqdm

SECONDS_BEFORE_SHOWN = 2


def progress_bar(total: int, unit: str, title: str, shown: bool = True) -> tqdm:
    return tqdm(
        total=total,
        unit=f" {unit}",
        desc=title,
        disable=not shown,
        delay=SECONDS_BEFORE_SHOWN,
        mininterval=0.5,
        leave=False,
    )
