# Three products, each with several acceptable outputs and a tolerance around each.
# The published plans earn less than the profit floor; the optimum is (40, 23.864, 10.909).
# The coefficient 11 is inferred from the published output of 10.9.
# `--method fuzzy`, the membership model, has no plan: y3 cannot come within tolerance of any level.
name: A factory with fuzzy multi-choice goals, after Tabrizi et al. (2012)
variables: {y1: {}, y2: {}, y3: {}}
constraints:
  profit: 10 y1 + 12 y2 + 15 y3 >= 850
  stock1: 9 y1 <= 400
  stock2: 14 y2 <= 380
  stock3: 11 y3 <= 120
goals:
  g1:
    expr: y1
    sense: exact
    weight: 0.4
    levels: [{value: 40, tolerance: 4}, {value: 60, tolerance: 5}, {value: 100, tolerance: 6}]
  g2:
    expr: y2
    sense: exact
    weight: 0.3
    levels: [{value: 10, tolerance: 2}, {value: 20, tolerance: 3}]
  g3:
    expr: y3
    sense: exact
    weight: 0.3
    levels: [{value: 30, tolerance: 3}, {value: 50, tolerance: 4}]
