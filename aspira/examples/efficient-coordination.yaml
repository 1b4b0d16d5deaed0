# The row of the paper's table 1 in which x1 is best from 2 to 4 and x2 at 5. The plan is (3.818, 4.636).
name: "Phruksaphanrat and Ohsato: efficient coordination (ECC)"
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
    preference: [[-1, 1], [1, 0.5], [5, 0], [9, 0.5], [11, 1]]
method: reference
