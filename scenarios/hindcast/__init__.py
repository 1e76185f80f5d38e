"""The hindcast's inputs: its design, the observed records, and the scenarios they drive."""
