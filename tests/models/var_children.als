// Below an exact signature that is not abstract, one `var` child leaves all the children no spare atom.
// Every `expect` is what the Analyzer answers.
sig Job {}
var sig Running extends Job {}
sig Batch extends Job {}
one sig Nightly extends Batch {}

abstract sig Door {}
var sig Open, Shut extends Door {}

one sig Lamp {}
var sig Lit extends Lamp {}

run counted { #Job = 3 and some Running } for 3 expect 1
run exact { some Running } for 3 but exactly 3 Job expect 0
run staticSibling { some Batch - Nightly } for 3 but exactly 3 Job expect 0
run exactSibling { some Batch - Nightly } for 3 but exactly 3 Job, exactly 2 Batch expect 1
run abstractParent { some Open } for 3 but exactly 3 Door expect 1
run singleton { some Lit } expect 0
