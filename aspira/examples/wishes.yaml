# Aspirations in words, from the paper's section 4.2. The optimum of its equation 69 is (3.556, 4.833).
name: "Phruksaphanrat and Ohsato: wishes in words"
variables:
  x1: {min: 2}
  x2: {min: 3}
constraints:
  demand: 3 x1 + 4 x2 >= 30
goals:
  g1:
    expr: x1
    sense: min
    wish: {say: around but rather greater, value: [2, 4], importance: high}
  g2:
    expr: x2
    sense: min
    wish: {say: around, value: 5, importance: low}
method: reference
