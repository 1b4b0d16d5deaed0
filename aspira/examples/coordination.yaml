# Each curve is a list of [value, dissatisfaction], and the two cannot both be at zero.
# The least total is at (4, 4.5); `--method chebyshev` shares it evenly, at (4.0896, 4.4328).
name: "Phruksaphanrat and Ohsato: linear coordination of preference curves"
variables:
  x1: {min: 2}
  x2: {min: 3}
constraints:
  demand: 3 x1 + 4 x2 >= 30
goals:
  g1:
    expr: x1
    sense: min
    preference: [[1, 1], [2, 0], [4, 0], [4.5, 1]]
  g2:
    expr: x2
    sense: min
    preference: [[-3, 1], [-1, 0.5], [3, 0], [7, 0.5], [9, 1]]
method: weighted
