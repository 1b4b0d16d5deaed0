# Five suppliers, with the data of Liao and Kao (2010). The first five goals are losses, so less is better.
# The conic method picks supplier 3.
name: "Ustun (2012), example 2: choosing a supplier"
variables:
  x1: {label: Supplier 1}
  x2: {label: Supplier 2}
  x3: {label: Supplier 3}
  x4: {label: Supplier 4}
  x5: {label: Supplier 5}
constraints:
  one_supplier: x1 + x2 + x3 + x4 + x5 = 1
goals:
  quality:
    expr: 62.7 x1 + 79.38 x2 + 24.5 x3 + 55.13 x4 + 48.02 x5
    sense: min
    weight: 0.446
    interval: [225400, 237650]
  price:
    expr: 24 x1 + 6 x3 + 15.36 x4 + 54 x5
    sense: min
    weight: 0.285
    interval: [2352, 2388]
  delivery:
    expr: 3.95 x1 + 4.96 x2 + 7.67 x3 + 3.26 x4 + 5.8 x5
    sense: min
    weight: 0.11
    interval: [1.428, 1.433]
  service:
    expr: 27.7 x1 + 37.18 x2 + 44.44 x3 + 51.02 x4 + 59.17 x5
    sense: min
    weight: 0.159
    interval: [24.5, 24.88]
  warranty:
    expr: 22.22 x1 + 23.24 x2 + 24.91 x3 + 28.13 x4 + 26.77 x5
    sense: min
    weight: 0.129
    interval: [17.18, 17.91]
  experience:
    expr: 5 x1 + 9 x2 + 8 x3 + 10 x4 + 12 x5
    sense: max
    weight: 1
    interval: [5, 12]
  finances:
    expr: 7 x1 + 10 x2 + 14 x3 + 11 x4 + 6 x5
    sense: max
    weight: 1
    interval: [6, 14]
method: {name: conic, beta: 0.109}
