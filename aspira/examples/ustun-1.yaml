# The conic method rewards passing a target, so it goes on to the efficient plan (10, 14).
# Weighted goal programming is content with (7, 8) unless it breaks ties, as Aspira does by default.
name: "Ustun (2012), example 1: conic goal programming with targets"
variables:
  x1: {type: integer, max: 10.5}
  x2: {type: integer}
constraints:
  capacity: 0.6 x1 + x2 <= 20.5
goals:
  g1: {expr: x1, sense: max, weight: 2, target: 6.5}
  g2: {expr: x2, sense: max, weight: 1, target: 7.5}
  g3: {expr: 2 x1 + 3 x2, sense: max, weight: 1, target: 7.5}
method: {name: conic, beta: 0.99}
