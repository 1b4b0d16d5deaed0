# The aspirations are 19.4026, 27 and 34.514; the paper rounds at each step and prints 20, 27 and 35.
# Five of the seven utilities have likelihoods that no joint distribution has, hence the warnings.
# With `choice: multi` the optimiser picks one utility's level, and the achievement is 50.186.
name: Abbasian et al. (2018), dependent factors
variables: {x1: {}, x2: {}, x3: {}}
constraints:
  c1: x2 + x3 >= 10
  c2: x2 >= 4
  c3: x1 + x2 + x3 >= 15
goals:
  g1:
    expr: 3 x1 + 2 x2 + x3
    sense: max
    weight: {under: 1, over: 1}
    beliefs:
      dependence: dependent
      scale: percent
      choice: single
      utilities:
        u11:
          expr: 2 x1 + 3 x2 + 2 x3
          prior: 0.7
          likelihood: {x1: 0.2, x2: 0.1, x3: 0.3, "x2 | x1": 0.5, "x3 | x1": 0.45, "x3 | x2": 0.3, "x3 | x1, x2": 0.1}
        u12:
          expr: x1 + 2 x2
          prior: 0.02
          likelihood: {x1: 0.4, x2: 0.6, "x2 | x1": 0.7}
        u13:
          expr: x1 + x2 + x3
          prior: 0.28
          likelihood: {x1: 0.1, x2: 0.6, x3: 0.3, "x2 | x1": 0.35, "x3 | x1": 0.24, "x3 | x2": 0.02, "x3 | x1, x2": 0.77}
  g2:
    expr: 3 x2 + 2 x3
    sense: max
    weight: {under: 1, over: 1}
    beliefs:
      dependence: dependent
      scale: percent
      choice: single
      utilities:
        u21:
          expr: x2 + x3
          prior: 0.5
          likelihood: {x2: 0.6, x3: 0.2, "x3 | x2": 0.6}
        u22:
          expr: 2 x2 + 2 x3
          prior: 0.5
          likelihood: {x2: 0.3, x3: 0.6, "x3 | x2": 0.6}
  g3:
    expr: 3.5 x1 + 5 x2 + 3 x3
    sense: max
    weight: {under: 1, over: 1}
    beliefs:
      dependence: dependent
      scale: percent
      choice: single
      utilities:
        u31:
          expr: 2 x1 + 3 x3
          prior: 0.4
          likelihood: {x1: 0.4, x3: 0.2, "x3 | x1": 0.8}
        u32:
          expr: x1 + 5 x2 + 3 x3
          prior: 0.6
          likelihood: {x1: 0.2, x2: 0.5, x3: 0.1, "x2 | x1": 0.43, "x3 | x1": 0.3, "x3 | x2": 0.32, "x3 | x1, x2": 0.65}
