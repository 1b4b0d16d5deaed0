# An illustrative study: the workshop and all its figures are made up.
#
# Demand peaks in spring, beyond what the workshop can make in ordinary hours. It can build up stock, or work
# overtime, and would like little of either. The months are the headers of `demand`, so next half-year's plan
# is this study with a new table.
format: 2
name: What to make each month (illustrative)

tables:
  products:
    columns: [Product, Hours, Storage cost, Opening stock]
    rows:
      - [Chairs, 2, 1.5, 40]
      - [Tables, 5, 6, 10]
      - [Benches, 3, 3, 0]
      - [Loungers, 4, 5, 5]
  demand:
    columns: [Product, Jan, Feb, Mar, Apr, May, Jun]
    rows:
      - [Chairs, 120, 130, 180, 260, 280, 200]
      - [Tables, 30, 30, 45, 65, 70, 50]
      - [Benches, 20, 25, 40, 70, 80, 55]
      - [Loungers, 5, 10, 25, 55, 75, 60]

parameters: {ordinary_hours: 850}

variables:
  make: {for: "p in products, m in columns(demand)", type: integer, label: Make}
  stock: {for: "p in products, m in columns(demand)", label: Stock at the month's end}
  overtime: {for: m in columns(demand), max: 400, label: Overtime, unit: hours}

constraints:
  balance:
    for: p in products, m in columns(demand)
    expr: >-
      (p.opening_stock if m == first(columns(demand)) else stock[p, prev(m)]) + make[p, m]
      == demand[p][m] + stock[p, m]
  time:
    label: Ordinary time
    unit: hours
    for: m in columns(demand)
    expr: sum(p.hours * make[p, m] for p in products) <= ordinary_hours + overtime[m]

goals:
  Storage: {expr: "sum(p.storage_cost * stock[p, m] for p in products, m in columns(demand))", sense: min, unit: EUR}
  Overtime: {expr: "sum(overtime[m] for m in columns(demand))", sense: min, unit: hours}
