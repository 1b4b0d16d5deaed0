# An illustrative study: the firms and all their figures are made up.
#
# One of five offers must be chosen. Each goal counts by its range among the offers, so the price does not
# swamp the rest merely by being a large number. Give a goal a weight of 2 to make it count double.
format: 2
name: Which offer to take (illustrative)

tables:
  offers:
    columns: [Supplier, Price, Quality, Lead time]
    rows:
      - [Alder Components, 48000, 68, 35]
      - [Birch Works, 53500, 86, 18]
      - [Cedar Precision, 67000, 94, 28]
      - [Damson Express, 61000, 77, 10]
      - [Elm Trading, 51000, 72, 30]

variables:
  choose: {for: s in offers, type: binary}

constraints:
  just_one: sum(choose[s] for s in offers) == 1

goals:
  Price: {expr: "sum(s.price * choose[s] for s in offers)", sense: min, unit: EUR}
  Quality: {expr: "sum(s.quality * choose[s] for s in offers)", sense: max, unit: points}
  Lead time: {expr: "sum(s.lead_time * choose[s] for s in offers)", sense: min, unit: days}
