# An illustrative study: the firm and all its figures are made up.
#
# The workshop of the example `production`, with its beliefs left blank. The analyst writes down the
# stances and the signs that bear on them. An interview asks for the rest, as far as it could move the plan:
# how much each goal matters, how often each stance is right, what has been seen, and how the signs go with it.
#
# It cannot be solved until someone has answered: run `aspira ask` on it, or `aspira serve --demo`.
format: 2
name: Planning the workshop's next season (illustrative)
occasions: seasons  # The questions begin "Of 100 seasons in which ...".

variables:  # `min` is what is already ordered, and `max` is what dealers could sell.
  tables: {label: Dining tables, unit: pieces, type: integer, min: 60, max: 260}
  chairs: {label: Dining chairs, unit: pieces, type: integer, max: 1400}
  bookcases: {label: Bookcases, unit: pieces, type: integer, min: 80, max: 420}
  beds: {label: Beds, unit: pieces, type: integer, min: 40, max: 220}
  desks: {label: Desks, unit: pieces, type: integer, min: 50, max: 300}
  benches: {label: Reclaimed benches, unit: pieces, type: integer, max: 450}
  stools: {label: Reclaimed stools, unit: pieces, type: integer, max: 450}
  overtime: {label: Overtime, unit: hours, max: 1500}

constraints:
  joinery_hours:
    label: Ordinary joinery time
    unit: hours
    expr: >-
      9 tables + 2 chairs + 4 bookcases + 7.5 beds + 5.5 desks + 4 benches + 2.5 stools <= 9600 + overtime
  finishing_hours:
    label: Finishing time
    unit: hours
    expr: >-
      2.5 tables + 0.7 chairs + 1.2 bookcases + 2 beds + 1.5 desks + 0.8 benches + 0.5 stools <= 3000
  oak_cubic_metres:
    label: Oak
    unit: cubic metres
    expr: 0.11 tables + 0.018 chairs + 0.06 bookcases + 0.13 beds + 0.06 desks <= 125
  chairs_for_each_table:
    label: Four chairs a table
    unit: chairs
    expr: chairs >= 4 tables

goals:
  profit:
    label: Profit
    unit: EUR
    sense: max
    expr: >-
      310 tables + 58 chairs + 135 bookcases + 290 beds + 190 desks + 70 benches + 40 stools
      - 14 overtime - 150000
    beliefs:
      dependence: dependent  # Early orders and a rival's prices are not separate news.
      factors:
        early_orders: dealers are ordering early
        rival_holds: the main rival is keeping its prices up
      utilities:
        grow: {label: we should push for growth, level: 170000}
        defend: {label: we should ride out a slump, level: 140000}

  workload:
    label: Overtime
    unit: hours
    sense: min
    expr: overtime
    beliefs:
      factors:
        sick_leave: sick leave is rising
      utilities:
        stretch: {label: the crew can take a busy spell, level: 1000}
        rest: {label: the crew needs a rest, level: 200}

  reclaimed:
    label: Reclaimed furniture
    unit: pieces
    sense: max
    expr: benches + stools
    beliefs:
      factors:
        samples_sell: the reclaimed samples are selling out
      utilities:
        launch: {label: reclaimed furniture deserves a full launch, level: 700}
        trial: {label: reclaimed furniture should stay on trial, level: 150}

# The most choices between plans that a person is asked for.
comparisons: 5
