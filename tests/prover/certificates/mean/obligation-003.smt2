; sum(k*(1 - k), k=0..1) - (1 - 1)/3*sum(k, k=0..1) = 0
(set-logic QF_NRA)
(assert (not (= (+ 0.0 (- (* (+ 1.0 (- 1.0)) (/ 1.0 3.0)))) 0.0)))
(check-sat)
