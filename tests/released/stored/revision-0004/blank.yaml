name: Spring plan (illustrative)
model: shop.lp
normalize: range
comparisons: 3
goals:
  seats:
    expr: chairs
    sense: max
    beliefs:
      dependence: dependent
      factors:
        orders: orders come early
        prices: prices are holding
      utilities:
        grow:
          level: 26
        hold:
          level: 10
  tables:
    expr: tables
    sense: max
    levels:
    - 12
    - 15
