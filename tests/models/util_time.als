open util/time

sig Coin {}
one sig Purse { top: dynamic[Coin], coins: dynamicSet[Coin] }

pred spend[t, u: Time] { u = t.next and some c: Purse.coins.t | Purse.coins.u = Purse.coins.t - c }
pred solvent[t: Time] { some Purse.coins.t }
pred holding[n: Int] { #Purse.coins.first = n }

check dynamicHasOneValue { all r: dynamic[Coin] | all t: Time | one r.t } expect 0
run aFieldLosesTheMultiplicityOfAMacro { some t: Time | no Purse.top.t } expect 1
run dynamicSetHasAny { some t, u: Time | no Purse.coins.t and #Purse.coins.u = 2 } expect 1
run thenTakesTwoSteps { then[spend, spend, first, last] } for 3 expect 1
run thenNeedsThreeMoments { then[spend, spend, first, last] } for 3 but 2 Time expect 0
check whileEndsWithTheGuardFalse { all t: Time | while[solvent, spend, first, t] implies not solvent[t] } expect 0
run whileTakesThreeRounds { holding[3] and while[solvent, spend, first, last] } for 4 expect 1
run whileStopsAtThree { holding[4] and while[solvent, spend, first, last] } for 5 expect 0
run noRound { holding[0] and while0[solvent, spend, first, first] } expect 1
run noRoundIsTooFew { holding[1] and some t: Time | while0[solvent, spend, first, t] } expect 0
run rounds1 { holding[1] and while1[solvent, spend, first, last] } for exactly 1 Coin, 2 Time, 5 Int expect 1
run rounds2 { holding[2] and while2[solvent, spend, first, last] } for exactly 2 Coin, 3 Time, 5 Int expect 1
run rounds3 { holding[3] and while3[solvent, spend, first, last] } for exactly 3 Coin, 4 Time, 5 Int expect 1
run rounds4 { holding[4] and while4[solvent, spend, first, last] } for exactly 4 Coin, 5 Time, 5 Int expect 1
run rounds5 { holding[5] and while5[solvent, spend, first, last] } for exactly 5 Coin, 6 Time, 5 Int expect 1
run rounds6 { holding[6] and while6[solvent, spend, first, last] } for exactly 6 Coin, 7 Time, 5 Int expect 1
run rounds7 { holding[7] and while7[solvent, spend, first, last] } for exactly 7 Coin, 8 Time, 5 Int expect 1
run rounds8 { holding[8] and while8[solvent, spend, first, last] } for exactly 8 Coin, 9 Time, 5 Int expect 1
run rounds9 { holding[9] and while9[solvent, spend, first, last] } for exactly 9 Coin, 10 Time, 5 Int expect 1
