; sum(F(k), k=0..0) - (F(0+2) - 1) = 0
(set-logic QF_NRA)
(assert (not (= (+ 0.0 (- (+ 1.0 (- 1.0)))) 0.0)))
(check-sat)
