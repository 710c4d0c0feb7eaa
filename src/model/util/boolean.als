// Truth values as atoms, for fields that store one. A formula cannot be stored, nor a Bool used as a formula.
module util/boolean

abstract sig Bool {}
one sig True, False extends Bool {}

// The empty set counts as both true and false.
pred isTrue[value: Bool] { no value - True }
pred isFalse[value: Bool] { no value - False }

fun Not[value: Bool]: Bool { { other: Bool | other not in value } }

fun And[a, b: Bool]: Bool { some a + b - True implies False else True }
fun Nor[a, b: Bool]: Bool { some a + b - False implies False else True }
fun Or[a, b: Bool]: Bool { no True - a - b implies True else False }
fun Nand[a, b: Bool]: Bool { no False - a - b implies True else False }
fun Xor[a, b: Bool]: Bool { no Bool - a - b implies True else False }
