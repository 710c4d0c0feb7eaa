open util/ordering[Day] as days
open util/ordering[Floor] as floors

sig Day {}
sig Floor {}

check oneLine { Day = days/first.*(days/next) and no days/last.next and no days/first.prev } expect 0
check prevIsTheConverse { days/prev = ~(days/next) } expect 0
check ranges { all d: Day | nexts[d] = d.^next and prevs[d] = d.^prev } expect 0
check strict { all a, b: Day | (lt[a, b] iff b in a.^next) and (gt[a, b] iff lt[b, a]) } expect 0
check weak { all a, b: Day | (lte[a, b] iff not gt[a, b]) and (gte[a, b] iff not lt[a, b]) } expect 0
check extremesOfTwo { all a, b: Day | larger[a, b] = max[a + b] and smaller[a, b] = min[a + b] } expect 0
check extremesOfASet { min[Day] = days/first and max[Day] = days/last and no days/max[none] } expect 0
check emptyComesBeforeAndAfter { all d: Day | days/lt[none, d] and days/gt[none, d] } expect 0
check nothingComesBeforeEmpty { no d: Day | days/lte[d, none] } expect 0
check scopesAreExact { #Day = 4 and #Floor = 2 } for 4 but 2 Floor expect 0
check aSingleAtom { days/first = days/last and no days/next } for 1 expect 0
run orderingsAreSeparate { #days/next = 2 and #floors/next = 1 } for 3 but 2 Floor expect 1
check days/correct expect 0
