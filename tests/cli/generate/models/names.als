// Subset signatures, private and overloaded names, and names that atoms and tests would like to have.
abstract sig Node { link: set Node }
sig Node0, Node1 extends Node {}
private sig Box { private link: lone Node, all_ = link + Node0 }
sig Marked in Node + Box {}
sig Both = Node0 + Box {}
one sig Root { disj first, second: set Node }

fact { no Root.first & Marked }
pred test1[n: Node0] { n in n.^(Node <: link) }
pred fits[n: set Node0] { lone n.link }
pred fits[n: set Node1] { some n.link }
pred related[r: Node -> Node, disj a, b: Node] { a->b in r or b->a in r }
