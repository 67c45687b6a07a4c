"""Other people's forecasts. They are read here, after every stage that forecasts, so no method can take them in.

| file | does |
|---|---|
| `forecasts.py` | holds them, with the days between which each was made |
| `reading.py` | reads and checks their CSV files |
| `scoring.py` | pairs each with our forecast of that date, and scores the two |
"""
