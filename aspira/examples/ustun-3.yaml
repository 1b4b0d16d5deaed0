# Example 1 with an interval for each aspiration. The conic method again gives (10, 14).
# Revised multi-choice (`method: weighted`, with the same weights on both sides) gives the dominated (10, 0).
name: "Ustun (2012), example 3: conic goal programming with intervals"
variables:
  x1: {type: integer, max: 10.5}
  x2: {type: integer}
constraints:
  capacity: 0.6 x1 + x2 <= 20.5
goals:
  g1: {expr: x1, sense: max, weight: 2, interval: [5, 10]}
  g2: {expr: x2, sense: max, weight: 1, interval: [5, 10]}
  g3: {expr: 2 x1 + 3 x2, sense: max, weight: 1, interval: [5, 10]}
method: {name: conic, beta: 0.99}
