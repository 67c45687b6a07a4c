name: klein
frequency: annual
sample: 1921 1941
equations:
  cn:
    equation: cn = c(1) + c(2)*p + c(3)*p(-1) + c(4)*(wp + wg)
    method: 2sls
    instruments: [g, t, wg, a, p(-1), k(-1), x(-1)]
  i:
    equation: i = c(1) + c(2)*p + c(3)*p(-1) + c(4)*k(-1)
    method: 2sls
    instruments: [g, t, wg, a, p(-1), k(-1), x(-1)]
  wp:
    equation: wp = c(1) + c(2)*x + c(3)*x(-1) + c(4)*a
    method: 2sls
    instruments: [g, t, wg, a, p(-1), k(-1), x(-1)]
  x: x = cn + i + g
  p: p = x - t - wp
  k: k = k(-1) + i
