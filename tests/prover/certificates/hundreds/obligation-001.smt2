; n - n = 0
(set-logic QF_NRA)
(declare-const |[n]| Real)
(assert (not (= (+ |[n]| (- |[n]|)) 0.0)))
(check-sat)
