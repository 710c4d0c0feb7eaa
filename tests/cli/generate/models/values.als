// Integers, overflow, strings and sequences.
sig Item { weight: Int, label: String }
one sig Shelf { row: seq Item }

fact { all i: Item | i.weight >= 0 and i.label != "none" }
fun load: Int { sum i: Shelf.row.elems | i.weight }
pred heavier[i: Item, n: Int] { plus[i.weight, n] > 5 }
pred named[i: Item] { i.label = "top" and #Shelf.row < 2 }
