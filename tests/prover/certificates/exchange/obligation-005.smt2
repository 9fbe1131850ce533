; 2^(0+1) + sum(binomial(0+1,j), j=0..0+1) - (2^(0+2) - 1) - 1 = 0
(set-logic QF_NRA)
(assert (not (= (+ 2.0 2.0 (- (+ 4.0 (- 1.0))) (- 1.0)) 0.0)))
(check-sat)
