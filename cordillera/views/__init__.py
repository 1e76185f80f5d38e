"""How each kind of result is shown. One module for each kind, named after it, gives

- `tables(result)`: the CSV files, by name;
- `drawings(result)`: the figures, by name;
- `page(result)`: the content of report.html, for the kinds that have one.

All three need only the dataset, so `cordillera plot` can redraw any result.nc.
`drawings` imports its figure modules when called, so that --no-plots never loads matplotlib.
"""
