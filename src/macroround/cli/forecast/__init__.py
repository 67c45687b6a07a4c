"""`macroround forecast`: forecasts from files of data alone.

command.py   its arguments, and what it prints
inputs.py    the files as named series
results.py   the folder of results
outlook.py   the fans and tables of the forecast
page.py      the rest of the report
"""
