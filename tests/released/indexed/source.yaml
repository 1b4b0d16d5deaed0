format: 2
name: Parts (illustrative)
tables:
  parts: {file: parts.csv, label: Name}
  demand: {file: demand.csv, key: [code, month], default: 0}
parameters: {storage: 50}
variables:
  make: {for: "p in parts, m in demand.month", max: p.capacity, type: integer}
  stock: {for: "p in parts, m in demand.month"}
constraints:
  room: {for: m in demand.month, expr: "sum(stock[p, m] for p in parts) <= storage"}
  balance:
    for: p in parts, m in demand.month
    expr: (0 if m == first(demand.month) else stock[p, prev(m)]) + make[p, m] == demand[p, m].units + stock[p, m]
goals:
  cost: {expr: "sum(p.unit_cost * make[p, m] + stock[p, m] for p in parts, m in demand.month)", sense: min}
