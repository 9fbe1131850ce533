; sum(sum(binomial(j1,j), j=0..j1), j1=0..0) - (2^(0+1) - 1) = 0
(set-logic QF_NRA)
(assert (not (= (+ 1.0 (- (+ 2.0 (- 1.0)))) 0.0)))
(check-sat)
