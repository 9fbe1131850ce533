; 2*2^t - 2^(t+1) = 0
(set-logic QF_NRA)
(declare-const |[2^t]| Real)
(define-fun |[2^(t+1)]| () Real (* 2.0 |[2^t]|))
(assert (not (= (+ (* 2.0 |[2^t]|) (- |[2^(t+1)]|)) 0.0)))
(check-sat)
