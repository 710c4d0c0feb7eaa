// Explicit time, as in models older than `var`. An action is a predicate or macro over two moments.
module util/time

open util/ordering[Time]

sig Time {}

// Bounds for a field that changes: one value at each moment, or any number.
let dynamic[values] = values one -> Time
let dynamicSet[values] = values -> Time

// One action, then another.
let then[earlier, later, start, end] { some between: Time { earlier[start, between] later[between, end] } }

// `whileN` repeats an action as long as the guard holds, and is false if that takes more than N rounds.
let while = while3

let while0[guard, action, start, end] { start = end and not guard[start] }

let while1[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while0[guard, action, moment, end]
  }
}

let while2[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while1[guard, action, moment, end]
  }
}

let while3[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while2[guard, action, moment, end]
  }
}

let while4[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while3[guard, action, moment, end]
  }
}

let while5[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while4[guard, action, moment, end]
  }
}

let while6[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while5[guard, action, moment, end]
  }
}

let while7[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while6[guard, action, moment, end]
  }
}

let while8[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while7[guard, action, moment, end]
  }
}

let while9[guard, action, start, end] {
  some moment: Time {
    guard[start] implies action[start, moment] else moment = start
    while8[guard, action, moment, end]
  }
}
