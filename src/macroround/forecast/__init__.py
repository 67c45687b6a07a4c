"""From an estimated model to forecasts: assumptions, judgement, scenarios, uncertainty, track record."""
