open util/sequence[Letter] as sq

abstract sig Letter {}
one sig A, B extends Letter {}

fun i0: SeqIdx { firstIdx }
fun i1: SeqIdx { SeqIdx - firstIdx - finalIdx }
fun i2: SeqIdx { finalIdx }
fun ab: SeqIdx -> Letter { i0 -> A + i1 -> B }
fun aba: SeqIdx -> Letter { ab + i2 -> A }
fun spelling[contents: SeqIdx -> Letter]: set Seq { { s: Seq | s.seqElems = contents } }

run noGaps { some spelling[i1 -> A] } expect 0
run contentsIdentify { #spelling[ab] = 2 } expect 0
run bothWordsExist { some spelling[ab] and some spelling[aba] } expect 1
check reading { all s: spelling[ab] | s.at[i1] = B and no s.at[i2] and s.first = A and s.last = B } expect 0
check columns { all s: spelling[ab] | s.inds = i0 + i1 and s.elems = Letter } expect 0
check ends { all s: spelling[ab] | s.lastIdx = i1 and s.afterLastIdx = i2 } expect 0
check search { all s: spelling[aba] | s.idxOf[A] = i0 and s.lastIdxOf[A] = i2 and s.indsOf[A] = i0 + i2 } expect 0
check emptiness { all s: Seq | s.isEmpty iff no s.seqElems } expect 0
check duplicates { all s: spelling[ab], t: spelling[aba] | t.hasDups and not s.hasDups } expect 0
check prefixes { all s, t: Seq | s.startsWith[t] iff t.seqElems in s.seqElems } expect 0
check trimming { all s: spelling[ab], t: Seq | sq/rest[s, t] iff t.seqElems = i0 -> B } expect 0
run emptyHasNoRest { some s, t: Seq | s.isEmpty and sq/rest[s, t] } expect 0
check adding { all s: spelling[ab], t: Seq | sq/add[s, A, t] iff t.seqElems = aba } expect 0
check replacing { all s: spelling[ab], t: Seq | sq/setAt[s, i1, A, t] iff t.seqElems = (i0 + i1) -> A } expect 0
check inserting { all s: spelling[(i0 + i1) -> A], t: Seq | sq/insert[s, i1, B, t] iff t.seqElems = aba } expect 0
check copying { all s: spelling[i0 -> B], t: Seq | copy[s, t, i1] iff t.at[i1] = B } expect 0
check appending { all s: spelling[ab], t: spelling[i0 -> A], u: Seq | sq/append[s, t, u] iff u.seqElems = aba } expect 0
check slicing { all s: spelling[aba], t: Seq | sq/subseq[s, t, i0, i1] iff t.seqElems = ab } expect 0
run noDuplicatesLimitsLength { noDuplicates and some s: Seq | #s.inds = 3 } expect 0
run allSevenFit { allExist } for 2 SeqIdx, 7 Seq expect 1
run sixAreTooFew { allExist } for 2 SeqIdx, 6 Seq expect 0
run allFiveFit { allExistNoDuplicates } for 2 SeqIdx, 5 Seq expect 1
run fourAreTooFew { allExistNoDuplicates } for 2 SeqIdx, 4 Seq expect 0
