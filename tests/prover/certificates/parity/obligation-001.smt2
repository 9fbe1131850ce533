; 2^1 - (-1)^1 - 3 = 0
(set-logic QF_NRA)
(define-fun |[-1]| () Real (- 1.0))
(assert (not (= (+ 2.0 (- |[-1]|) (- 3.0)) 0.0)))
(check-sat)
