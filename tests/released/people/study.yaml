format: 2
name: A clinic's weekly sessions (illustrative)
variables:
  surgery: {min: 20, type: integer, label: Surgery sessions}
  rounds: {min: 4, type: integer, label: Home-visit rounds}
  catch_up: {type: integer, label: Catch-up sessions}
constraints: {doctors_sessions: surgery + rounds + catch_up <= 60, rooms: surgery + catch_up <= 52}
goals:
  appointments:
    label: Appointments
    unit: a week
    expr: 14 surgery
    sense: max
    by_stance: {fills: 630, stalls: 490}
  visits:
    label: Home visits
    unit: a week
    expr: 5 rounds
    sense: max
    by_stance: {fills: 110, stalls: 70}
  backlog:
    label: Reviews caught up
    unit: a week
    expr: 9 catch_up
    sense: max
    quantiles: {5%: 40, 50%: 90, 95%: 200}
beliefs:
  factors: {registrations: new registrations are rising}
  utilities:
    fills:
      prior: 0.4
      likelihood: {registrations: 0.7}
      label: the new estate fills up
    stalls:
      prior: 0.6
      likelihood: {registrations: 0.25}
      label: the new estate stalls
  observed: {registrations: true}
people:
  Practice manager:
    importance: {appointments: 100, visits: 20, backlog: 40}
  Senior partner:
    importance: {appointments: 100, visits: 25, backlog: 35}
  Reception lead:
    importance: {appointments: 100, visits: 15, backlog: 45}
  District nurse:
    importance: {appointments: 25, visits: 100, backlog: 40}
  Patients' representative:
    importance: {appointments: 30, visits: 100, backlog: 45}
fairness: minimax
