# An illustrative study: the town and all its figures are made up.
#
# A town can pay for about half of the projects that it has been asked for. It wants to help many people, add
# little to its yearly upkeep, and leave no district out.
format: 2
name: Which projects to fund (illustrative)

tables:
  projects:  # With a file of your own, this is just: projects: projects.csv
    columns: [Project, Cost, People helped, Upkeep, District]
    rows:
      - [Library roof, 90000, 1400, 500, Centre]
      - [Cycle lane, 120000, 2100, 4000, North]
      - [Playground, 45000, 600, 2500, South]
      - [Street lighting, 60000, 1500, 1500, South]
      - [Swimming lessons, 25000, 350, 6000, North]
      - [Market hall, 150000, 1900, 7000, Centre]
      - [Bus shelters, 30000, 900, 1200, North]
      - [Community garden, 15000, 200, 800, South]
      - [Youth club, 70000, 450, 9000, Centre]
      - [Footbridge, 110000, 1700, 1000, South]
      - [Tree planting, 20000, 700, 600, Centre]
      - [Sports pitch, 85000, 800, 5000, North]

parameters: {budget: 400000}

variables:
  fund: {for: p in projects, type: binary}

constraints:
  money:
    label: Budget
    unit: EUR
    expr: sum(p.cost * fund[p] for p in projects) <= budget
  fair_share:
    label: Projects in a district
    for: d in projects.district
    expr: sum(fund[p] for p in projects if p.district == d) >= 1

goals:
  People helped: {expr: "sum(p.people_helped * fund[p] for p in projects)", sense: max, weight: 2}
  Upkeep: {expr: "sum(p.upkeep * fund[p] for p in projects)", sense: min, unit: EUR a year}
