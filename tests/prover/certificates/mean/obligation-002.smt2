; sum(k*(2 - k), k=0..2) - (2 - 1)/3*sum(k, k=0..2) = 0
(set-logic QF_NRA)
(assert (not (= (+ 1.0 (- (* (* (+ 2.0 (- 1.0)) (/ 1.0 3.0)) 3.0))) 0.0)))
(check-sat)
