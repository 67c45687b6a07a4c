"""DSGE models from `.mod` files, estimated or calibrated. See docs/dsge.md and docs/calibrated.md.

The rooms, in the order of the work. None imports from a later one.

1. Base: `kernel` (compiled code), `tables` (results on disk), `levels` and `formulas` (from cycles to levels).
2. Building: `building` turns a parsed file into arrays for the kernels.
3. Solving: `model`, `solution`, `announced`, `calibrated`.
4. Data: `observations`, `reading`, `steady_path`, `diffuse`, `likelihood`.
5. Estimating: `inference` (the numerical parts), `mode`, `chain`, `smc`, `posterior`, `recursive`.
6. Using: `responses`, `smoother`, `conditions`, `forecast`, `moments`, `properties`.
7. All in one call: `estimation`; and `warm_up`, which compiles the kernels.

The manual offers most of these modules by path, which is why they stand here and not in folders.
"""
