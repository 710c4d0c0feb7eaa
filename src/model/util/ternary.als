// Projections and permutations of a relation with three columns, numbered from 1.
module util/ternary

fun dom[r: univ -> univ -> univ]: set (r.univ.univ) { r.univ.univ }
fun mid[r: univ -> univ -> univ]: set (univ.r.univ) { univ.r.univ }
fun ran[r: univ -> univ -> univ]: set (r[univ][univ]) { r[univ][univ] }

fun select12[r: univ -> univ -> univ]: r.univ { r.univ }
fun select23[r: univ -> univ -> univ]: univ.r { univ.r }

fun select13[r: univ -> univ -> univ]: r.univ.univ -> r[univ][univ] {
  { a: this/dom[r], c: this/ran[r] | c in r[a][univ] }
}

fun flip12[r: univ -> univ -> univ]: univ.r.univ -> r.univ.univ -> r[univ][univ] {
  { b: this/mid[r], a: this/dom[r], c: this/ran[r] | c in r[a][b] }
}

fun flip13[r: univ -> univ -> univ]: r[univ][univ] -> univ.r.univ -> r.univ.univ {
  { c: this/ran[r], b: this/mid[r], a: this/dom[r] | c in r[a][b] }
}

fun flip23[r: univ -> univ -> univ]: r.univ.univ -> r[univ][univ] -> univ.r.univ {
  { a: this/dom[r], c: this/ran[r], b: this/mid[r] | c in r[a][b] }
}
