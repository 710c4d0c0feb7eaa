// Tests of canal.als. In a trace, `;` leads from one state to the next.

run nothingHappens {
  no Boat
  always (Lock.water = Lower and no Lock.opened and no moored)
} expect 1

run startsFull {
  no Boat
  always (Lock.water = Upper and no Lock.opened and no moored)
} expect 0

run startsWithABoatInside {
  some b: Boat {
    Boat = b
    always (Lock.water = Lower and no Lock.opened and no moored)
  }
} expect 0

run fillAndEmpty {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Upper and no Lock.opened and no moored;
  always (Lock.water = Lower and no Lock.opened and no moored)
} expect 1

run openAndClose {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Lower and Lock.opened = Lower and no moored;
  always (Lock.water = Lower and no Lock.opened and no moored)
} expect 1

run openAgainstTheWater {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  always (Lock.water = Lower and Lock.opened = Upper and no moored)
} expect 0

run fillThenOpenAbove {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Upper and no Lock.opened and no moored;
  always (Lock.water = Upper and Lock.opened = Upper and no moored)
} expect 1

run fillWithAGateOpen {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Lower and Lock.opened = Lower and no moored;
  always (Lock.water = Upper and Lock.opened = Lower and no moored)
} expect 0

run fillWhileClosing {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Lower and Lock.opened = Lower and no moored;
  always (Lock.water = Upper and no Lock.opened and no moored)
} expect 0

run emptyWhileClosing {
  no Boat
  Lock.water = Lower and no Lock.opened and no moored;
  Lock.water = Upper and no Lock.opened and no moored;
  Lock.water = Upper and Lock.opened = Upper and no moored;
  always (Lock.water = Lower and no Lock.opened and no moored)
} expect 0

run enterThroughAClosedGate {
  some b: Boat {
    Boat = b
    Lock.water = Lower and no Lock.opened and moored = b->Lower;
    always (Lock.water = Lower and no Lock.opened and no moored)
  }
} expect 0

run enterAndBackOut {
  some b: Boat {
    Boat = b
    Lock.water = Lower and no Lock.opened and moored = b->Lower;
    Lock.water = Lower and Lock.opened = Lower and moored = b->Lower;
    Lock.water = Lower and Lock.opened = Lower and no moored;
    always (Lock.water = Lower and Lock.opened = Lower and moored = b->Lower)
  }
} expect 1

run twoBoatsEnter {
  some disj a, b: Boat {
    Boat = a + b
    Lock.water = Lower and no Lock.opened and moored = a->Lower + b->Lower;
    Lock.water = Lower and Lock.opened = Lower and moored = a->Lower + b->Lower;
    Lock.water = Lower and Lock.opened = Lower and moored = b->Lower;
    always (Lock.water = Lower and Lock.opened = Lower and no moored)
  }
} expect 0

run goUpstream {
  some b: Boat {
    Boat = b
    Lock.water = Lower and no Lock.opened and moored = b->Lower;
    Lock.water = Lower and Lock.opened = Lower and moored = b->Lower;
    Lock.water = Lower and Lock.opened = Lower and no moored;
    Lock.water = Lower and no Lock.opened and no moored;
    Lock.water = Upper and no Lock.opened and no moored;
    Lock.water = Upper and Lock.opened = Upper and no moored;
    always (Lock.water = Upper and Lock.opened = Upper and moored = b->Upper)
  }
} expect 1

run goDownstream { some b: Boat | b.moored = Upper and eventually b.moored = Lower } for 1 expect 1

check openGatesMatchTheWater { always Lock.opened in Lock.water } for 2 but 6 steps expect 0

check oneBoatAtATime { always lone inside } for 2 but 6 steps expect 0

check waterMovesBehindClosedGates { always (water' != water implies no Lock.opened) } for 2 but 6 steps expect 0
