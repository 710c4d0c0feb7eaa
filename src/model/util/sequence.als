// Sequences as atoms. Only those in the instance exist, so an operation is a predicate that relates its
// arguments to its result. The scope of SeqIdx is the greatest length.
module util/sequence[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}

sig Seq { seqElems: SeqIdx -> lone elem } { (ord/next).(seqElems.elem) in seqElems.elem }

// A sequence is identified by its contents.
fact canonicalizeSeqs { all disj a, b: Seq | a.seqElems != b.seqElems }

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

fun at[s: Seq, index: SeqIdx]: lone elem { s.seqElems[index] }
fun inds[s: Seq]: set SeqIdx { s.seqElems.elem }
fun elems[s: Seq]: set elem { s.seqElems[SeqIdx] }
fun lastIdx[s: Seq]: lone SeqIdx { ord/max[this/inds[s]] }
fun afterLastIdx[s: Seq]: lone SeqIdx { ord/min[SeqIdx - this/inds[s]] }
fun first[s: Seq]: lone elem { s.seqElems[ord/first] }
fun last[s: Seq]: lone elem { s.seqElems[this/lastIdx[s]] }

fun indsOf[s: Seq, item: elem]: set SeqIdx { s.seqElems.item }
fun idxOf[s: Seq, item: elem]: lone SeqIdx { ord/min[s.seqElems.item] }
fun lastIdxOf[s: Seq, item: elem]: lone SeqIdx { ord/max[s.seqElems.item] }

pred isEmpty[s: Seq] { no s.seqElems }
pred hasDups[s: Seq] { #this/inds[s] > #this/elems[s] }
pred startsWith[s, front: Seq] { this/inds[front] <: s.seqElems = front.seqElems }

pred rest[s, result: Seq] {
  some s.seqElems
  result.seqElems = (ord/next).(s.seqElems)
}

pred setAt[s: Seq, index: SeqIdx, item: elem, result: Seq] { s.seqElems ++ (index -> item) = result.seqElems }

pred add[s: Seq, item: elem, result: Seq] {
  (#this/inds[s] fun/add 1) = #this/inds[result]
  this/startsWith[result, s]
  item = this/at[result, this/afterLastIdx[s]]
}

pred insert[s: Seq, index: SeqIdx, item: elem, result: Seq] {
  (#this/inds[s] fun/add 1) = #this/inds[result]
  ord/prevs[index] <: result.seqElems = ord/prevs[index] <: s.seqElems
  ord/nexts[index] <: result.seqElems = ord/nexts[index] <: (ord/prev).(s.seqElems)
  item = this/at[result, index]
}

// All of `part` appears in `whole`, from `start` on.
pred copy[part, whole: Seq, start: SeqIdx] {
  all old: this/inds[part] | some new: SeqIdx {
    #(ord/prevs[new] - ord/prevs[start]) = #ord/prevs[old]
    new = start or new in ord/nexts[start]
    part.seqElems[old] = whole.seqElems[new]
  }
}

pred append[front, back, result: Seq] {
  (#this/inds[front] fun/add #this/inds[back]) = #this/inds[result]
  this/startsWith[result, front]
  this/copy[back, result, this/afterLastIdx[front]]
}

// Both ends are included.
pred subseq[s, result: Seq, start, end: SeqIdx] {
  #(ord/prevs[end] + end - ord/prevs[start]) = #this/inds[result]
  this/copy[result, s, start]
  ord/lte[start, end]
}

pred noDuplicates { no s: Seq | this/hasDups[s] }

// The empty sequence exists, and so does each extension by one item that fits. These need a large scope for Seq.
pred allExist {
  some Seq - seqElems.elem.SeqIdx
  all s: Seq | some SeqIdx - this/inds[s] implies all item: elem | some longer: Seq | this/add[s, item, longer]
}

pred allExistNoDuplicates {
  this/noDuplicates
  some Seq - seqElems.elem.SeqIdx
  all s: Seq | some SeqIdx - this/inds[s] implies
    all item: elem - this/elems[s] | some longer: Seq | this/add[s, item, longer]
}
