"""Files of typed columns: Parquet and Arrow."""
