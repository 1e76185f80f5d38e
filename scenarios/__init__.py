"""Everything a user supplies: scenarios, tables and market cases, and the bundled data."""
