format: 2
name: Parts (illustrative)
tables:
  parts:
    columns: [Code, Name, Unit cost, Capacity]
    rows:
    - - "007"
      - Bolt
      - 2.5
      - 40
    - - "1.10"
      - Nut
      - 1.25
      - 30
    label: Name
  demand:
    columns: [code, month, units]
    rows:
    - - "007"
      - "2026-01-01"
      - 20
    - - "007"
      - "2026-02-01"
      - 55
    - - "1.10"
      - "2026-02-01"
      - 45
    key: [code, month]
    default: 0
parameters: {storage: 50}
variables:
  make: {for: 'p in parts, m in demand.month', max: p.capacity, type: integer}
  stock: {for: 'p in parts, m in demand.month'}
constraints:
  room: {for: m in demand.month, expr: 'sum(stock[p, m] for p in parts) <= storage'}
  balance:
    for: p in parts, m in demand.month
    expr: (0 if m == first(demand.month) else stock[p, prev(m)]) + make[p, m] == demand[p, m].units + stock[p, m]
goals:
  cost:
    expr: sum(p.unit_cost * make[p, m] + stock[p, m] for p in parts, m in demand.month)
    sense: min
