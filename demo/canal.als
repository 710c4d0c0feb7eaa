// A canal lock: a chamber with a gate at each end, in which the water is raised and lowered.
module canal

abstract sig Side {}
one sig Upper, Lower extends Side {}

one sig Lock {
  var water: one Side,
  var opened: set Side
}

sig Boat { var moored: lone Side }

fun inside: set Boat { Boat - moored.Side }

pred openGate[s: Side] {
  s not in Lock.opened and Lock.water = s
  Lock.opened' = Lock.opened + s
  water' = water and moored' = moored
}

pred closeGate[s: Side] {
  s in Lock.opened
  Lock.opened' = Lock.opened - s
  Lock.water = s and moored' = moored
}

// Brings the water to the level of the other side.
pred sluice {
  no Lock.opened
  Lock.water' = Side - Lock.water
  opened' = opened and moored' = moored
}

pred enter[b: Boat] {
  some b.moored & Lock.opened and no inside
  moored' = moored - b -> Side
  water' = water and opened' = opened
}

pred leave[b: Boat, s: Side] {
  b in inside and s in Lock.opened
  moored' = moored + b -> s
  water' = water and opened' = opened
}

pred wait { water' = water and opened' = opened and moored' = moored }

fact start { no Lock.opened and no inside and Lock.water = Lower }

fact moves {
  always {
    wait or sluice
      or (some s: Side | openGate[s] or closeGate[s])
      or (some b: Boat | enter[b] or some s: Side | leave[b, s])
  }
}
