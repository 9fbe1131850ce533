; 2^0 - (-1)^0 = 0
(set-logic QF_NRA)
(define-fun |[-1]| () Real (- 1.0))
(assert (not (= (+ 1.0 (- 1.0)) 0.0)))
(check-sat)
