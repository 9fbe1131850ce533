; sum(k*(3 - k), k=0..3) - (3 - 1)/3*sum(k, k=0..3) = 0
(set-logic QF_NRA)
(assert (not (= (+ 4.0 (- (* (* (+ 3.0 (- 1.0)) (/ 1.0 3.0)) 6.0))) 0.0)))
(check-sat)
