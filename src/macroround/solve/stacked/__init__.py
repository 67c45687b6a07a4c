"""Models that look ahead: all periods are solved at once, by Newton's method on a sparse Jacobian.

equations    residuals and their derivatives, as a tape
stack        those equations over a span of periods, as one system
linear       its Jacobian, scaled and factorised
newton       the iterations
roots        whether the model has one stable path (Blanchard and Kahn)
failure      says why there is no solution
foresight    a structural model's `Problem` on all this, with surprises for draws
doubts       warns of a path that is not the only stable one, or that its end decides
mod_steady   a `.mod` file's equations, and their steady state
mod_paths    its perfect-foresight simulation
"""
