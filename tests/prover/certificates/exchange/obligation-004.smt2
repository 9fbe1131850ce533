; 2^(1+1) + sum(binomial(1+1,j), j=0..1+1) - (2^(1+2) - 1) - 1 = 0
(set-logic QF_NRA)
(assert (not (= (+ 4.0 4.0 (- (+ 8.0 (- 1.0))) (- 1.0)) 0.0)))
(check-sat)
