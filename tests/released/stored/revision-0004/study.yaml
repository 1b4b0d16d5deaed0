name: Spring plan (illustrative)
variables:
  chairs: {}
  tables: {type: integer}
constraints:
  hours:
    expr: {chairs: 1, tables: 2}
    max: 30
goals:
  seats:
    expr: chairs
    sense: max
    weight: 1.25
    beliefs:
      factors: {orders: orders come early, prices: prices are holding}
      utilities:
        grow:
          likelihood: {}
          level: 26
        hold:
          likelihood: {}
          level: 10
      dependence: dependent
      panel:
        ventes à l'export:
          utilities:
            grow:
              prior: 0.6
              likelihood: {orders: 0.7, prices | orders: 0.7}
            hold:
              prior: 0.4
              likelihood: {orders: 0.4, prices | orders: 0.4}
          observed: {orders: true, prices: true}
        finance:
          utilities:
            grow:
              prior: 0.6
              likelihood: {orders: 0.7, prices | orders: 0.7}
            hold:
              prior: 0.4
              likelihood: {orders: 0.4, prices | orders: 0.4}
          observed: {orders: true, prices: true}
  tables:
    expr: tables
    sense: max
    weight: 0.75
    levels: [11, 15]
people:
  ventes à l'export:
    importance: {seats: 100, tables: 60}
normalize: range
comparisons: 3
choices:
- options:
  - {seats: 8, tables: 11}
  - {seats: 26, tables: 2}
  pick: 0
  person: ventes à l'export
- options:
  - {seats: 6, tables: 12}
  - {seats: 26, tables: 2}
  pick: 0
  person: ventes à l'export
- options:
  - {seats: 6, tables: 12}
  - {seats: 12, tables: 9}
  pick: 0
  person: ventes à l'export
