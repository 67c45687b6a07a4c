"""ModelFlow's side of the benchmark, compiled: `flow.py TASK REGIONS WORK`."""

import json
import sys
import time
from pathlib import Path

import pandas as pd
from modelclass import model

REGIONS, WORK = Path(sys.argv[2]), Path(sys.argv[3])

sys.path.insert(0, str(WORK))  # ModelFlow writes the code that it compiles into the working folder
data = pd.read_csv(REGIONS / "data.csv", index_col=0).rename(columns=str.upper).astype(float)
data.index = pd.PeriodIndex(data.index, freq="Q")
regions = model((REGIONS / "model.frm").read_text(), modelname="regions")
times = []
for _ in range(10):
    start = time.process_time()
    options = {"relconv": 1e-8, "absconv": 1e-12, "max_iterations": 1000, "ljit": True, "silent": True}
    solution = regions(data, "2025Q1", "2034Q4", solver="sim", **options)
    times.append(time.process_time() - start)
solution.loc["2025Q1":].to_csv(WORK / f"modelflow-{sys.argv[1]}.csv")
print(json.dumps({"seconds": min(times), "first": times[0]}))
