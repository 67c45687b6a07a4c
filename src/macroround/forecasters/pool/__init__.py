"""A pool of forecasts, with a nowcast. The mathematics is in `timeseries`."""
