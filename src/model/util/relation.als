// Properties of binary relations. A set beside the relation says of which atoms the property is asked.
module util/relation

fun dom[r: univ -> univ]: set (r.univ) { r.univ }
fun ran[r: univ -> univ]: set (univ.r) { univ.r }

// Each source has at least one image, at most one, or exactly one.
pred total[r: univ -> univ, sources: set univ] { sources in r.univ }
pred functional[r: univ -> univ, sources: set univ] { all source: sources | lone r[source] }
pred function[r: univ -> univ, sources: set univ] { this/total[r, sources] and this/functional[r, sources] }

// The same three, read backwards.
pred surjective[r: univ -> univ, targets: set univ] { this/total[~r, targets] }
pred injective[r: univ -> univ, targets: set univ] { this/functional[~r, targets] }
pred bijective[r: univ -> univ, targets: set univ] { this/function[~r, targets] }

pred bijection[r: univ -> univ, sources, targets: set univ] {
  this/function[r, sources] and this/function[~r, targets]
}

pred reflexive[r: univ -> univ, over: set univ] { over in (r & iden).univ }
pred irreflexive[r: univ -> univ] { r in r - iden }
pred symmetric[r: univ -> univ] { r = ~r }
pred antisymmetric[r: univ -> univ] { no (r - iden) & ~r }
pred transitive[r: univ -> univ] { no r.r - r }
pred acyclic[r: univ -> univ, over: set univ] { this/irreflexive[over <: ^r] }

// Any two different atoms are related one way or the other.
pred complete[r: univ -> univ, over: univ] { over -> over in r + ~r + iden }

pred preorder[r: univ -> univ, over: set univ] { this/transitive[r] and this/reflexive[r, over] }
pred equivalence[r: univ -> univ, over: set univ] { this/symmetric[r] and this/preorder[r, over] }
pred partialOrder[r: univ -> univ, over: set univ] { this/antisymmetric[r] and this/preorder[r, over] }
pred totalOrder[r: univ -> univ, over: set univ] { this/complete[r, over] and this/partialOrder[r, over] }
