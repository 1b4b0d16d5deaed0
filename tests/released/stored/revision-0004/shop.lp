Maximize
 obj: 3 chairs + 7 tables
Subject To
 hours: chairs + 2 tables <= 30
General
 tables
End
