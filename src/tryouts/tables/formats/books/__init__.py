"""Each kind of workbook as sheets of filled cells, and the table that a sheet holds."""
