"""What the observations can and cannot show: shrinkage, forecasts and further testing."""
