# An illustrative study: the clinic, its committee and all its figures are made up.
#
# A clinic shares out next year's weekly sessions. How many appointments are enough depends on whether
# the new housing estate fills up, and so does the number of home visits: one set of stances serves both.
# Nobody has stances on the waiting list, only a rough idea of what would be enough. Five people rate the goals.
#
# The plan follows their mean. Add `fairness: minimax` to get the plan that leaves nobody far behind.
format: 2
name: A clinic's weekly sessions (illustrative)

variables:
  surgery: {label: Surgery sessions, type: integer, min: 20}
  rounds: {label: Home-visit rounds, type: integer, min: 4}
  catch_up: {label: Catch-up sessions, type: integer}

constraints:
  doctors_sessions:
    label: Doctors' time
    unit: sessions
    expr: surgery + rounds + catch_up <= 60
  rooms: surgery + catch_up <= 52

beliefs:
  factors:
    registrations: new registrations are rising
  utilities:
    fills: {label: the new estate fills up, prior: 40%, likelihood: {registrations: 70%}}
    stalls: {label: the new estate stalls, prior: 60%, likelihood: {registrations: 25%}}
  observed: {registrations: true}

goals:
  appointments:
    label: Appointments
    unit: a week
    sense: max
    expr: 14 surgery
    by_stance: {fills: 630, stalls: 490}
  visits:
    label: Home visits
    unit: a week
    sense: max
    expr: 5 rounds
    by_stance: {fills: 110, stalls: 70}
  backlog:
    label: Reviews caught up
    unit: a week
    sense: max
    expr: 9 catch_up
    quantiles: {5%: 40, 50%: 90, 95%: 200}  # Probably about 90, and surely from 40 to 200.

people:  # What each goal's swing from worst to best is worth to each of them.
  Practice manager: {importance: {appointments: 100, visits: 20, backlog: 40}}
  Senior partner: {importance: {appointments: 100, visits: 25, backlog: 35}}
  Reception lead: {importance: {appointments: 100, visits: 15, backlog: 45}}
  District nurse: {importance: {appointments: 25, visits: 100, backlog: 40}}
  Patients' representative: {importance: {appointments: 30, visits: 100, backlog: 45}}
