// Atoms that come and go, a `var` field and subset, and past operators.
sig Desk { var holds: lone Ticket }
var sig Ticket {}
var sig Served in Ticket {}

pred serve[d: Desk] { some d.holds and Served' = Served + d.holds }
pred idle { Served' = Served }
pred fair { all t: Served | once t in Desk.holds }
fact { no Ticket and always (idle or some d: Desk | serve[d]) }
