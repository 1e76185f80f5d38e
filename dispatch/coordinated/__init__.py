"""Trade in surpluses under Andean Decision 816: schedule, border prices and settlement."""
