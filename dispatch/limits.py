"""When a search among on/off choices ends, unless the user says otherwise."""

DEFAULT_GAP = 1e-6
# Line losses are only linearised during the search, which leaves a finer proof out of reach.
DEFAULT_GAP_WITH_LOSSES = 1e-4
DEFAULT_TIME_LIMIT = 300.0  # seconds
