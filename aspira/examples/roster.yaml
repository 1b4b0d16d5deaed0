# An illustrative study: the shop and all its figures are made up.
#
# Each day needs its staff. A row of `free` says that someone can work on a day, and whether they would like
# to. The shop first wants few wishes crossed, and then a low wage bill.
format: 2
name: Who works when (illustrative)

tables:
  staff:
    columns: [Role, Daily pay, Most days]
    rows: [[Manager, 190, 4], [Senior, 150, 4], [Junior, 110, 4], [Student, 90, 2]]
  days:
    columns: [Day, Needed]
    rows: [[Mon, 2], [Tue, 2], [Wed, 2], [Thu, 2], [Fri, 2], [Sat, 3]]
  free:
    columns: [Role, Day, Willing]
    key: [Role, Day]
    rows: [
      [Manager, Mon, yes], [Manager, Tue, yes], [Manager, Wed, yes], [Manager, Thu, yes], [Manager, Sat, no],
      [Senior, Mon, yes], [Senior, Wed, no], [Senior, Thu, yes], [Senior, Fri, yes], [Senior, Sat, yes],
      [Junior, Mon, no], [Junior, Tue, yes], [Junior, Wed, yes], [Junior, Fri, yes], [Junior, Sat, no],
      [Student, Tue, no], [Student, Thu, yes], [Student, Fri, yes], [Student, Sat, yes],
    ]

variables:
  work: {for: "s in staff, d in days if (s, d) in free", type: binary, label: Who works}

constraints:
  cover:
    for: d in days
    expr: sum(work[s, d] for s in staff if (s, d) in free) == d.needed
  rest:
    label: Days at work
    for: s in staff
    expr: sum(work[s, d] for d in days if (s, d) in free) <= s.most_days

goals:
  Wishes crossed: {expr: "sum(work[f] for f in free if not f.willing)", sense: min, priority: 1}
  Wages: {expr: "sum(staff[f.role].daily_pay * work[f] for f in free)", sense: min, unit: EUR, priority: 2}

method: lexicographic
