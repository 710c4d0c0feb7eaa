// An order needs a first atom, unless its signature is a union of several parts. Every `expect` is the Analyzer's answer.
open util/ordering[Plain]
open util/ordering[Alias]
open util/ordering[Union]

sig Plain {}
abstract sig Alias {}
sig Only extends Alias {}
sig Union {}
sig Part extends Union {}

run plain {} for 2 but 0 Plain expect 0
run alias {} for 2 but 0 Alias expect 0
run union {} for 2 but 0 Union expect 1
