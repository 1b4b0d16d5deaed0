# An illustrative study: the firm and all its figures are made up.
#
# A furniture workshop plans its season. Nobody can name the right target for profit, overtime or
# the new range, because that depends on what kind of season it is. But people can say what each
# stance would ask for, how often it is the right one, and which signals tend to come with it.
# Aspira weighs the stances by the signals seen so far, and plans for the result.
#
# Change a line under `observed`, and solve again to see the plan move.
format: 2
name: A furniture workshop's season (illustrative)

variables:  # `min` is what is already ordered, and `max` is what dealers could sell.
  tables: {label: Dining tables, unit: pieces, type: integer, min: 60, max: 260}
  chairs: {label: Dining chairs, unit: pieces, type: integer, max: 1400}
  bookcases: {label: Bookcases, unit: pieces, type: integer, min: 80, max: 420}
  sideboards: {label: Sideboards, unit: pieces, type: integer, max: 150}
  beds: {label: Beds, unit: pieces, type: integer, min: 40, max: 220}
  wardrobes: {label: Wardrobes, unit: pieces, type: integer, max: 110}
  desks: {label: Desks, unit: pieces, type: integer, min: 50, max: 300}
  benches: {label: Reclaimed benches, unit: pieces, type: integer, max: 350}
  stools: {label: Reclaimed stools, unit: pieces, type: integer, max: 300}
  shelves: {label: Reclaimed shelves, unit: pieces, type: integer, max: 250}
  overtime: {label: Overtime, unit: hours, max: 1500}

constraints:
  joinery_hours:
    label: Ordinary joinery time
    unit: hours
    expr: >-
      9 tables + 2 chairs + 4 bookcases + 11 sideboards + 7.5 beds + 13 wardrobes + 5.5 desks
      + 4 benches + 2.5 stools + 2 shelves <= 9600 + overtime
  finishing_hours:
    label: Finishing time
    unit: hours
    expr: >-
      2.5 tables + 0.7 chairs + 1.2 bookcases + 3 sideboards + 2 beds + 3.5 wardrobes + 1.5 desks
      + 0.8 benches + 0.5 stools + 0.3 shelves <= 3000
  oak_cubic_metres:
    label: Oak
    unit: cubic metres
    expr: >-
      0.11 tables + 0.018 chairs + 0.06 bookcases + 0.1 sideboards + 0.13 beds + 0.2 wardrobes
      + 0.06 desks <= 125
  chairs_for_each_table:
    label: Four chairs a table
    unit: chairs
    expr: chairs >= 4 tables

goals:
  profit:
    label: Profit
    unit: EUR
    sense: max
    weight: 10
    expr: >-
      310 tables + 58 chairs + 135 bookcases + 340 sideboards + 290 beds + 420 wardrobes + 190 desks
      + 70 benches + 40 stools + 28 shelves - 14 overtime - 150000
    beliefs:
      factors:
        early_orders: dealers order earlier than usual
        rival_discounts: a rival cuts its prices
      utilities:
        grow:
          label: we should push for growth
          level: 180000
          prior: 30%
          likelihood: {early_orders: 80%, rival_discounts: 20%}
        hold:
          label: we should hold our ground
          level: 150000
          prior: 50%
          likelihood: {early_orders: 35%, rival_discounts: 40%}
        defend:
          label: we should ride out a slump
          level: 110000
          prior: 20%
          likelihood: {early_orders: 10%, rival_discounts: 75%}
      observed: {early_orders: true, rival_discounts: false}

  workload:
    label: Overtime
    unit: hours
    sense: min
    weight: 2
    expr: overtime
    beliefs:
      factors:
        sick_leave: sick leave is rising
        volunteers: people ask for extra shifts
      utilities:
        stretch:
          label: the crew can take a busy spell
          level: 1000
          prior: 60%
          likelihood: {sick_leave: 15%, volunteers: 60%}
        rest:
          label: the crew needs a rest
          level: 200
          prior: 40%
          likelihood: {sick_leave: 75%, volunteers: 30%}
      observed: {sick_leave: true, volunteers: true}

  reclaimed:
    label: Reclaimed range
    unit: pieces
    sense: max
    weight: 2
    expr: benches + stools + shelves
    beliefs:
      factors:
        samples_sell: the samples sell out
        tenders: tenders ask for recycled wood
      utilities:
        launch:
          label: the range deserves a launch
          level: 700
          prior: 35%
          likelihood: {samples_sell: 85%, tenders: 60%}
        trial:
          label: the range should stay a trial
          level: 150
          prior: 65%
          likelihood: {samples_sell: 25%, tenders: 30%}
      observed: {samples_sell: true}  # Nobody knows about the tenders yet.

  carbon:  # A goal may also have a plain target: this one is a promise to dealers.
    label: Carbon footprint
    unit: t CO2e
    sense: min
    weight: 5
    target: 70
    expr: >-
      0.062 tables + 0.011 chairs + 0.034 bookcases + 0.07 sideboards + 0.075 beds + 0.12 wardrobes
      + 0.044 desks + 0.006 benches + 0.003 stools + 0.002 shelves
