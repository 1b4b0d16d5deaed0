# Each goal aims at 100 times the sum of its utilities' scores: 72, 85 and 72. Many plans tie at an
# achievement of 85. With `choice: multi` the optimiser picks one utility's level, and reaches 20.
# The paper prints 0.2 as the prior of u32, but calculates with 0.6.
name: Abbasian et al. (2018), independent factors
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
      dependence: independent
      scale: percent
      choice: single
      utilities:
        u11:
          expr: 2 x1 + 3 x2 + 2 x3
          prior: 0.7
          likelihood: {x1: 0.2, x2: 0.1, x3: 0.3}
        u12:
          expr: x1 + 2 x2
          prior: 0.02
          likelihood: {x1: 0.4, x2: 0.6}
        u13:
          expr: x1 + x2 + x3
          prior: 0.28
          likelihood: {x1: 0.1, x2: 0.6, x3: 0.3}
  g2:
    expr: 3 x2 + 2 x3
    sense: max
    weight: {under: 1, over: 1}
    beliefs:
      dependence: independent
      scale: percent
      choice: single
      utilities:
        u21:
          expr: x2 + x3
          prior: 0.5
          likelihood: {x2: 0.6, x3: 0.2}
        u22:
          expr: 2 x2 + 2 x3
          prior: 0.5
          likelihood: {x2: 0.3, x3: 0.6}
  g3:
    expr: 3.5 x1 + 5 x2 + 3 x3
    sense: max
    weight: {under: 1, over: 1}
    beliefs:
      dependence: independent
      scale: percent
      choice: single
      utilities:
        u31:
          expr: 2 x1 + 3 x3
          prior: 0.4
          likelihood: {x1: 0.4, x3: 0.2}
        u32:
          expr: x1 + 5 x2 + 3 x3
          prior: 0.6
          likelihood: {x1: 0.2, x2: 0.5, x3: 0.1}
