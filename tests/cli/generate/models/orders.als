// Orderings, an enum, a library signature and a field that shares its name with an ordering's function.
open util/ordering[Day] as days
open util/ordering[Rank]
open util/boolean

enum Weather { Sun, Rain }
sig Rank {}
sig Day { weather: Weather, open_: Bool }
sig Note { next: lone Rank }

fact { all d: Day - days/last | d.weather = Rain implies days/next[d].open_ = False }
pred rising[a, b: Rank] { lt[a, b] and some (Note <: next).b }
fun wet: set Day { weather.Rain - days/first }
