; 2^(2+1) + sum(binomial(2+1,j), j=0..2+1) - (2^(2+2) - 1) - 1 = 0
(set-logic QF_NRA)
(assert (not (= (+ 8.0 8.0 (- (+ 16.0 (- 1.0))) (- 1.0)) 0.0)))
(check-sat)
